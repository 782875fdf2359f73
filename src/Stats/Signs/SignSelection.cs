using GpuSelective.Stats.Inference;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Signs;

/// <summary>
/// The selective procedure: R is the largest r for which r items' intervals at level r q / m settle
/// their signs, and those R are reported at that level. Since an item settles from some least α on,
/// this is a step-up on those α.
/// </summary>
internal static class SignSelection
{
    // Items in one parallel task, which then takes about a millisecond.
    private const int RanksInTask = 1 << 16;
    private const int LimitsInTask = 1 << 12;

    /// <summary>Keeps an item exactly on the cut from falling short of it by rounding.</summary>
    private const double Nudge = 1e-10;

    /// <param name="results">Its Z is NaN for an item that is not tested.</param>
    /// <param name="q">The rate.</param>
    /// <param name="execution">The threads.</param>
    public static void Run(SignResults results, double q, Execution execution)
    {
        SignOptions options = results.Options;
        double delta = results.LeastEffect;
        byte[] untested =
        [
            .. Enum.GetValues<SignStatus>()
                .Where(s => s >= SignStatus.Missing)
                .Select(s => (byte)s),
        ];
        results.Tested = results.Count - results.Statuses.AsSpan().CountAny(untested);
        if (results.Tested == 0)
            return;
        long tested = options.Tested ?? results.Tested;
        InvalidInputException.Require(
            tested >= results.Tested,
            FormattableString.Invariant(
                $"the number tested is given as {tested:N0}, but there are {results.Tested:N0} items with a test"
            )
        );
        double step = Multiplicity.Cut(options.Correction, q, 1, tested);
        FindLeastRanks(results, options, step, delta, execution);
        results.Chosen = StepUp(results.Slots);
        if (results.Selected == 0)
            return;

        double level = step * results.Selected;
        if (options.Interval == SignInterval.Conditional)
        {
            results.Alpha = q;
            var given = new ConditionalInterval(
                Normal.UpperQuantile(level),
                q,
                options.Lambda ?? double.PositiveInfinity
            );
            SetLimits(results, (size, _) => given.At(size), double.NegativeInfinity, execution);
        }
        else
        {
            results.Alpha = level;
            var marginal = new MarginalInterval(options.Interval, level, options.Psi);
            SetLimits(
                results,
                (size, error) => marginal.At(size + Nudge, delta / error),
                delta,
                execution
            );
        }
    }

    /// <summary>
    /// Puts in each slot the least r at which the item settles, or zero if it never does.
    /// </summary>
    private static void FindLeastRanks(
        SignResults results,
        SignOptions options,
        double step,
        double delta,
        Execution execution
    )
    {
        double[] z = results.Z;
        double[] errors = results.Errors;
        int[] ranks = results.Slots;
        int tested = results.Tested;

        // No interval settles a sign before the one-sided test does, which spares most tail areas.
        double least = Normal.UpperQuantile(step * tested);

        [MethodImpl(AggressiveOptimization)]
        void Rank(int from, int to)
        {
            for (int i = from; i < to; i++)
            {
                double size = Math.Abs(z[i]);
                if (!(size >= least))
                    continue;
                double alpha = MarginalInterval.LeastAlpha(
                    options.Interval,
                    options.Psi,
                    size,
                    delta / errors[i]
                );
                double rank = Math.Ceiling(alpha / step);
                if (rank <= tested)
                    ranks[i] = Math.Max((int)rank, 1);
            }
        }

        execution.ForRanges(z.Length, RanksInTask, Rank);
    }

    /// <summary>
    /// Finds R by counting, without a sort, and turns each item's least rank into its slot.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static int[] StepUp(int[] ranks)
    {
        int candidates = ranks.Length - ranks.AsSpan().Count(0);
        var counts = new int[candidates + 1];
        foreach (int rank in ranks)
        {
            if (rank > 0 && rank <= candidates)
                counts[rank]++;
        }

        int selected = 0;
        int settled = 0;
        for (int r = 1; r <= candidates; r++)
        {
            settled += counts[r];
            if (settled >= r)
                selected = r;
        }

        var chosen = new int[selected];
        int slot = 0;
        for (int i = 0; i < ranks.Length; i++)
        {
            bool taken = ranks[i] > 0 && ranks[i] <= selected;
            if (taken)
                chosen[slot++] = i;
            ranks[i] = taken ? slot : 0;
        }

        return chosen;
    }

    /// <param name="results">Gets the limits of its chosen items.</param>
    /// <param name="interval">
    /// From |z| and the standard error to limits in units of that error.
    /// </param>
    /// <param name="floor">What rounding must not take the limit nearer zero below.</param>
    /// <param name="execution">The threads.</param>
    private static void SetLimits(
        SignResults results,
        Func<double, double, (double Lower, double Upper)> interval,
        double floor,
        Execution execution
    )
    {
        results.Limits = new (double, double)[results.Selected];
        execution.ForRanges(results.Selected, LimitsInTask, (from, to) =>
        {
            for (int slot = from; slot < to; slot++)
            {
                double z = results.Z[results.Chosen[slot]];
                double error = results.Errors[results.Chosen[slot]];
                var standard = interval(Math.Abs(z), error);
                double near = Math.Max(standard.Lower * error, floor);
                double far = standard.Upper * error;
                results.Limits[slot] = z > 0 ? (near, far) : (-far, -near);
            }
        });
    }
}
