using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Conditional;

/// <summary>
/// The covariance of the effects in and beside one region: inside sites first, then flanks.
/// </summary>
internal abstract class RegionNoise
{
    /// <summary>Of the variance of the region's mean; infinite when that is taken as known.</summary>
    public double Df { get; set; } = double.PositiveInfinity;

    public abstract double this[int i, int j] { get; }

    /// <summary>Each site's covariance with the sum of the first <paramref name="inside"/>.</summary>
    public abstract double[] WithSum(int inside);
}

/// <summary>
/// A covariance G G', kept as its loadings G with a row for each site. That stays positive
/// semi-definite when sites miss different samples, and costs only sites × samples.
/// </summary>
internal sealed class LoadedNoise(double[][] loadings) : RegionNoise
{
    public override double this[int i, int j] => Vectors.Dot(loadings[i], loadings[j]);

    [MethodImpl(AggressiveOptimization)]
    public override double[] WithSum(int inside)
    {
        double[] sum = Sum(inside);
        var result = new double[loadings.Length];
        for (int i = 0; i < result.Length; i++)
            result[i] = Vectors.Dot(loadings[i], sum);
        return result;
    }

    /// <summary>The loadings of the sum of the first <paramref name="inside"/> sites.</summary>
    public double[] Sum(int inside)
    {
        var sum = new double[loadings[0].Length];
        for (int i = 0; i < inside; i++)
            Vectors.AddScaled(sum, 1, loadings[i]);
        return sum;
    }
}
