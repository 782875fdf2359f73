using System.Runtime.InteropServices;
using GpuSelective.Host.Formats;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Scratch;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.CopyNumber;

/// <summary>
/// Log ratios: a copy-number tool's file, a table with a column for each sample, or one column of
/// numbers.
/// </summary>
internal sealed class ProfileTable
{
    private readonly Header _header;
    private readonly Places _places;
    private readonly BinReader _reader;
    private readonly SampleColumns _samples;
    private readonly TableKind _kind;
    private bool _hasValue;

    private ProfileTable(Table table, string path, Overrides overrides, RunContext run)
    {
        _header = new Header(table, CopyNumberFormats.All, overrides);
        _places = new Places(_header, bedOrderSuffices: false);
        _samples = new SampleColumns(
            _header,
            _places,
            path == "-" ? "sample" : FileNames.Stem(path)
        );
        RequirePlaces(_header);
        _reader = new BinReader(_header, _places, _samples.Columns)
        {
            Ratios = _samples.HoldRatios(HasChromosomes, run),
        };
        _kind = new TableKind(
            Name,
            IsCnr: _header.Format == CopyNumberFormats.Cnvkit,
            HoldsLogRatios: _reader.Ratios || _header.IsKnown || overrides.Scale is not null
        );
    }

    /// <summary>The samples that were asked for.</summary>
    public List<StoredSample> Samples { get; } = [];

    /// <summary>Rows without a chromosome or a position. Their values count as missing.</summary>
    public int Unplaced { get; private set; }

    private string Name => _header.Table.Name;

    private bool HasChromosomes => _places.Chromosome >= 0;

    /// <param name="path">The file.</param>
    /// <param name="overrides">What the user has said of it.</param>
    /// <param name="store">Takes its samples.</param>
    /// <param name="described">How earlier files were read. One more of the same is not logged.</param>
    /// <param name="run">The run.</param>
    public static ProfileTable Read(
        string path,
        Overrides overrides,
        ProfileStore store,
        HashSet<string> described,
        RunContext run
    )
    {
        HashSet<string> names =
        [
            .. $"{PlaceNames.Chromosome}|{PlaceNames.Position}|log2".Split('|').Select(Words.Plain),
        ];
        using Table table = Table.Open(
            path,
            run,
            new Hints(names) { HeaderOptional = true, OneColumn = true }
        );
        var own = new ProfileTable(table, path, overrides, run);
        own.Describe(own._header, described, run);
        if (own._samples.Owner >= 0)
            own.ReadStacked(store);
        else
            own.ReadWide(store);
        InvalidInputException.Require(own.Samples.Count > 0, $"{own.Name}: the table has no rows");
        InvalidInputException.Require(
            own._hasValue,
            $"{own.Name}: every value is missing or lacks a position, so there is nothing to test"
        );
        return own;
    }

    private void ReadWide(ProfileStore store)
    {
        var bins = new Bins();
        using var columns = new ColumnStore(_samples.Columns.Length);
        _header.Table.Read(Parse, part =>
        {
            Unplaced += part.Bins.Chromosomes.Count(name => name.Length == 0);
            _hasValue = _hasValue || part.Values.Exists(double.IsFinite);
            bins.Append(part.Bins);
            columns.Append(CollectionsMarshal.AsSpan(part.Values));
        });
        if (columns.Rows == 0)
            return;
        if (HasChromosomes)
            ColumnKinds.RequireSamples(_header, _samples.Columns, columns.Column);
        var add = store.Add(_kind, Tiled(bins), columns.Rows, HasChromosomes);
        Samples.AddRange(_samples.Names.Select((name, s) => add(name, columns.Column(s))));
    }

    private void ReadStacked(ProfileStore store)
    {
        using var stacked = new StackedSamples(_header.Table, _samples.Owner);
        stacked.Read(_header, _reader, _samples.Columns[0]);
        if (HasChromosomes)
            ColumnKinds.RequireSamples(_header, _samples.Columns, _ => []);
        Unplaced = stacked.Unplaced;
        foreach ((string name, Bins bins, double[] values) in stacked.Samples())
        {
            _hasValue = _hasValue || values.Any(double.IsFinite);
            Samples.Add(store.Add(_kind, Tiled(bins), values.Length, HasChromosomes)(name, values));
        }
    }

    /// <summary>
    /// Only a lone series can do without positions, and go by the order of its rows.
    /// </summary>
    private void RequirePlaces(Header header)
    {
        InvalidInputException.Require(
            !header.IsKnown || _places.AreComplete,
            $"{Name}: this is {header.Format.Title}, but without chromosomes and positions. "
                + "Export it with them, "
                + $"or name them in --chrom-column and --pos-column. Found {header.Found}"
        );
        bool series = _samples.Columns.Length == 1 && !HasChromosomes && _samples.Owner < 0;
        InvalidInputException.Require(
            _samples.Columns.Length > 0 && (series || _places.Position >= 0),
            $"{Name}: expected columns 'chrom', 'pos' and one for each sample, "
                + "a copy-number tool's file, or one column of numbers. "
                + $"Found {header.Found}. Other names can be given with --chrom-column, "
                + "--pos-column and --only"
        );
    }

    private void Describe(Header header, HashSet<string> described, RunContext run)
    {
        if (_places.Position < 0 && described.Count == 0 && run.Record.Command == "changepoints")
            run.WarnIfGiven("--first-base", "the table has no positions");
        List<string> parts =
        [
            .. _samples.Describe(),
            .. _places.Describe(run),
            .. header.Describe(Role.Depth, Role.Weight),
        ];
        if (_reader.Ratios)
            parts.Add("the values are ratios, and their base-2 logarithms are analysed");
        if (header.Format.MissingCode is { } code)
            parts.Add($"{code} is missing");
        if (described.Add(string.Join('\n', parts.Prepend(header.Format.Key))))
            header.Announce(parts, run);
    }

    /// <summary>
    /// Where most bins are one step apart, that step is their width. Exome targets are not.
    /// </summary>
    private Bins Tiled(Bins bins)
    {
        if (!_header.Format.BinsTile || _places.End >= 0)
            return bins;
        List<long> starts = bins.Starts;
        var steps = starts.Zip(starts.Skip(1), (start, next) => next - start).CountBy(step => step);
        (long width, int count) = steps.DefaultIfEmpty().MaxBy(step => step.Value);
        if (width > 0 && 2 * count >= starts.Count)
            bins.Ends.AddRange(starts.Select(start => start + width - 1));
        return bins;
    }

    [MethodImpl(AggressiveOptimization)]
    private (Bins Bins, List<double> Values) Parse(Rows rows)
    {
        var bins = new Bins();
        var values = new List<double>(rows.MostRows * _samples.Columns.Length);
        while (rows.Next())
        {
            bool placed = _reader.Add(rows, bins);
            foreach (int column in _samples.Columns)
            {
                double value = _reader.Value(rows, column);
                values.Add(placed ? value : double.NaN);
            }
        }

        return (bins, values);
    }
}
