using GpuSelective.Kernels.Functions;
using GpuSelective.Kernels.Lanes;
using GpuSelective.Kernels.Random;

namespace GpuSelective.Kernels.Samplers;

/// <summary>
/// A normal on a polytope, packed for <see cref="PolytopeKernel"/>. The caller standardises it so
/// that the origin is a feasible start near the mass, which is what lets float32 reach far into a
/// tail.
/// </summary>
internal sealed class PolytopeProblem
{
    private readonly PolytopeLayout _at;
    private readonly float[] _constants;

    /// <param name="mean">The untruncated mean.</param>
    /// <param name="precision">The inverse covariance, by row.</param>
    /// <param name="rows">The constraint matrix.</param>
    /// <param name="lower">
    /// Bounds of the coordinates and then of the rows; infinite where absent.
    /// </param>
    /// <param name="upper">As <paramref name="lower"/>.</param>
    /// <param name="lines">
    /// Directions to move along. Hit-and-run combines them, so they must span the space and their
    /// lengths count.
    /// </param>
    /// <param name="randomSteps">Hit-and-run steps in a sweep, or 0 for Gibbs.</param>
    public PolytopeProblem(
        double[] mean,
        double[][] precision,
        double[][] rows,
        double[] lower,
        double[] upper,
        double[][] lines,
        int randomSteps = 0
    )
    {
        RandomSteps = randomSteps;
        int d = mean.Length;
        _at = new PolytopeLayout(d, rows.Length, lines.Length);
        _constants = new float[_at.Directions + (lines.Length * _at.DirectionSize)];
        const float Unbounded = TruncatedNormal<ScalarLane>.Unbounded;
        for (int q = 0; q < _at.Quantities; q++)
        {
            _constants[q] = (float)Math.Max(lower[q], -Unbounded);
            _constants[_at.Upper + q] = (float)Math.Min(upper[q], Unbounded);
        }

        for (int r = 0; r < rows.Length; r++)
            Write(_at.Matrix + (r * d), rows[r], 1);
        for (int i = 0; i < d; i++)
        {
            int row = _at.Conditionals + (i * _at.ConditionalSize);
            Write(row, precision[i], -1 / precision[i][i]);
            _constants[row + _at.Intercept] = (float)(Dot(precision[i], mean) / precision[i][i]);
            _constants[row + _at.Deviation] = (float)(1 / Math.Sqrt(precision[i][i]));
        }

        for (int l = 0; l < lines.Length; l++)
        {
            double[] line = lines[l];
            double[] gradient = Array.ConvertAll(precision, row => Dot(row, line));
            double scale = randomSteps > 0 ? 1 : 1 / Math.Sqrt(Dot(gradient, line));
            int start = _at.Directions + (l * _at.DirectionSize);
            Write(start, line, scale);
            Write(start + d, Array.ConvertAll(rows, row => Dot(row, line)), scale);
            Write(start + _at.Quantities, gradient, -scale);
            _constants[start + _at.Quantities + d] = (float)(Dot(gradient, mean) * scale);
        }
    }

    public int Dimension => _at.Dimension;

    public int RandomSteps { get; }

    /// <summary>Whether to sum x and xx' on the device and keep no draws.</summary>
    public bool Moments { get; init; }

    public StreamKey Key { get; init; }

    public double SweepCost =>
        RandomSteps == 0
            ? GibbsCost(Dimension, _at.Lines, _at.Rows)
            : RandomSteps * _at.Lines * (80.0 + _at.DirectionSize);

    public static double GibbsCost(int dimension, int lines, int rows) =>
        ((dimension + lines) * (150.0 + dimension + (6.0 * rows))) + (6.0 * lines * dimension);

    /// <summary>
    /// Chains that skip some sweeps and then keep some, so many sweeps apart, from the origin or from where
    /// <paramref name="previous"/> stopped.
    /// </summary>
    /// <remarks>
    /// The state takes over the storage of <paramref name="previous"/>, or else
    /// <paramref name="spare"/>, if that is large enough.
    /// </remarks>
    public ChainGroup Group(
        int firstChain,
        int chains,
        int skipped,
        int kept,
        ChainGroup? previous = null,
        float[]? spare = null,
        int spacing = 1
    )
    {
        int d = Dimension;
        int firstSweep = 0;
        int length = (d + (Moments ? d + SliceLayout.Row(d) : kept * d)) * ChainGroup.Size;
        float[] state =
            (previous?.State ?? spare) is { } used && used.Length >= length
                ? used
                : new float[length];
        Span<float> carried = state.AsSpan(0, Moments ? length : d * ChainGroup.Size);
        if (previous is null)
        {
            carried.Clear();
        }
        else
        {
            previous.State.AsSpan(0, carried.Length).CopyTo(carried);
            firstSweep =
                previous.Settings[PolytopeLayout.FirstSweep]
                + previous.Settings[PolytopeLayout.Sweeps];
        }

        int sweeps = skipped + (kept == 0 ? 0 : ((kept - 1) * spacing) + 1);
        return new ChainGroup
        {
            Settings =
            [
                d,
                _at.Rows,
                _at.Lines,
                RandomSteps,
                firstSweep,
                skipped,
                sweeps,
                Moments ? 1 : 0,
                spacing,
            ],
            Constants = _constants,
            State = state,
            ScratchSlots = _at.ScratchSlots,
            Cost = sweeps * SweepCost,
            Key = Key,
            FirstChain = firstChain,
            Chains = chains,
        };
    }

    /// <summary>A copy of where a group's chains stopped, without their draws. They can go on from it once.</summary>
    public ChainGroup Stop(ChainGroup group) =>
        new()
        {
            Settings = group.Settings,
            Constants = group.Constants,
            State = group.State[..(Dimension * ChainGroup.Size)],
            ScratchSlots = group.ScratchSlots,
            Cost = group.Cost,
        };

    public Span<float> Draws(ChainGroup group, int sweep, int coordinate) =>
        group.Slot(((sweep + 1) * Dimension) + coordinate);

    public Span<float> Sums(ChainGroup group, int i) => group.Slot(Dimension + i);

    /// <summary>The sums of x_i x_j, for j ≤ i.</summary>
    public Span<float> ProductSums(ChainGroup group, int i, int j) =>
        group.Slot((2 * Dimension) + SliceLayout.Row(i) + j);

    [MethodImpl(AggressiveOptimization)]
    private static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    // An entry too small to matter is made zero, so that its reciprocal times an absent bound
    // cannot overflow.
    private void Write(int start, double[] values, double scale)
    {
        for (int i = 0; i < values.Length; i++)
            _constants[start + i] =
                Math.Abs(values[i] * scale) < PolytopeKernel.LeastRate
                    ? 0f
                    : (float)(values[i] * scale);
    }
}
