using GpuSelective.Host.Formats;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.CopyNumber;

/// <summary>
/// Rows of a copy-number table, column by column. A list stays empty where the table lacks it.
/// </summary>
internal sealed class Bins
{
    /// <summary>Empty for a row without a place.</summary>
    public List<string> Chromosomes { get; } = [];

    /// <summary>Counted from 1.</summary>
    public List<long> Starts { get; } = [];

    public List<long> Ends { get; } = [];

    public List<string> Genes { get; } = [];

    public List<double> Depths { get; } = [];

    public List<double> Weights { get; } = [];

    public bool HasPlacesOf(Bins other) =>
        Starts.SequenceEqual(other.Starts)
        && Ends.SequenceEqual(other.Ends)
        && Chromosomes.SequenceEqual(other.Chromosomes)
        && Genes.SequenceEqual(other.Genes);

    public void Clear()
    {
        Chromosomes.Clear();
        Starts.Clear();
        Ends.Clear();
        Genes.Clear();
        Depths.Clear();
        Weights.Clear();
    }

    public void Append(Bins more)
    {
        Chromosomes.AddRange(more.Chromosomes);
        Starts.AddRange(more.Starts);
        Ends.AddRange(more.Ends);
        Genes.AddRange(more.Genes);
        Depths.AddRange(more.Depths);
        Weights.AddRange(more.Weights);
    }
}

/// <summary>Reads a row's place, its qualities and its values.</summary>
internal sealed class BinReader(Header header, Places places, int[] samples)
{
    /// <summary>
    /// Stands for a ratio of 0. It is what CNVkit writes for a bin without coverage.
    /// </summary>
    private const double LogOfZero = -20;

    /// <summary>Sums of the squares of such values are still finite.</summary>
    private const double MostValue = 1e100;

    private readonly double _missingCode = header.Format.MissingCode ?? double.NaN;
    private readonly string? _unmapped = header.Format.Unmapped;
    private readonly int _gene = header.Take(Role.Gene);
    private readonly int _depth = TakeBesides(samples, header, Role.Depth);
    private readonly int _weight = TakeBesides(samples, header, Role.Weight);
    private readonly bool _needsEnds = header.IsKnown;

    public bool Ratios { get; init; }

    /// <summary>An empty chromosome for a row without a place.</summary>
    [MethodImpl(AggressiveInlining)]
    public (string Chromosome, long Start) Place(Rows row)
    {
        string chromosome = places.Chromosome >= 0 ? row.Label(places.Chromosome) : "all";
        long position = row.Whole(places.Position);
        bool placed = position >= 0 && chromosome != _unmapped && !Numbers.IsMissing(chromosome);
        return (placed ? chromosome : "", position + places.Shift);
    }

    /// <summary>Whether the row has a place, or needs none.</summary>
    [MethodImpl(AggressiveOptimization)]
    public bool Add(Rows row, Bins bins)
    {
        if (_gene >= 0)
            bins.Genes.Add(row.Label(_gene));
        if (_depth >= 0)
            bins.Depths.Add(row.Number(_depth));
        if (_weight >= 0)
            bins.Weights.Add(row.Number(_weight));
        if (places.Position < 0)
            return true;
        (string chromosome, long start) = Place(row);
        bins.Chromosomes.Add(chromosome);
        bins.Starts.Add(start);
        bool placed = chromosome.Length > 0;
        if (places.End < 0)
            return placed;
        long end = row.Whole(places.End);
        if (end < 0 && !_needsEnds)
            end = start;
        if (placed && end < start - places.Shift)
            throw row.Error(places.End, "the bin's end is missing or before its start");
        bins.Ends.Add(end);
        return placed;
    }

    /// <summary>A log ratio, or NaN.</summary>
    [MethodImpl(AggressiveInlining)]
    public double Value(Rows row, int column)
    {
        double value = row.Number(column);
        if (value == _missingCode)
            return double.NaN;
        if (Ratios)
            value = Logarithm(row, column, value);
        if (Math.Abs(value) > MostValue && !double.IsNegativeInfinity(value))
            throw row.Error(column, $"{Words.Quote(row.Text(column))} is not a possible log ratio");
        return double.IsFinite(value) ? value : double.NaN;
    }

    /// <summary>A table's only numbers are its sample, even if they are called depth.</summary>
    private static int TakeBesides(int[] samples, Header header, Role role) =>
        header.Assign(header.Candidates(role).Except(samples).FirstOrDefault(-1), role);

    private static double Logarithm(Rows row, int column, double ratio)
    {
        if (ratio < 0)
            throw row.Error(
                column,
                "a ratio cannot be negative. If these are logarithms, give --scale log"
            );
        return ratio == 0 ? LogOfZero : Math.Log2(ratio);
    }
}
