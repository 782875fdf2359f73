using GpuSelective.Stats.Changepoints;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Studies;

/// <summary>
/// Tumours and normals on one panel, with two waves that every sample has in its own measure, and
/// germline variants that half of all samples carry.
/// </summary>
internal sealed class PanelCohort
{
    private const int Chromosomes = 6;
    private const int ChromosomeBins = 500;
    private const int Bins = Chromosomes * ChromosomeBins;
    private const int VariantBins = 12;
    private const double Noise = 0.12;

    /// <summary>A break that is found within this many bins of a true one is that one.</summary>
    private const int Near = 5;

    private readonly HostRandom _random;
    private readonly double[][] _waves;
    private readonly int[] _variants;
    private readonly Dictionary<string, int[]> _breaks = [];

    private readonly ProbeOrder _order = new(
        [.. Enumerable.Range(0, Bins).Select(i => $"chr{1 + (i / ChromosomeBins)}")],
        [.. Enumerable.Range(0, Bins).Select(i => 1000L * (1 + (i % ChromosomeBins)))]
    );

    public PanelCohort(int tumours, int normals, long seed)
    {
        _random = new HostRandom(seed, 0);
        _waves = [Wave(length: 3), Wave(length: 25)];
        _variants =
        [
            .. Enumerable
                .Range(0, Chromosomes)
                .Select(c => (c * ChromosomeBins) + _random.Index(ChromosomeBins - VariantBins)),
        ];
        Tumours = [.. Enumerable.Range(1, tumours).Select(i => Sample($"tumour_{i}", true))];
        Normals = [.. Enumerable.Range(1, normals).Select(i => Sample($"normal_{i}", false))];
    }

    public Profile[] Tumours { get; }

    public Profile[] Normals { get; }

    /// <summary>The somatic breaks, those found, and the significant ones that are near none.</summary>
    public (int True, int Found, int False) Score(ChangepointCohort analysis, Execution execution)
    {
        (int all, int found, int wrong) = (0, 0, 0);
        foreach ((Profile tumour, ChangepointResults results) in analysis.Run(Tumours, execution))
        {
            int[] truth = _breaks[tumour.Name];
            int[] significant =
            [
                .. results.Changepoints.Where(jump => jump.Significant).Select(jump => jump.Index),
            ];
            static bool IsNear(int at, int[] others) =>
                others.Any(other => Math.Abs(other - at) <= Near);
            all += truth.Length;
            found += truth.Count(at => IsNear(at, significant));
            wrong += significant.Count(at => !IsNear(at, truth));
        }

        return (all, found, wrong);
    }

    private double[] Wave(double length)
    {
        double rho = Math.Exp(-1 / length);
        var wave = new double[Bins];
        wave[0] = _random.Gaussian();
        for (int i = 1; i < Bins; i++)
            wave[i] = (rho * wave[i - 1]) + (Math.Sqrt(1 - (rho * rho)) * _random.Gaussian());
        return wave;
    }

    private Profile Sample(string name, bool tumour)
    {
        double[] values = Simulation.Normals(Bins, _random);
        foreach (double[] wave in _waves)
            Vectors.AddScaled(values, 0.4 + (0.4 * _random.Gaussian()), wave);
        Vectors.Scale(values, Noise, values);
        void Shift(int first, int length, double change)
        {
            foreach (ref double value in values.AsSpan(first, length))
                value += change;
        }

        foreach (int first in _variants.Where(_ => _random.Index(2) == 0))
            Shift(first, VariantBins, -1);
        List<int> breaks = [];
        for (int c = 0; c < Chromosomes && tumour; c++)
        {
            int length = 20 + _random.Index(130);
            int first = (c * ChromosomeBins) + 20 + _random.Index(ChromosomeBins - 40 - length);
            Shift(
                first,
                length,
                ((2 * _random.Index(2)) - 1) * (0.25 + (0.35 * _random.Uniform()))
            );
            breaks.AddRange(first - 1, first + length - 1);
        }

        _breaks[name] = [.. breaks];
        return new Profile(name, values, _order);
    }
}
