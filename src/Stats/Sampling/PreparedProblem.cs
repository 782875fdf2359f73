using GpuSelective.Kernels.Random;
using GpuSelective.Kernels.Samplers;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Sampling;

/// <summary>
/// A checked problem that is ready to be sampled. It is held in units of each free coordinate's deviation from a feasible start.
/// </summary>
public sealed class PreparedProblem
{
    internal const string Singular =
        "the covariance is not positive definite, or is within 1e-8 of singular";

    internal const string TooFar =
        "a bound lies more than 100,000 standard deviations beyond the mean, "
        + "which is past the sampler's precision";

    /// <summary>
    /// Under this, a conditional deviation has fewer than three digits in float32.
    /// </summary>
    internal const double LeastPivot = 1e-8;

    /// <summary>
    /// In deviations. The mass beyond such a bound lies within its reciprocal of it.
    /// </summary>
    internal const double FarthestBound = 1e5;

    /// <summary>A bound this far on the harmless side is no constraint.</summary>
    private const double IdleBound = -1e12;

    /// <summary>
    /// A direction gets a move of its own if its curvature is under this share of its coordinates'.
    /// Chosen for effective draws a second.
    /// </summary>
    private const double SlowDirection = 0.7;

    /// <summary>
    /// Hit-and-run takes a step a coordinate in each sweep, up to this many coordinate updates.
    /// </summary>
    private const int MostStepWork = 10_000;

    // A row gives up a sliver, so that a draw on its boundary in float32 is still inside in
    // float64: some float32 roundings, but no more than a thousandth of the start's slack.
    private const double Sliver = 3e-6;
    private const double MostSliverShare = 1e-3;

    /// <summary>A vector costs the same however few of its chains are wanted.</summary>
    private const int WidestVector = 16;

    private readonly TruncatedNormalProblem _free;
    private readonly double[] _origin;
    private readonly double[] _scale;
    private readonly Lazy<PolytopeProblem> _stubborn;

    internal PreparedProblem(
        TruncatedNormalProblem problem,
        SamplingOptions options,
        long seed,
        int index,
        CancellationToken cancellation
    )
    {
        Options = options;
        Dimension = problem.Mean.Length;
        Fixed = new FixedCoordinates(
            ProblemChecks.Complete(problem, options.DrawCount),
            cancellation
        );
        _free = Fixed.Rest;
        _scale = [.. _free.Covariance.Select((row, i) => Math.Sqrt(row[i]))];
        double[][] precision = Precision();

        double[] lower = Standardised(_free.Lower!);
        double[] upper = Standardised(_free.Upper!);
        HalfSpace[] rows = [.. Rows()];
        (double[] start, double[] curvature) = Centre(precision, lower, upper, rows, cancellation);
        _origin = [.. start.Select((x, i) => _free.Mean[i] + (x * _scale[i]))];

        double Floor(HalfSpace row)
        {
            double floor = row.Bound - row.Of(start);
            return floor + Math.Min(Sliver, -MostSliverShare * floor);
        }

        bool gibbs = options.Method == SamplingMethod.Gibbs;
        int randomSteps = gibbs ? 0 : Math.Min(FreeDimension, MostStepWork / FreeDimension);
        double[][] lines = [.. Lines(curvature, FreeDimension, onlySlow: gibbs)];
        PolytopeProblem Pack(double[][] moves) =>
            new(
                [.. start.Select(x => -x)],
                precision,
                Array.ConvertAll(rows, row => row.Weights),
                [.. lower.Select((bound, i) => bound - start[i]), .. rows.Select(Floor)],
                [
                    .. upper.Select((bound, i) => bound - start[i]),
                    .. rows.Select(_ => double.PositiveInfinity),
                ],
                moves,
                randomSteps
            )
            {
                Key = StreamKey.From(seed, (uint)index),
            };

        Kernel = Pack(lines);
        _stubborn = new(() =>
            gibbs && rows.Length > 0
                ? Pack([
                    .. lines,
                    .. EdgeLines.Of(precision, HalfSpaces(lower, upper, rows), start),
                ])
                : Kernel
        );
    }

    /// <summary>Those that it was prepared with.</summary>
    public SamplingOptions Options { get; }

    internal PolytopeProblem Kernel { get; }

