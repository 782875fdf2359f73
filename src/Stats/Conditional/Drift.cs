using GpuSelective.Kernels.Samplers;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Conditional;

/// <summary>
/// How the constraints' means move with the region's true mean θ. Moving a normal's mean tilts its
/// law by a linear statistic, so that statistic's moments given selection are the derivatives of
/// log h in θ.
/// </summary>
internal sealed class Drift
{
    /// <summary>
    /// The means are held still beyond this shift, where the constraints pass what float32
    /// resolves.
    /// </summary>
    public const double MostShift = 1000;

    private readonly SliceProblem _slice;
    private readonly double[] _drift;
    private readonly double _variance;

    /// <param name="slice">The constraints when θ is the observed mean.</param>
    /// <param name="drift">The change in each one's mean for each standard error of θ.</param>
    [MethodImpl(AggressiveOptimization)]
    public Drift(SliceProblem slice, double[] drift)
    {
        // C⁻¹ d = A'(A d).
        var tilt = new double[drift.Length];
        for (int k = 0; k < drift.Length; k++)
        {
            ReadOnlySpan<double> row = slice.Whitening.AsSpan(Whitening.Row(k), k + 1);
            Vectors.AddScaled(tilt, Vectors.Dot(row, drift), row);
        }

        _slice = slice with { Tilt = tilt };
        _drift = drift;
        _variance = Vectors.Dot(tilt, drift);
    }

    /// <summary>How many deviations the constraints move for each standard error of θ.</summary>
    public double Speed => Math.Sqrt(_variance);

    public SliceProblem At(double shift)
    {
        double[] mean = [.. _slice.Mean];
        Vectors.AddScaled(mean, shift, _drift);
        return _slice with { Mean = mean };
    }

    /// <summary>
    /// From the statistic's moments given selection to the derivatives, in place: its moments
    /// without selection are taken off.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Differentiate(double shift, double[] knots, float[] means, float[] variances)
    {
        double start = Vectors.Dot(_slice.Tilt, _slice.Mean) + (shift * _variance);
        double slope = Vectors.Dot(_slice.Tilt, _slice.Slope);
        for (int k = 0; k < knots.Length; k++)
        {
            means[k] = (float)(means[k] - start - (slope * knots[k]));
            variances[k] = (float)Math.Min(variances[k] - _variance, 0);
        }
    }
}
