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
    /// <summary>So many of one coordinate's values stay in a core's own cache, in any order.</summary>
    private const int CachedValues = 1 << 15;

    private readonly PreparedProblem _problem;
    private readonly int _firstChain;
    private readonly int _chains;
    private readonly int _sweeps;

    // Each chain has at least the shortest length, and so many of the first have one draw more.
    private readonly int _shortest;
    private readonly int _longer;

    /// <summary>For each free coordinate, sweep by sweep with the chains side by side until <see cref="Finish"/>.</summary>
    private readonly float[][] _values;

    private bool _isByChain;

    internal Draws(PreparedProblem problem)
        : this(problem, 0, problem.Options.ChainCount, Room(problem, problem.Options.ChainCount))
    { }

    /// <summary>Of some consecutive chains, in a <see cref="Room"/> for as many or more.</summary>
    internal Draws(PreparedProblem problem, int firstChain, int chains, float[][] room)
    {
        _problem = problem;
        _firstChain = firstChain;
        _chains = chains;
        _sweeps = problem.Sweeps;
        (_shortest, int longer) = Math.DivRem(
            problem.Options.DrawCount,
            problem.Options.ChainCount
        );
        _longer = Math.Clamp(longer - firstChain, 0, chains);
        Count = (chains * _shortest) + _longer;
        _values = room;
    }

    /// <summary>The number of draws.</summary>
    public int Count { get; }

    /// <summary>The coordinates of each.</summary>
    public int Dimension => _problem.Dimension;

    /// <summary>One for each coordinate.</summary>
    public IReadOnlyList<CoordinateSummary> Summary => Diagnosis?.Summary ?? [];

    /// <summary>Says why the draws should not be trusted, or is null.</summary>
    public string? Warning => Diagnosis?.Warning;

    /// <summary>The sweeps from one draw of a chain to the next.</summary>
    public int Spacing => Diagnosis?.Spacing ?? 1;

    /// <summary>Null for a piece of a problem's draws.</summary>
    internal Diagnosis? Diagnosis { get; set; }

    /// <summary>One coordinate of one draw, both counted from 0.</summary>
    public double this[int draw, int coordinate]
    {
        get
        {
            (int chain, int sweep) = Locate(draw);
            int place = _problem.Fixed.PlaceOf(coordinate);
            if (place < 0)
                return _problem.Fixed.ValueOf(coordinate);
            return _problem.ScaleOf(place).Restore(_values[place][IndexOf(chain, sweep)]);
        }
    }

    /// <summary>
    /// The chain that a draw belongs to, counted from 0. Where draws do not divide evenly, the
    /// first chains have one more.
    /// </summary>
    public int Chain(int draw) => _firstChain + Locate(draw).Chain;

    /// <summary>Fills rows of this width with the draws from the first on, as the indexer gives them.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void CopyRows(int first, int width, Span<double> rows)
    {
        // The rows that are being filled, a column at a time, stay in the nearest cache.
        const int ValuesInTile = 2048;
        while (rows.Length >= width)
        {
            (int chain, int sweep) = Locate(first);
            int count = Math.Min(
                _shortest + (chain < _longer ? 1 : 0) - sweep,
                Math.Min(rows.Length, Math.Max(width, ValuesInTile)) / width
            );
            for (int coordinate = 0; coordinate < Dimension; coordinate++)
                CopyColumn(coordinate, IndexOf(chain, sweep), count, rows[coordinate..], width);
            first += count;
            rows = rows[(count * width)..];
        }
    }

    /// <summary>Storage for so many chains. Every entry is written before it is read.</summary>
    internal static float[][] Room(PreparedProblem problem, int chains) =>
        [
            .. Enumerable
                .Range(0, problem.FreeDimension)
                .Select(_ => GC.AllocateUninitializedArray<float>(problem.Sweeps * chains)),
        ];

    /// <summary>Takes the draws that a launch kept.</summary>
    [MethodImpl(AggressiveOptimization)]
    internal void Collect(ChainGroup group, int firstDraw, int draws)
    {
        for (int place = 0; place < _values.Length; place++)
        {
            for (int draw = 0; draw < draws; draw++)
                _problem
                    .Kernel.Draws(group, draw, place)[..group.Chains]
                    .CopyTo(
                        _values[place]
                            .AsSpan(((firstDraw + draw) * _chains) + group.FirstChain - _firstChain)
                    );
        }
    }

    /// <summary>For each free coordinate, with these lags or else with as many as it needs.</summary>
    internal Convergence[] Sums(int[]? lags, Execution execution) =>
        execution.Map(_values.Length, place =>
        {
            double[] buffer = ArrayPool<double>.Shared.Rent(Count);
            Vectors.WidenAndSum(_values[place].AsSpan(0, Count), buffer);
            var sums = new Convergence(
                buffer.AsSpan(0, Count),
                _chains,
                lags?[place],
                _shortest,
                execution.Cancellation
            );
            ArrayPool<double>.Shared.Return(buffer);
            return sums;
        });

    /// <summary>
    /// Called last. Draws are read chain after chain, and among many side by side each would have to be
    /// fetched from memory, so those are put in that order.
    /// </summary>
    internal void Finish(Execution execution)
    {
        _isByChain = _chains > 1 && _chains * _sweeps > CachedValues;
        if (_isByChain)
            execution.For(_values.Length, place => Transpose(_values[place]));
    }

    [MethodImpl(AggressiveOptimization)]
    private void CopyColumn(int coordinate, int index, int count, Span<double> rows, int width)
    {
        int place = _problem.Fixed.PlaceOf(coordinate);
        if (place < 0)
        {
            for (int row = 0; row < count; row++)
                rows[row * width] = _problem.Fixed.ValueOf(coordinate);
            return;
        }

        UserScale scale = _problem.ScaleOf(place);
        float[] values = _values[place];
        int stride = _isByChain ? 1 : _chains;
        for (int at = 0, end = count * width; at < end; at += width, index += stride)
            rows[at] = scale.Restore(values[index]);
    }

    /// <summary>In squares whose lines stay in the nearest cache.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Transpose(float[] values)
    {
        const int Side = 64;
        (int chains, int sweeps) = (_chains, _sweeps);
        float[] copy = ArrayPool<float>.Shared.Rent(chains * sweeps);
        values.AsSpan(0, chains * sweeps).CopyTo(copy);
        for (int firstChain = 0; firstChain < chains; firstChain += Side)
        {
            for (int firstSweep = 0; firstSweep < sweeps; firstSweep += Side)
            {
                int count = Math.Min(Side, sweeps - firstSweep);
                for (int chain = firstChain; chain < Math.Min(firstChain + Side, chains); chain++)
                {
                    int from = (firstSweep * chains) + chain;
                    foreach (ref float value in values.AsSpan((chain * sweeps) + firstSweep, count))
                    {
                        value = copy[from];
                        from += chains;
                    }
                }
            }
        }

        ArrayPool<float>.Shared.Return(copy);
    }

    /// <summary>The chain is counted among these.</summary>
    [MethodImpl(AggressiveInlining)]
    private (int Chain, int Sweep) Locate(int draw)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(
            (uint)draw,
            (uint)Count,
            nameof(draw)
        );
        return draw < _longer * (_shortest + 1)
            ? Math.DivRem(draw, _shortest + 1)
            : Math.DivRem(draw - _longer, _shortest);
    }

    private int IndexOf(int chain, int sweep) =>
        _isByChain ? (chain * _sweeps) + sweep : (sweep * _chains) + chain;
}
