using System.Runtime.InteropServices;
using GpuSelective.Host.Formats;
using GpuSelective.Host.Scratch;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.CopyNumber;

/// <summary>
/// A table in which each row names its sample, sorted into samples through a temporary file. Each
/// keeps its own rows, in their order.
/// </summary>
internal sealed class StackedSamples : IDisposable
{
    /// <summary>A sample's rows go to the file this many at a time, which is 8 kB.</summary>
    private const int PageRows = 128;

    private readonly AppendFile _file = new();
    private readonly OrderedDictionary<string, Sample> _samples = [];
    private readonly OrderedDictionary<string, int> _labels = [];
    private readonly Table _table;
    private readonly int _owner;

    /// <summary>The row last read, which also shows what columns the table has.</summary>
    private readonly Bins _last = new();

    public StackedSamples(Table table, int owner)
    {
        _table = table;
        _owner = owner;
    }

    /// <summary>Rows without a chromosome or a position, which are left out.</summary>
    public int Unplaced { get; private set; }

    public void Read(Header header, BinReader reader, int valueColumn)
    {
        int probe = header.Take(Role.Id);
        HashSet<string>? wanted = header.Overrides.Samples?.Select(UnicodeForms.Key).ToHashSet();
        HashSet<string> others = [];
        _table.Read(row =>
        {
            string name = row.Label(_owner);
            string key = UnicodeForms.Key(name);
            if (wanted?.Contains(key) == false)
                others.Add(name);
            else if (reader.Place(row).Chromosome.Length == 0)
                Unplaced++;
            else
                Add(SampleOf(key, name, row), Pack(row, reader, valueColumn, probe));
        });

        string? absent = header.Overrides.Samples?.FirstOrDefault(name =>
            !_samples.ContainsKey(UnicodeForms.Key(name))
        );
        InvalidInputException.Require(
            absent is null,
            $"{_table.Name}: no sample {Words.Quote(absent ?? "")}. "
                + $"It has {Words.List(_samples.Values.Select(own => own.Name).Concat(others))}"
        );
    }

    /// <summary>One at a time, in the order in which they first appear.</summary>
    public IEnumerable<(string Name, Bins Bins, double[] Values)> Samples()
    {
        foreach (Sample sample in _samples.Values)
        {
            var rows = new Row[(sample.Pages.Count * PageRows) + sample.Waiting.Count];
            foreach ((int page, long offset) in sample.Pages.Index())
                _file.Read(rows.AsSpan(page * PageRows, PageRows), offset);
            sample.Waiting.CopyTo(rows, sample.Pages.Count * PageRows);
            RequireDistinctSites(sample.Name, rows);
            yield return (sample.Name, Unpack(rows), Array.ConvertAll(rows, row => row.Value));
        }
    }

    public void Dispose() => _file.Dispose();

    /// <summary>FNV-1a. It only has to tell apart the probes at one position.</summary>
    private static ulong Hash(ReadOnlySpan<byte> bytes)
    {
        ulong hash = 14695981039346656037;
        foreach (byte next in bytes)
            hash = (hash ^ next) * 1099511628211;
        return hash;
    }

    private Row Pack(Rows row, BinReader reader, int valueColumn, int probe)
    {
        _last.Clear();
        reader.Add(row, _last);
        return new Row(
            row.Line,
            Number(_last.Chromosomes[0]),
            _last.Genes is [var gene] ? Number(gene) : 0,
            _last.Starts[0],
            _last.Ends is [var end] ? end : 0,
            probe < 0 ? 0 : Hash(row.Bytes(probe)),
            reader.Value(row, valueColumn),
            _last.Weights is [var weight] ? weight : 0,
            _last.Depths is [var depth] ? depth : 0
        );
    }

    private Bins Unpack(Row[] rows)
    {
        var bins = new Bins();
        void Fill<T>(List<T> column, List<T> like, Func<Row, T> value) =>
            column.AddRange(like.Count > 0 ? rows.Select(value) : []);
        Fill(bins.Chromosomes, _last.Chromosomes, row => _labels.GetAt(row.Chromosome).Key);
        Fill(bins.Genes, _last.Genes, row => _labels.GetAt(row.Gene).Key);
        Fill(bins.Starts, _last.Starts, row => row.Start);
        Fill(bins.Ends, _last.Ends, row => row.End);
        Fill(bins.Weights, _last.Weights, row => row.Weight);
        Fill(bins.Depths, _last.Depths, row => row.Depth);
        return bins;
    }

    private void RequireDistinctSites(string name, Row[] rows)
    {
        HashSet<(int, long, ulong)> sites = new(rows.Length);
        foreach (Row row in rows.Where(row => !sites.Add((row.Chromosome, row.Start, row.Probe))))
            throw _table.Error(
                row.Line,
                _owner,
                $"sample {Words.Quote(name)} already has a row for this site"
            );
    }

    private int Number(string label) =>
        _labels.TryAdd(label, _labels.Count) ? _labels.Count - 1 : _labels[label];

    private void Add(Sample sample, Row row)
    {
        sample.Waiting.Add(row);
        if (sample.Waiting.Count < PageRows)
            return;
        sample.Pages.Add(_file.Append<Row>(CollectionsMarshal.AsSpan(sample.Waiting)));
        sample.Waiting.Clear();
    }

    private Sample SampleOf(string key, string name, Rows row)
    {
        if (_samples.TryGetValue(key, out Sample? sample))
            return sample;
        if (Numbers.HasLostDigits(name))
            throw row.Error(
                _owner,
                $"a spreadsheet has rounded {Words.Quote(name)}, "
                    + "so different samples may read alike"
            );
        if (_samples.Count == Limits.MostColumns)
            throw row.Error(
                _owner,
                $"a table is limited to {Limits.MostColumns:N0} samples. "
                    + "Is the column of samples the right one?"
            );
        return _samples[key] = new Sample(name, [], []);
    }

    private sealed record Sample(string Name, List<long> Pages, List<Row> Waiting);

    private readonly record struct Row(
        long Line,
        int Chromosome,
        int Gene,
        long Start,
        long End,
        ulong Probe,
        double Value,
        double Weight,
        double Depth
    );
}
