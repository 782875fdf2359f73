using GpuSelective.Host.Formats;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.CopyNumber;

/// <summary>Decides which columns of a copy-number table are samples, and on what scale.</summary>
internal sealed class SampleColumns
{
    /// <summary>So many log ratios would not all lie between 0 and 1.</summary>
    private const int LeastFractions = 20;

    private readonly Header _header;
    private readonly List<int> _passedOver = [];

    /// <param name="header">With its places taken.</param>
    /// <param name="places">Those places.</param>
    /// <param name="stem">The name of a sample that the table does not name.</param>
    public SampleColumns(Header header, Places places, string stem)
    {
        _header = header;
        Owner = FindOwner(header);
        (int Column, string Name)[] samples = Find(places, TaggedName() ?? stem);
        if (Owner < 0 && header.Overrides.Samples is { } wanted)
            samples = [.. wanted.Select(name => Choose(samples, name)).Distinct()];
        Columns = Array.ConvertAll(samples, sample => sample.Column);
        Names = Array.ConvertAll(samples, sample => sample.Name);
        RequireDistinctNames();
        InvalidInputException.Require(
            Owner < 0 || Columns.Length <= 1,
            $"{header.Table.Name}: each row names its sample, "
                + $"but {Words.List(Names)} could each hold its value. Name one in --value-column"
        );
    }

    public int[] Columns { get; }

    public string[] Names { get; }

    /// <summary>
    /// In a table with a row for each sample at each site, the column that names the sample; or -1.
    /// </summary>
    public int Owner { get; }

    public IEnumerable<string> Describe()
    {
        yield return Columns.Length == 1
            ? $"values from {_header.Quote(Columns[0])}"
            : $"{Columns.Length:N0} samples, {Words.List(Names)}";
        if (Owner >= 0)
            yield return $"samples from {_header.Quote(Owner)}";
        int[] unused =
        [
            .. _passedOver
                .Except(Columns)
                .Where(_header.IsFree)
                .Where(column => _header.Table.Columns[column].Length > 0),
        ];
        if (unused.Length > 0)
            yield return $"not samples: {Words.List(unused.Select(column => _header.Table.Columns[column]), 12)}";
    }

    /// <summary>
    /// Whether the values are ratios, whose logarithms are wanted. Warns of values that look wrong.
    /// </summary>
    public bool HoldRatios(bool onAGenome, RunContext run)
    {
        if ((_header.Overrides.Scale ?? _header.Format.Scale) is { } scale)
            return scale == Scale.Ratio;
        if (!onAGenome)
            return false;
        int[] ratios = Array.FindAll(Columns, column =>
            RatioChecks.LookLikeRatios(_header.Values(column))
        );
        if (ratios.Length == Columns.Length && ratios.All(IsCalledRatio))
            return true;
        if (ratios.Length > 0)
            run.Warn(
                $"{_header.Table.Name}: {_header.Quote(ratios[0])} is "
                    + "never negative and centres on 1, as ratios do, "
                    + "but is read as their logarithms. Settle it with --scale ratio or --scale log"
            );
        else if (Columns.All(HoldsFractions))
            run.Warn(
                $"{_header.Table.Name}: its values all lie between 0 and 1, "
                    + "as B-allele frequencies do, "
                    + "but are read as log ratios. If they are, --scale log says so"
            );
        return false;
    }

    /// <summary>Files of any format are stacked by adding a column under one of the usual names.</summary>
    private static int FindOwner(Header header)
    {
        if (
            header.WasNamed(Role.Sample)
            || header.Candidates(Role.Sample).Any(own => header.IsKnown || header.HoldsText(own))
        )
            return header.Take(Role.Sample);
        IEnumerable<int> usual = header
            .Called(CopyNumberFormats.All.Other[Role.Sample])
            .Where(own =>
                header.IsFree(own)
                && (header.HoldsText(own) || header.Format[Role.Value] is not null)
            );
        return header.Assign(usual.FirstOrDefault(-1), Role.Sample);
    }

