using System.Buffers;
using GpuSelective.Kernels.Samplers;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Sampling;

/// <summary>
/// One coordinate's draws in brief. The diagnostics are null when the chains are too short to have
/// them.
/// </summary>
/// <param name="Mean">Their mean.</param>
/// <param name="StandardDeviation">Their standard deviation.</param>
/// <param name="RHat">Split R-hat, which is near 1 when the chains agree.</param>
/// <param name="EffectiveSize">How many independent draws would estimate the mean as well.</param>
public readonly record struct CoordinateSummary(
    double Mean,
    double StandardDeviation,
    double? RHat,
    double? EffectiveSize
);

/// <summary>One problem's draws, chain after chain.</summary>
public sealed class Draws
{
    /// <summary>The usual rule of thumb for chains that agree.</summary>
    private const double MostRHat = 1.05;

    private readonly PreparedProblem _problem;
    private readonly int _chains;

    // Each chain has at least the shortest length, and so many of the first have one draw more.
    private readonly int _shortest;
    private readonly int _longer;

    private bool _isByChain;

    internal Draws(PreparedProblem problem)
    {
        _problem = problem;
        _chains = problem.Options.ChainCount;
        Count = problem.Options.DrawCount;
        _shortest = Count / _chains;
        _longer = Count % _chains;

        // Every entry is written later.
        Values =
        [
            .. Enumerable
                .Range(0, problem.FreeDimension)
                .Select(_ => GC.AllocateUninitializedArray<float>(problem.Sweeps * _chains)),
        ];
    }

    /// <summary>The number of draws.</summary>
    public int Count { get; }

    /// <summary>One for each coordinate.</summary>
    public IReadOnlyList<CoordinateSummary> Summary { get; private set; } = [];

    /// <summary>Says why the draws should not be trusted, or is null.</summary>
    public string? Warning { get; private set; }

    /// <summary>The sweeps from one draw of a chain to the next.</summary>
    public int Spacing { get; internal set; } = 1;

    /// <summary>
    /// About how many times as many sweeps would meet both targets. Null if they are met, or if
    /// there are no diagnostics.
    /// </summary>
    internal double? Shortfall { get; private set; }

    /// <summary>For each free coordinate, sweep by sweep with the chains side by side until <see cref="Finish"/>.</summary>
    internal float[][] Values { get; }

    /// <summary>One coordinate of one draw, both counted from 0.</summary>
    public double this[int draw, int coordinate]
    {
        get
        {
            int index = IndexOf(draw);
            int place = _problem.Fixed.PlaceOf(coordinate);
            if (place < 0)
                return _problem.Fixed.ValueOf(coordinate);
            return _problem.Restore(place, Values[place][index]);
        }
    }

