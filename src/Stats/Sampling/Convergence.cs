using GpuSelective.Stats.Inference;

namespace GpuSelective.Stats.Sampling;

/// <summary>Split R-hat, and the effective sample size by Geyer's initial monotone sequence over all chains.</summary>
internal static class Convergence
{
    /// <param name="draws">Sweep by sweep, with the chains side by side.</param>
    /// <param name="chains">How many there are.</param>
    /// <returns>Nulls if the chains are too short or never move.</returns>
    [MethodImpl(AggressiveOptimization)]
    public static (double? RHat, double? EffectiveSize) Of(ReadOnlySpan<float> draws, int chains)
    {
        int length = draws.Length / chains / 2, half = length * chains;
        if (length < 2)
            return (null, null);

        // Each half of each chain counts as a chain, centred on its own mean.
        double[] centred = System.Buffers.ArrayPool<double>.Shared.Rent(2 * half), means = new double[2 * chains];
        for (int i = 0; i < 2 * half; i++)
            centred[i] = draws[i];
        for (int sweep = 0; sweep < 2 * length; sweep++)
            Vectors.AddScaled(means.AsSpan(sweep / length * chains), 1.0 / length, centred.AsSpan(sweep * chains, chains));
        for (int sweep = 0; sweep < 2 * length; sweep++)
            Vectors.AddScaled(centred.AsSpan(sweep * chains), -1, means.AsSpan(sweep / length * chains, chains));

        double Autocovariance(int lag) => Enumerable.Range(0, 2)
            .Sum(part => Vectors.Dot(centred.AsSpan(part * half, half - (lag * chains)), centred.AsSpan((part * half) + (lag * chains), half - (lag * chains)))) / (2 * half);

        double variance = Autocovariance(0), within = variance * length / (length - 1), grand = means.Average();
        double pooled = variance + (means.Sum(mean => (mean - grand) * (mean - grand)) / (means.Length - 1));
        double time = -1, previous = double.PositiveInfinity;
        for (int lag = 0; lag + 1 < Math.Min(length, 10_000) && previous > 0 && within > 0; lag += 2)
        {
            double pair = 2 - (((lag == 0 ? 0 : within - Autocovariance(lag)) + within - Autocovariance(lag + 1)) / pooled);
            previous = Math.Min(pair, previous);
            time += 2 * Math.Max(previous, 0);
        }

        System.Buffers.ArrayPool<double>.Shared.Return(centred);
        return within > 0 ? (Math.Sqrt(pooled / within), 2 * half / Math.Max(time, 0.5)) : (null, null);
    }
}
