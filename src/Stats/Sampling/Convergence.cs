using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Sampling;

/// <summary>
/// The sums over one coordinate's draws that give its mean and deviation, split R-hat, and the effective
/// sample size by Geyer's initial monotone sequence over all chains. Those of different chains add up,
/// so the draws need not be in memory together.
/// </summary>
internal sealed class Convergence
{
    /// <summary>
    /// Each lag costs a pass over the draws, and a chain this slow has its warning anyway.
    /// </summary>
    private const int MostLags = 10_000;

    /// <summary>Chains that alternate are credited with at most twice their draws.</summary>
    private const double LeastTime = 0.5;

    /// <summary>Each half of each chain counts as a chain of this length.</summary>
    private readonly int _length;

    /// <summary>For each lag, the products of draws less their half chain's mean.</summary>
    private readonly List<double> _lagged = [];

    private long _count;
    private double _sum;
    private double _squares;
    private int _halves;
    private double _meanOfHalves;
    private double _squaresOfHalves;

    /// <param name="draws">Sweep by sweep, with the chains side by side. They are centred in place.</param>
    /// <param name="chains">How many there are. The last sweep may lack some.</param>
    /// <param name="lags">How many to sum, or null for as many as these chains alone need.</param>
    /// <param name="shortest">The length of the shortest of all chains, if that is not among these.</param>
    /// <param name="cancellation">Stops the work.</param>
    [MethodImpl(AggressiveOptimization)]
    public Convergence(
        Span<double> draws,
        int chains,
        int? lags = null,
        int? shortest = null,
        CancellationToken cancellation = default
    )
    {
        _length = (shortest ?? (draws.Length / chains)) / 2;
        _count = draws.Length;
        _squares = Vectors.LongDot(draws, draws);
        int half = _length * chains;
        var means = new double[2 * chains];
        _sum = Centre(draws[..half], means.AsSpan(0, chains));
        _sum += Centre(draws.Slice(half, half), means.AsSpan(chains));
        foreach (double left in draws[(2 * half)..])
            _sum += left;
        _halves = means.Length;
        _meanOfHalves = means.Average();
        foreach (double mean in means)
            _squaresOfHalves += (mean - _meanOfHalves) * (mean - _meanOfHalves);

        Span<double> sums = stackalloc double[LaggedProducts.Count];
        while (lags is null ? !IsComplete : Lags < Math.Min(lags.Value, UsefulLags))
        {
            cancellation.ThrowIfCancellationRequested();
            sums.Clear();
            LaggedProducts.Add(draws[..half], chains, Lags, sums);
            LaggedProducts.Add(draws.Slice(half, half), chains, Lags, sums);
            _lagged.AddRange(sums);
        }
    }

    public int Lags => _lagged.Count;

    /// <summary>Whether enough lags have been summed for the diagnostics.</summary>
    public bool IsComplete => _length < 2 || (Lags > 0 && (!Moves || Time is not null));

    public double Mean => _sum / _count;

    public double Deviation =>
        Math.Sqrt(Math.Max(_squares - (_sum * _sum / _count), 0) / Math.Max(_count - 1, 1));

    /// <summary>Null if the chains are too short or never move.</summary>
    public double? RHat => Moves ? Math.Sqrt(Pooled / Within) : null;

    /// <summary>Null in the same cases, and unless <see cref="IsComplete"/>.</summary>
    public double? EffectiveSize =>
        Moves && Time is { } time ? (double)_halves * _length / Math.Max(time, LeastTime) : null;

    private int UsefulLags => Math.Min(_length, MostLags);

    private bool Moves => _length >= 2 && Within > 0;

    private double Within => Autocovariance(0) * _length / (_length - 1);

    private double Pooled => Autocovariance(0) + (_squaresOfHalves / (_halves - 1));

    /// <summary>
    /// The autocorrelation time: twice the sum of the pairs of lags while they fall, less one. Null if
    /// the lags run out first.
    /// </summary>
    private double? Time
    {
        get
        {
            (double within, double pooled) = (Within, Pooled);
            double time = -1;
            double previous = double.PositiveInfinity;
            for (int lag = 0; lag + 1 < UsefulLags && previous > 0; lag += 2)
            {
                if (lag + 1 >= Lags)
                    return null;
                double evenLoss = lag == 0 ? 0 : within - Autocovariance(lag);
                double pair = 2 - ((evenLoss + within - Autocovariance(lag + 1)) / pooled);
                previous = Math.Min(pair, previous);
                time += 2 * Math.Max(previous, 0);
            }

            return time;
        }
    }

    /// <summary>Takes in other chains, summed with the same lags and shortest length.</summary>
    public void Add(Convergence other)
    {
        _count += other._count;
        _sum += other._sum;
        _squares += other._squares;
        double gap = other._meanOfHalves - _meanOfHalves;
        double share = (double)other._halves / (_halves + other._halves);
        _squaresOfHalves += other._squaresOfHalves + (gap * gap * _halves * share);
        _meanOfHalves += gap * share;
        _halves += other._halves;
        for (int lag = 0; lag < Lags; lag++)
            _lagged[lag] += other._lagged[lag];
    }

    /// <summary>Takes each chain's own mean from it, and returns the sum of the draws.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static double Centre(Span<double> draws, Span<double> means)
    {
        int chains = means.Length;
        int length = draws.Length / chains;
        for (int sweep = 0; sweep < length; sweep++)
            Vectors.AddScaled(means, 1, draws.Slice(sweep * chains, chains));
        double sum = 0;
        foreach (ref double mean in means)
        {
            sum += mean;
            mean /= Math.Max(length, 1);
        }

        for (int sweep = 0; sweep < length; sweep++)
            Vectors.AddScaled(draws[(sweep * chains)..], -1, means);
        return sum;
    }

    private double Autocovariance(int lag) => _lagged[lag] / ((double)_halves * _length);
}