    /// <summary>
    /// The chain that a draw belongs to, counted from 0. Where draws do not divide evenly, the
    /// first chains have one more.
    /// </summary>
    public int Chain(int draw)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(
            (uint)draw,
            (uint)Count,
            nameof(draw)
        );
        return draw < _longer * (_shortest + 1)
            ? draw / (_shortest + 1)
            : (draw - _longer) / _shortest;
    }

    /// <summary>Fills rows of this width with the draws from the first on, as the indexer gives them.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void CopyRows(int first, int width, Span<double> rows)
    {
        int count = rows.Length / width;
        int[] indices = ArrayPool<int>.Shared.Rent(count);
        for (int row = 0; row < count; row++)
            indices[row] = IndexOf(first + row);
        for (int coordinate = 0; coordinate < _problem.Dimension; coordinate++)
        {
            int place = _problem.Fixed.PlaceOf(coordinate);
            for (int row = 0; row < count; row++)
                rows[(row * width) + coordinate] =
                    place < 0
                        ? _problem.Fixed.ValueOf(coordinate)
                        : _problem.Restore(place, Values[place][indices[row]]);
        }

        ArrayPool<int>.Shared.Return(indices);
    }

    /// <summary>
    /// Called last. Draws are read chain after chain, and among many chains side by side each would be
    /// on a page of its own, so those are put in that order.
    /// </summary>
    internal void Finish(Execution execution)
    {
        _isByChain = _chains > ChainGroup.Size;
        if (_isByChain)
            execution.For(Values.Length, place => Transpose(Values[place]));
    }

    internal void Summarise(Execution execution)
    {
        int freeCount = _problem.IsConstant ? 0 : Values.Length;
        CoordinateSummary[] free = execution.Map(freeCount, place =>
            Summarise(place, execution.Cancellation)
        );
        CoordinateSummary Of(int coordinate)
        {
            int place = _problem.Fixed.PlaceOf(coordinate);
            return place < 0
                ? new CoordinateSummary(_problem.Fixed.ValueOf(coordinate), 0, null, null)
                : free[place];
        }

        Summary = [.. Enumerable.Range(0, _problem.Dimension).Select(Of)];
        Shortfall = null;
        Warning = free.Length == 0 ? null : Doubt(free);
    }

    [MethodImpl(AggressiveOptimization)]
    private void Transpose(float[] values)
    {
        const int ChainsInCacheLine = 16;
        int sweeps = _problem.Sweeps;
        float[] copy = ArrayPool<float>.Shared.Rent(values.Length);
        values.CopyTo(copy, 0);
        for (int first = 0; first < _chains; first += ChainsInCacheLine)
        {
            int end = Math.Min(first + ChainsInCacheLine, _chains);
            for (int sweep = 0; sweep < sweeps; sweep++)
            {
                for (int chain = first; chain < end; chain++)
                    values[(chain * sweeps) + sweep] = copy[(sweep * _chains) + chain];
            }
        }

        ArrayPool<float>.Shared.Return(copy);
    }

    /// <summary>A draw's place in <see cref="Values"/>.</summary>
    private int IndexOf(int draw)
    {
        int chain = Chain(draw);
        int sweep = draw - (chain * _shortest) - Math.Min(chain, _longer);
        return _isByChain ? (chain * _problem.Sweeps) + sweep : (sweep * _chains) + chain;
    }

    private string? Doubt(CoordinateSummary[] summaries)
    {
        double rHat = summaries.Max(s => s.RHat ?? double.PositiveInfinity);
        double size = summaries.Min(s => s.EffectiveSize ?? 0);
        if (double.IsInfinity(rHat))
            return "the chains are too short, or move too little, to check their convergence";
        int wanted = _problem.Options.WantedEffectiveSize;
        if (rHat <= MostRHat && size >= wanted)
            return null;

        // R-hat squared exceeds 1 by about the autocorrelation time over a half chain's length.
        Shortfall = Math.Max(wanted / size, ((rHat * rHat) - 1) / ((MostRHat * MostRHat) - 1));
        string apart = Spacing > 1 ? $", with draws {Spacing:N0} sweeps apart" : "";
        return FormattableString.Invariant(
            $"the chains may not have converged: R-hat is up to {rHat:0.00} and the effective sample size down to {size:0}{apart}. Take more draws, or set a least effective size"
        );
    }

    [MethodImpl(AggressiveOptimization)]
    private CoordinateSummary Summarise(int place, CancellationToken cancellation)
    {
        ReadOnlySpan<float> values = Values[place].AsSpan(0, Count);
        double[] buffer = ArrayPool<double>.Shared.Rent(Count);
        Span<double> wide = buffer.AsSpan(0, Count);
        double sum = Vectors.WidenAndSum(values, wide);
        double squares = Vectors.LongDot(wide, wide);
        double deviation = Math.Sqrt(
            Math.Max(squares - (sum * sum / Count), 0) / Math.Max(Count - 1, 1)
        );
        (double? rHat, double? size) = Convergence.Of(wide, _chains, cancellation);
        ArrayPool<double>.Shared.Return(buffer);
        return new CoordinateSummary(
            _problem.Restore(place, sum / Count),
            deviation * _problem.Scale(place),
            rHat,
            size
        );
    }
}