    /// <summary>The same with costlier moves, for chains that did not mix.</summary>
    internal PolytopeProblem StubbornKernel => _stubborn.Value;

    internal FixedCoordinates Fixed { get; }

    /// <summary>Whether its bounds fix every coordinate.</summary>
    public bool IsConstant => Fixed.IsEverything;

    /// <summary>As given, with the fixed coordinates.</summary>
    public int Dimension { get; }

    internal int FreeDimension => _scale.Length;

    internal int Sweeps => (Options.DrawCount + Options.ChainCount - 1) / Options.ChainCount;

    /// <summary>Roughly the arithmetic operations of the whole run.</summary>
    public double Cost => CostOf(Kernel, Options.BurnIn + Sweeps);

    internal double CostOf(PolytopeProblem kernel, double sweeps) =>
        kernel.SweepCost * sweeps * Math.Max(Options.ChainCount, WidestVector);

    [MethodImpl(AggressiveInlining)]
    internal UserScale ScaleOf(int place) =>
        new(_origin[place], _scale[place], _free.Lower![place], _free.Upper![place]);

    private static HalfSpace[] HalfSpaces(double[] lower, double[] upper, HalfSpace[] rows) =>
        [
            .. lower.Select((bound, i) => new HalfSpace(i, [1], bound)),
            .. upper.Select((bound, i) => new HalfSpace(i, [-1], -bound)),
            .. rows,
        ];

    private static (double[] Start, double[] Curvature) Centre(
        double[][] precision,
        double[] lower,
        double[] upper,
        HalfSpace[] rows,
        CancellationToken cancellation
    )
    {
        HalfSpace[] all = HalfSpaces(lower, upper, rows);
        InvalidInputException.Require(all.All(half => half.Bound < FarthestBound), TooFar);
        HalfSpace[] active = Array.FindAll(all, half => half.Bound > IdleBound);
        return AnalyticCentre.Find(precision, active, cancellation)
            ?? throw new InvalidInputException(
                "the region is empty: no point lies strictly inside all the constraints"
            );
    }

    /// <summary>
    /// Directions conjugate under the curvature, and so roughly independent under the truncated
    /// law.
    /// </summary>
    private static IEnumerable<double[]> Lines(double[] curvature, int d, bool onlySlow)
    {
        double[] diagonal =
        [
            .. Enumerable.Range(0, d).Select(i => curvature[Whitening.Row(i) + i]),
        ];
        Whitening.Factor(curvature, d, 0);
        double[] inverse = Whitening.Invert(curvature, d);
        for (int k = 0; k < d; k++)
        {
            var line = new double[d];
            Array.Copy(inverse, Whitening.Row(k), line, 0, k + 1);
            double ownCurvature = line.Select((x, i) => x * x * diagonal[i]).Sum();
            if (!onlySlow || SlowDirection * ownCurvature > 1)
                yield return line;
        }
    }

    private double[] Standardised(double[] bounds) =>
        [.. bounds.Select((bound, i) => (bound - _free.Mean[i]) / _scale[i])];

    /// <summary>The inverse of the correlation matrix.</summary>
    private double[][] Precision()
    {
        int d = FreeDimension;
        var packed = new double[Whitening.Row(d)];
        for (int i = 0; i < d; i++)
        {
            for (int j = 0; j <= i; j++)
                packed[Whitening.Row(i) + j] = _free.Covariance[i][j] / _scale[i] / _scale[j];
        }

        InvalidInputException.Require(Whitening.Factor(packed, d, LeastPivot), Singular);
        return Whitening.Precision(Whitening.Invert(packed, d), d);
    }

    /// <summary>The rows of a, standardised and of unit length.</summary>
    private IEnumerable<HalfSpace> Rows()
    {
        foreach ((double[] row, double b) in (_free.A ?? []).Zip(_free.B ?? []))
        {
            double[] weights = [.. row.Select((a, i) => a * _scale[i])];
            double length = Math.Sqrt(Vectors.Dot(weights, weights));
            double bound = (b - Vectors.Dot(row, _free.Mean)) / length;
            InvalidInputException.Require(
                length > 0 || b <= 0,
                "the region is empty: a row of a is zero and its b is positive"
            );
            if (length > 0 && bound > IdleBound)
                yield return new HalfSpace(
                    0,
                    Array.ConvertAll(weights, weight => weight / length),
                    bound
                );
        }
    }
}
