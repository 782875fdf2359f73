using GpuSelective.Kernels.Samplers;
using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Sampling;

namespace GpuSelective.Stats.Conditional;

/// <summary>
/// Estimates chances of selection from Gibbs chains, 32 at each knot. Scaling the inside slacks by
/// the budget u fixes the region of integration, so with p inside variables
/// d log h / du = p / u - E[(y - m)' C⁻¹ (y_inside / u - m₁)]. The chains' first and second moments
/// give that expectation, and integrating it over the knots gives log h up to a constant.
/// </summary>
internal sealed class GibbsWeightEstimator : IWeightEstimator
{
    /// <summary>A knot's chains are split into this many sets, whose spread gives the error.</summary>
    private const int Replicates = 4;

    /// <summary>A chain starts this many deviations inside its bounds.</summary>
    private const double Clearance = 0.5;

    /// <summary>
    /// The sweeps kept at each effort. Half as many again come first, and are dropped.
    /// </summary>
    private static readonly int[] s_sweeps = [100, 200, 400, 1600];

    public string Sentence => "The chance of selection was computed from Gibbs chains.";

    /// <summary>One region is a thousand chains already.</summary>
    public int RegionsInBatch(bool wide) => wide ? 128 : 1;

    public Execution Route(IReadOnlyList<int> lengths, Execution execution)
    {
        const double Chains = WeightRequest.FirstKnots * ChainGroup.Size;

        // A region has a variable more than its sites, two lines for each, and one row.
        double Sweep(int sites) => PolytopeProblem.GibbsCost(sites + 1, lines: 2 * sites, rows: 1);
        return execution.Route<PolytopeKernel>(
            Chains * s_sweeps[0] * lengths.Sum(Sweep),
            Chains * lengths.Count
        );
    }

    public WeightEstimate[] Estimate(IReadOnlyList<WeightRequest> requests, Execution execution)
    {
        Knot[][] knots = [.. requests.Select(Prepare)];
        ChainGroup[] groups = ChainRunner.Run(
            [.. knots.SelectMany(own => own.Select((knot, k) => knot.Chains(k)))],
            execution
        );

        var estimates = new WeightEstimate[knots.Length];
        int first = 0;
        for (int r = 0; r < knots.Length; r++)
        {
            ChainGroup[] own = groups[first..(first + knots[r].Length)];
            first += own.Length;
            estimates[r] = new WeightEstimate([
                .. Enumerable
                    .Range(0, Replicates)
                    .Select(replicate => Integrate(knots[r], own, replicate)),
            ]);
        }

        return estimates;
    }

    private static Knot[] Prepare(WeightRequest request)
    {
        SliceProblem slice = request.Slice;
        double[][] precision = Whitening.Precision(slice.Whitening, slice.Count);
        double[][] axes = Whitening.Columns(
            Whitening.Invert(slice.Whitening, slice.Count),
            slice.Count
        );
        double[][] lines = [.. axes, .. Exchanges(slice)];
        return Array.ConvertAll(request.Knots, budget => new Knot(
            request,
            budget,
            precision,
            lines
        ));
    }

    /// <summary>
    /// Lines that pass budget between neighbours. Without them chains crawl once the budget is
    /// spent.
    /// </summary>
    private static IEnumerable<double[]> Exchanges(SliceProblem slice)
    {
        for (int i = 1; i < slice.Count && slice.Share[i] > 0; i++)
        {
            var line = new double[slice.Count];
            line[i] = 1 / slice.Share[i];
            line[i - 1] = -1 / slice.Share[i - 1];
            yield return line;
        }
    }

    /// <summary>
    /// Trapezoids for the score, less the part of p / u that remains near the floor, which is
    /// integrated exactly.
    /// </summary>
    private static float[] Integrate(Knot[] knots, ChainGroup[] groups, int replicate)
    {
        var logH = new float[knots.Length];
        double integral = 0;
        double previous = 0;
        for (int k = 0; k < knots.Length; k++)
        {
            double u = knots[k].Budget;
            int inside = knots[k].Inside;
            double smooth = knots[k].Score(groups[k], replicate) - (inside / (u * (1 + u)));
            if (k > 0)
                integral += (smooth + previous) / 2 * (u - knots[k - 1].Budget);
            logH[k] = (float)(integral + (inside * Math.Log(u / (1 + u))));
            previous = smooth;
        }

        return logH;
    }

    /// <summary>
    /// The chains at one budget. They move x = y - start, for a start that is feasible.
    /// </summary>
    private sealed class Knot
    {
        private readonly SliceProblem _slice;
        private readonly double[][] _precision;
        private readonly double[] _mean;
        private readonly double[] _start;
        private readonly PolytopeProblem _problem;
        private readonly int _sweeps;

        public Knot(WeightRequest request, double budget, double[][] precision, double[][] lines)
        {
            _slice = request.Slice;
            _precision = precision;
            _sweeps = s_sweeps[request.Effort];
            Budget = budget;
            Inside = _slice.Share.Count(share => share > 0);
            _mean = [.. _slice.Mean.Select((mean, i) => mean + (budget * _slice.Slope[i]))];
            _start = [.. _mean.Select(Start)];

            double[][] rows = Inside > 0 ? [_slice.Share] : [];
            double[] lower =
            [
                .. _start.Select(start => -start),
                .. rows.Select(_ => double.NegativeInfinity),
            ];
            double[] upper =
            [
                .. _start.Select(_ => double.PositiveInfinity),
                .. rows.Select(row => budget - Vectors.Dot(row, _start)),
            ];
            double[] centre = [.. _mean.Zip(_start, (mean, start) => mean - start)];
            _problem = new PolytopeProblem(centre, precision, rows, lower, upper, lines)
            {
                Moments = true,
                Key = request.Key,
            };
        }

        public double Budget { get; }

        public int Inside { get; }

        public ChainPlan Chains(int knot) =>
            new(_problem, knot * ChainGroup.Size, ChainGroup.Size, _sweeps / 2, _sweeps);

        /// <summary>
        /// d log h / du. Here y - m = x + offset, and the scaled velocity is x rate + drift.
        /// </summary>
        public double Score(ChainGroup group, int replicate)
        {
            const int Share = ChainGroup.Size / Replicates;
            double Mean(Span<float> sums) =>
                sums.Slice(replicate * Share, Share).ToArray().Average() / _sweeps;

            double[] x =
            [
                .. Enumerable.Range(0, _slice.Count).Select(i => Mean(_problem.Sums(group, i))),
            ];
            double score = Inside / Budget;
            for (int i = 0; i < x.Length; i++)
            {
                double offset = _start[i] - _mean[i];
                for (int j = 0; j < x.Length; j++)
                {
                    double rate = j < Inside ? 1 / Budget : 0;
                    double drift = (_start[j] * rate) - _slice.Slope[j];
                    double product = Mean(
                        _problem.ProductSums(group, Math.Max(i, j), Math.Min(i, j))
                    );
                    score -=
                        _precision[i][j]
                        * ((rate * (product + (offset * x[j]))) + (drift * (x[i] + offset)));
                }
            }

            return score;
        }

        private double Start(double mean, int i)
        {
            if (i >= Inside)
                return Math.Max(mean, Clearance);

            // An equal share of the budget, with one left for the site that was dropped.
            double allowance = Budget / _slice.Share[i] / (Inside + 1);
            return Math.Min(Math.Max(mean, 0) + Clearance, allowance);
        }
    }
}