    private bool IsCalledRatio(int column) =>
        _header.Table.PlainColumns[column] is var name
        && name.Contains("ratio", StringComparison.Ordinal)
        && !name.Contains("log", StringComparison.Ordinal);

    private bool HoldsFractions(int column) =>
        _header.Values(column) is { Length: >= LeastFractions } values
        && values.All(value => value is >= 0 and <= 1)
        && values.Max() - values.Min() > 0.5;

    private (int Column, string Name)[] Find(Places places, string stem)
    {
        string[] names = _header.Table.Columns;
        if (names.Length == 1)
            return [(0, names[0].Length > 0 ? names[0] : stem)];
        if (_header.Take(Role.Value) is var value and >= 0)
            return
            [
                (
                    value,
                    _header.WasNamed(Role.Value) && !_header.IsKnown && names[value].Length > 0
                        ? names[value]
                        : stem
                ),
            ];
        int[] free = [.. Enumerable.Range(0, names.Length).Where(_header.IsFree)];
        if (_header.Format.SampleSuffix is not null)
            return
            [
                .. free.Where(column => _header.SampleOf(column) is not null)
                    .Select(column =>
                        (column, _header.SampleOf(column) is { Length: > 0 } own ? own : stem)
                    ),
            ];

        HashSet<int> annotation =
        [
            .. _header.AllCalled(
                $"{CopyNumberFormats.Annotation}|{PlaceNames.Chromosome}|"
                    + $"{PlaceNames.Position}|{PlaceNames.End}|{PlaceNames.Probe}"
            ),
        ];
        bool headed = _header.Table.Layout.HasHeader;
        bool IsNumbers(int column) =>
            (!headed || names[column].Length > 0)
            && !_header.HoldsText(column)
            && !places.IsLikeAPlace(column);
        int[] samples = Array.FindAll(free, column =>
            !annotation.Contains(column) && IsNumbers(column)
        );

        // A lone column of numbers is the sample, even if it is called cn or coverage.
        if (
            samples.Length == 0
            && free.Except(_header.AllCalled("*baf|*B Allele Freq")).Where(IsNumbers).ToArray()
                is [var only]
        )
            samples = [only];
        _passedOver.AddRange(free.Except(samples));
        string Unnamed(int column) => samples.Length == 1 ? stem : $"column_{column + 1}";
        return Array.ConvertAll(samples, column =>
            (column, headed ? names[column] : Unnamed(column))
        );
    }

    /// <summary>--only may also name a column that was passed over.</summary>
    private (int Column, string Name) Choose((int Column, string Name)[] samples, string name)
    {
        bool Same(string own) => UnicodeForms.Key(own) == UnicodeForms.Key(name);
        string[] names = _header.Table.Columns;
        foreach (
            (int column, string own) in samples.Concat(
                _passedOver.Select(column => (column, names[column]))
            )
        )
        {
            if (Same(own) || Same(names[column]))
            {
                InvalidInputException.Require(
                    samples.Count(sample => Same(sample.Name)) <= 1,
                    $"{_header.Table.Name}: several columns are called {Words.Quote(name)}"
                );
                return (column, own);
            }
        }

        throw new InvalidInputException(
            $"{_header.Table.Name}: no sample {Words.Quote(name)}. "
                + $"It has {Words.List(samples.Select(sample => sample.Name))}"
        );
    }

    private string? TaggedName()
    {
        if (_header.Format.SampleTag is not { } tag)
            return null;
        string? line = _header.Table.Preamble.FirstOrDefault(line =>
            line.Contains(tag, StringComparison.Ordinal)
        );
        return line?.Split(tag)[1].Split('\t')[0].Trim() is { Length: > 0 } name ? name : null;
    }

    private void RequireDistinctNames()
    {
        HashSet<string> seen = [];
        int repeat = Array.FindIndex(Names, name => !seen.Add(UnicodeForms.Key(name)));
        if (repeat < 0)
            return;
        string cause = Numbers.HasLostDigits(Names[repeat])
            ? ", since a spreadsheet has rounded them"
            : "";
        throw _header.Table.Error(
            _header.Table.Layout.FirstRow,
            Columns[repeat],
            $"another column has the same name{cause}"
        );
    }
}
