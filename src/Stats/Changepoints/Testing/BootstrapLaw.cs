using GpuSelective.Stats.Inference;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// The law of a contrast of resampled residuals. Selection puts the whole question in its tail,
/// where resampling would see few draws or none, so it is computed by the saddlepoint
/// approximation: log f(K'(s)) = K(s) - s K'(s) - ½ log K''(s). Where the residuals run out, it
/// goes on with a normal's curvature.
/// </summary>
internal sealed class BootstrapLaw : IErrorLaw, ILogIntegrand
{
    private const int MostKnots = 1000;

    /// <summary>
    /// The density is tabulated this many deviations out, where a normal's is 1e-348.
    /// </summary>
    private const double TableReach = 40;

    /// <summary>Integrals stop this many deviations from their peak.</summary>
    private const double IntegralReach = 100;

    /// <summary>Knots are this many deviations apart at the centre.</summary>
    private const double Spacing = 0.1;

    /// <summary>Their spacing grows by this share of their distance from it.</summary>
    private const double SpacingGrowth = 0.03;

    /// <summary>
    /// When the tilted variance falls to this share, the residuals are running out.
    /// </summary>
    private const double Exhausted = 0.8;

    /// <summary>
    /// Loadings within about a tenth of each other are pooled, which keeps their variance.
    /// </summary>
    private const double PoolsPerOctave = 8;

    private readonly Residual[] _residuals;
    private readonly (int Count, double Loading)[] _pools;
    private readonly Saddlepoint[] _knots;
    private readonly double[] _points;
    private readonly double _variance;
    private readonly Quadrature _quadrature = new();
    private double _shift;

    /// <param name="residuals">Centred, in order of value, and in units of sigma.</param>
    /// <param name="contrast">The contrast.</param>
    public BootstrapLaw(Residual[] residuals, Contrast contrast)
    {
        _residuals = residuals;
        _pools = Pool(contrast.Loadings());
        Saddlepoint centre = At(0);
        _variance = centre.Variance;
        List<Saddlepoint> knots = [centre];
        Extend(knots, centre, -1);
        knots.Reverse();
        Extend(knots, centre, 1);
        _knots = [.. knots];
        _points = Array.ConvertAll(_knots, knot => knot.Point);
    }

    public double LogMass(double from, double to, double shift)
    {
        double reach = IntegralReach * Math.Sqrt(_variance);
        double start = Math.Max(from, Math.Min(to, shift) - reach);
        double end = Math.Min(to, Math.Max(from, shift) + reach);
        _shift = shift;
        return _quadrature.LogIntegral(this, start, end);
    }

    /// <summary>
    /// Relative to the density at the data, which keeps its precision for a far mean.
    /// </summary>
    void ILogIntegrand.Evaluate(ReadOnlySpan<double> points, Span<double> logValues)
    {
        double observed = -_shift;
        double atObserved = LogDensity(observed);
        int side = observed < _points[0] ? -1 : 1;
        Saddlepoint end = side < 0 ? _knots[0] : _knots[^1];
        double beyond = observed - end.Point;
        for (int i = 0; i < points.Length; i++)
        {
            // Past the table both densities are a normal's, and their ratio has a closed form.
            double x = points[i];
            if (side * beyond > 0 && side * (beyond + x) > 0)
                logValues[i] = -x * (end.Saddle + ((beyond + (x / 2)) / _variance));
            else
                logValues[i] = LogDensity(observed + x) - atObserved;
        }
    }

    private static (int Count, double Loading)[] Pool(IEnumerable<double> loadings)
    {
        Dictionary<(int Sign, double Size), (int Count, double Squares)> pools = [];
        foreach (double loading in loadings.Where(loading => loading != 0))
        {
            var key = (
                Math.Sign(loading),
                Math.Round(PoolsPerOctave * Math.Log2(Math.Abs(loading)))
            );
            (int count, double squares) = pools.GetValueOrDefault(key);
            pools[key] = (count + 1, squares + (loading * loading));
        }

        return
        [
            .. pools.Select(pool =>
                (pool.Value.Count, pool.Key.Sign * Math.Sqrt(pool.Value.Squares / pool.Value.Count))
            ),
        ];
    }

    private void Extend(List<Saddlepoint> knots, Saddlepoint last, int side)
    {
        double deviation = Math.Sqrt(_variance);
        while (knots.Count < MostKnots && Math.Abs(last.Point) < TableReach * deviation)
        {
            double step = (Spacing * deviation) + (SpacingGrowth * Math.Abs(last.Point));
            last = At(last.Saddle + (side * step / last.Variance));
            if (last.Variance < Exhausted * _variance)
                return;
            knots.Add(last);
        }
    }

    private Saddlepoint At(double saddle)
    {
        double cumulant = 0;
        double slope = 0;
        double curvature = 0;
        foreach ((int count, double loading) in _pools)
        {
            (double logMass, double mean, double variance) = Tilt(saddle * loading);
            cumulant += count * logMass;
            slope += count * loading * mean;
            curvature += count * loading * loading * variance;
        }

        double logDensity = cumulant - (saddle * slope) - (0.5 * Math.Log(curvature));
        return new Saddlepoint(slope, logDensity, saddle, curvature);
    }

    private (double LogMass, double Mean, double Variance) Tilt(double s)
    {
        double peak = Math.Max(s * _residuals[0].Value, s * _residuals[^1].Value);
        double mass = 0;
        double first = 0;
        double second = 0;
        foreach ((double value, double share) in _residuals)
        {
            double weight = share * Math.Exp((s * value) - peak);
            mass += weight;
            first += weight * value;
            second += weight * value * value;
        }

        double mean = first / mass;
        return (peak + Math.Log(mass), mean, (second / mass) - (mean * mean));
    }

    private double LogDensity(double x)
    {
        int found = Array.BinarySearch(_points, x);
        int above = found < 0 ? ~found : found;
        if (above > 0 && above < _knots.Length)
        {
            Saddlepoint left = _knots[above - 1];
            Saddlepoint right = _knots[above];
            return double.Lerp(
                left.LogDensity,
                right.LogDensity,
                (x - left.Point) / (right.Point - left.Point)
            );
        }

        Saddlepoint end = above == 0 ? _knots[0] : _knots[^1];
        double beyond = x - end.Point;
        return end.LogDensity - (beyond * (end.Saddle + (beyond / (2 * _variance))));
    }

    private readonly record struct Saddlepoint(
        double Point,
        double LogDensity,
        double Saddle,
        double Variance
    );
}
