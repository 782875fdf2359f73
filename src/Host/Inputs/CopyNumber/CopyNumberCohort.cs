using GpuSelective.Host.Formats;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Inputs.CopyNumber;

/// <summary>The samples of any number of files and folders, each on its own bins.</summary>
internal sealed class CopyNumberCohort(Overrides overrides, RunContext run) : IDisposable
{
    private static readonly InputFiles s_files = new(
        "bins",
        ".cnr",
        ".denoisedCR.tsv",
        ".correctedDepth.txt",
        "_ratio.txt",
        ".cobalt.ratio.tsv",
        ".regions.bed",
        ".tsv|.txt|.csv|.igv|.bed|.bedgraph|.parquet|.xlsx"
    );

    private readonly ProfileStore _store = new();
    private readonly HashSet<string> _described = [];
    private readonly Dictionary<string, StoredSample> _byName = [];

    /// <summary>Rows without a chromosome or a position.</summary>
    public long Unplaced { get; private set; }

    /// <summary>By name, the sexes that the user gave.</summary>
    public Dictionary<string, Sex> Sexes { get; set; } = [];

    public bool HasChromosomes => _byName.Values.First().Bins.HasChromosomes;

    /// <param name="paths">Files and folders.</param>
    /// <param name="otherInputs">What may lie in those folders without being a sample.</param>
    /// <param name="only">The only samples that are wanted, or null for all.</param>
    public List<StoredSample> Read(string[] paths, string[] otherInputs, string[]? only)
    {
        string[] files = [.. paths.SelectMany(path => s_files.In(path, otherInputs, run))];

        // In one table, a name may also pick a column that would have been passed over.
        Overrides own = overrides with { Samples = files.Length == 1 ? only : null };
        List<StoredSample> samples = [];
        foreach ((int done, string file) in files.Index())
        {
            var table = ProfileTable.Read(file, own, _store, _described, run);
            Unplaced += table.Unplaced;
            table.Samples.ForEach(Register);
            samples.AddRange(table.Samples);
            if (files.Length > 1)
                run.Execution.Progress?.Invoke("Reading files", (done + 1.0) / files.Length);
        }

        return only is null || files.Length == 1 ? samples : [.. only.Select(Named).Distinct()];
    }

    public StoredSample Named(string name) =>
        _byName.GetValueOrDefault(UnicodeForms.Key(name))
        ?? throw new InvalidInputException(
            $"no file has a sample {Words.Quote(name)}. "
                + $"They have {Words.List(_byName.Values.Select(sample => sample.Name))}"
        );

    public BinLayout Layout(StoredSample sample) => _store.Layout(sample.Bins);

    public Profile Load(StoredSample sample) =>
        _store.Load(sample) with
        {
            Sex = Sexes.TryGetValue(sample.Name, out Sex sex) ? sex : null,
        };

    public void Dispose() => _store.Dispose();

    private void Register(StoredSample sample)
    {
        string key = UnicodeForms.Key(sample.Name);
        if (!_byName.TryAdd(key, sample))
            throw new InvalidInputException(
                $"{sample.Table.Name}: its sample {Words.Quote(sample.Name)} is also in "
                    + $"{_byName[key].Table.Name}. Give each sample once, under a name of its own"
            );
        StoredSample first = _byName.Values.First();
        InvalidInputException.Require(
            sample.Bins.HasChromosomes == first.Bins.HasChromosomes,
            $"{sample.Table.Name}: of this table and {first.Table.Name}, only one has chromosomes"
        );
    }
}
