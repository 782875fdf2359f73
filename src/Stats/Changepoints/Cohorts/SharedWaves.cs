using GpuSelective.Stats.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// The noise that samples on the same bins share: the leading principal components of their
/// residuals. A sample has no part in the components that correct it, or they would fit its own
/// noise. Thread-safe.
/// </summary>
internal sealed class SharedWaves
{
    public const int Components = 5;

    /// <summary>A direction with less than this share of the first one's variance is rounding.</summary>
    private const double Negligible = 1e-9;

    private readonly string[] _names;
    private readonly double[][] _residuals;
    private readonly double[,] _products;
    private readonly Lazy<double[][]> _ofAll;

    /// <param name="samples">Standardised residuals at each shared bin, with 0 for none.</param>
    public SharedWaves(IEnumerable<(string Name, double[] Residuals)> samples)
    {
        var sorted = samples.OrderBy(sample => sample.Name, StringComparer.Ordinal).ToArray();
        _names = Array.ConvertAll(sorted, sample => sample.Name);
        _residuals = Array.ConvertAll(sorted, sample => sample.Residuals);
        _products = new double[Count, Count];
        for (int i = 0; i < Count; i++)
        {
            for (int j = 0; j <= i; j++)
                _products[i, j] = _products[j, i] = Vectors.Dot(_residuals[i], _residuals[j]);
        }

        _ofAll = new(() => Leading([.. Enumerable.Range(0, Count)]));
    }

    public int Count => _names.Length;

    /// <summary>
    /// What a sample has of the waves at each shared bin, by least squares within its segments.
    /// </summary>
    /// <param name="name">The sample.</param>
    /// <param name="fit">Its segments and residuals.</param>
    /// <param name="bins">The shared bin of each of its points.</param>
    public double[] In(string name, RoughFit fit, int[] bins)
    {
        double[][] components = _names.Contains(name)
            ? Leading([.. Enumerable.Range(0, Count).Where(s => _names[s] != name)])
            : _ofAll.Value;
        var wave = new double[_residuals[0].Length];
        if (components.Length == 0)
            return wave;
        double[][] within = Array.ConvertAll(components, own => WithinSegments(own, fit, bins));
        int count = within.Length;
        Vector<double> loadings =
            Matrix<double>
                .Build.Dense(count, count, (i, j) => Vectors.Dot(within[i], within[j]))
                .PseudoInverse()
            * Vector<double>.Build.Dense(count, i => Vectors.Dot(within[i], fit.Residuals));
        for (int c = 0; c < count; c++)
            Vectors.AddScaled(wave, loadings[c], components[c]);
        return wave;
    }

    /// <summary>A component at a sample's points, less its mean in each segment.</summary>
    private static double[] WithinSegments(double[] component, RoughFit fit, int[] bins)
    {
        double[] values = Array.ConvertAll(fit.Used, point =>
            bins[point] == SharedBins.Unknown ? 0 : component[bins[point]]
        );
        int first = 0;
        foreach (Segment segment in fit.Segments)
        {
            Span<double> own = values.AsSpan(first, segment.Points);
            double sum = 0;
            foreach (double value in own)
                sum += value;
            foreach (ref double value in own)
                value -= sum / segment.Points;
            first += segment.Points;
        }

        return values;
    }

    private double[][] Leading(int[] samples)
    {
        int count = samples.Length;
        if (count == 0)
            return [];

        // Eigenvalues come in rising order.
        var eigen = Matrix<double>
            .Build.Dense(count, count, (i, j) => _products[samples[i], samples[j]])
            .Evd(Symmetricity.Symmetric);
        List<double[]> components = [];
        for (int c = count - 1; c >= Math.Max(0, count - Components); c--)
        {
            if (eigen.EigenValues[c].Real <= Negligible * eigen.EigenValues[count - 1].Real)
                break;
            var component = new double[_residuals[0].Length];
            for (int s = 0; s < count; s++)
                Vectors.AddScaled(component, eigen.EigenVectors[s, c], _residuals[samples[s]]);
            components.Add(component);
        }

        return [.. components];
    }
}
