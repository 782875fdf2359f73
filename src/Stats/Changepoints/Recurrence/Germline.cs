using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// An inherited variant has the same two ends in everyone who carries it. Tumours break at places
/// of their own, even around one gene.
/// </summary>
internal static class Germline
{
    /// <summary>Nearly all common variants are shorter.</summary>
    private const long Longest = 3_000_000;

    /// <summary>Ends agree if they lie within this share of the length, which allows for noise.</summary>
    private const double Leeway = 0.1;

    private const int FewestCarriers = 3;

    /// <summary>Whether half of a peak's carriers have one short segment there.</summary>
    public static bool IsLikely(Plate[] carried)
    {
        double start = Vectors.Median(carried.Select(plate => (double)plate.Start));
        double end = Vectors.Median(carried.Select(plate => (double)plate.End));
        double leeway = Leeway * (end - start);
        int alike = carried.Count(plate =>
            Math.Abs(plate.Start - start) <= leeway && Math.Abs(plate.End - end) <= leeway
        );
        return end - start < Longest && alike >= FewestCarriers && 2 * alike >= carried.Length;
    }
}
