using GpuSelective.Stats.Signs;
using MathNet.Numerics.Optimization;
using MathNet.Numerics.Statistics;

namespace GpuSelective.Host.Inputs.Effects;

/// <summary>A row's |estimate / error|, and the scores that its printed p-value allows.</summary>
internal readonly record struct ScorePair(double Statistic, double Least, double Most)
{
    public double Middle => (Least + Most) / 2;

    /// <summary>How far outside the allowed scores the statistic falls, if it is a t.</summary>
    public double Miss(double freedom)
    {
        double score = Scores.OfT(Statistic, freedom);
        return Math.Abs(score - Math.Clamp(score, Least, Most));
    }
}

/// <summary>
/// Whether a table's p-values are those of its estimates over their errors, as normal scores or as
/// t statistics. A t makes p larger than the normal does, by more the larger it is, which reveals
/// its degrees of freedom.
/// </summary>
/// <param name="Freedom">Infinite for normal scores.</param>
/// <param name="Compared">The rows strong enough to tell.</param>
/// <param name="Discordant">Those of them that plainly differ, even under that freedom.</param>
internal sealed record PValueCheck(double Freedom, int Compared, int Discordant)
{
    /// <summary>
    /// Past this, a t of 5.5 and its score differ by under 0.4%, and the errors stand.
    /// </summary>
    public const double MostFreedom = 2000;

    /// <summary>The fit takes about 25 passes over this many rows.</summary>
    private const int MostRows = 300;

    /// <summary>Weaker rows are mostly the rounding of their estimates.</summary>
    private const double LeastScore = 1;

    // What honest tables differ by: rounding, and score, likelihood-ratio or saddlepoint tests
    // beside Wald errors.
    private const double RelativeSlack = 0.15;
    private const double AbsoluteSlack = 0.1;
    private const double MostDiscordantShare = 0.25;

    // One or two rows fit some t whatever they are. A few must fit one closely. Many need only fit
    // much better than the normal, since their freedoms may differ.
    private const int FewRows = 3;
    private const int ManyRows = 20;
    private const double MissLeftByFew = 0.2;
    private const double MissLeftByMany = 0.5;

    /// <summary>The rounding of estimates and errors printed to four digits.</summary>
    private const double NegligibleMiss = 2e-4;

    /// <summary>
    /// Whether the two rise together, as any two tests of the same effects do. It holds of a few rows.
    /// </summary>
    public bool AreRelated { get; private init; }

    public bool IsStudent => double.IsFinite(Freedom);

    public bool Agrees => Discordant <= MostDiscordantShare * Compared;

    /// <param name="pairs">The first rows of the table.</param>
    /// <param name="expectsT">
    /// Whether the table calls its statistic t, so that one row can show it.
    /// </param>
    public static PValueCheck Of(IEnumerable<ScorePair> pairs, bool expectsT)
    {
        IEnumerable<ScorePair> known = pairs.Where(pair =>
            double.IsFinite(pair.Statistic + pair.Middle)
        );
        ScorePair[] rows =
        [
            .. known
                .Where(pair => Math.Max(pair.Statistic, pair.Middle) > LeastScore)
                .Take(MostRows),
        ];
        double freedom = FitFreedom(rows, expectsT);
        bool Differs(ScorePair row) =>
            row.Miss(freedom) > AbsoluteSlack + (RelativeSlack * row.Middle);
        var check = new PValueCheck(freedom, rows.Length, rows.Count(Differs));
        return check with { AreRelated = check.Agrees || RiseTogether([.. known.Take(MostRows)]) };
    }

    private static bool RiseTogether(ScorePair[] rows) =>
        rows.Length < ManyRows
        || Correlation.Spearman(rows.Select(row => row.Statistic), rows.Select(row => row.Middle))
            > 0.5;

    private static double FitFreedom(ScorePair[] rows, bool expectsT)
    {
        double Miss(double freedom) => rows.Sum(row => row.Miss(freedom));
        double normalMiss = Miss(double.PositiveInfinity);
        bool enough = expectsT || rows.DistinctBy(row => row.Statistic).Count() >= FewRows;
        if (!enough || normalMiss <= NegligibleMiss * rows.Sum(row => row.Middle))
            return double.PositiveInfinity;

        // Each row's miss falls and then rises with the freedom, and their sum all but does.
        double freedom = Math.Exp(
            Minimise(log => Miss(Math.Exp(log)), 0, Math.Log(10 * MostFreedom))
        );
        double allowed = expectsT || rows.Length >= ManyRows ? MissLeftByMany : MissLeftByFew;
        bool fits = freedom < MostFreedom && Miss(freedom) < allowed * normalMiss;
        return fits ? freedom : double.PositiveInfinity;
    }

    private static double Minimise(Func<double, double> cost, double low, double high)
    {
        // The freedom to a hundredth of a percent.
        const double Tolerance = 1e-4;

        // The library widens a bracket whose ends are not the worst, so these ends are made so.
        double Bounded(double x) => x <= low || x >= high ? double.MaxValue : cost(x);
        return GoldenSectionMinimizer
            .Minimum(ObjectiveFunction.ScalarValue(Bounded), low, high, Tolerance)
            .MinimizingPoint;
    }
}
