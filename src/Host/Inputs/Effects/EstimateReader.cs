using GpuSelective.Host.Tables;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Inputs.Effects;

/// <summary>What a standard error can be taken from, best first.</summary>
internal enum Spread
{
    Error,
    Limits,
    Statistic,
    PValue,
}

/// <summary>
/// Reads an estimate, and its standard error from the first of its sources that is usable in the
/// row. A column is -1 where the table has none. Only the main source refuses a cell that is no
/// number.
/// </summary>
internal sealed record EstimateReader : IEffectReader
{
    /// <summary>A weaker score comes from a p-value that has all but rounded to 1.</summary>
    private const double LeastScoreFromP = 0.001;

    /// <summary>
    /// Limits that claim this much more than the p-value are those of a t, or were rounded.
    /// </summary>
    private const double MostLimitsClaim = 1.05;

    /// <summary>
    /// Under this, rounding alone can part the limits from the p-value by as much.
    /// </summary>
    private const double LeastOverruling = 1;

    public int Estimate { get; init; } = -1;

    public int Error { get; init; } = -1;

    public int Lower { get; init; } = -1;

    public int Upper { get; init; } = -1;

    public int Statistic { get; init; } = -1;

    public int FreedomColumn { get; init; } = -1;

    public PColumn[] P { get; init; } = [];

    public Spread Main { get; init; }

    public bool IsRatio { get; init; }

    /// <summary>Whether the estimates are the logarithms of ratios already.</summary>
    public bool IsLogRatio { get; init; }

    /// <summary>
    /// Whether the errors are those of the ratios themselves, as Stata prints them.
    /// </summary>
    public bool ErrorOfRatio { get; init; }

    /// <summary>
    /// Whether estimates over errors are t statistics, which p-values turn into normal scores.
    /// </summary>
    public bool IsStudent { get; init; }

    /// <summary>For a t in a row without a p-value or degrees of freedom of its own.</summary>
    public double Freedom { get; init; } = double.PositiveInfinity;

    /// <summary>The standard errors between the limits.</summary>
    public double LimitsWidth { get; init; }

    public string Description { get; init; } = "";

    public int Width => 2;

    public EffectKind Kind =>
        this switch
        {
            { Estimate: < 0 } => EffectKind.Score,
            { IsRatio: true } or { IsLogRatio: true } => EffectKind.Ratio,
            _ => EffectKind.Estimate,
        };

    /// <summary>
    /// The estimate over its error in a row of the preview, by the main source alone.
    /// </summary>
    public double StatisticIn(Func<int, double> number) =>
        Main switch
        {
            Spread.Error => Effect(number(Estimate)) / Stated(number(Error), number(Estimate)),
            Spread.Limits => Effect(number(Estimate)) / Between(number(Lower), number(Upper)),
            _ => number(Statistic),
        };

    [MethodImpl(AggressiveOptimization)]
    public bool Read(Rows row, Span<double> values)
    {
        if (Estimate < 0)
            return ReadScore(row, values);
        double raw = row.Number(Estimate);
        if (IsRatio && raw < 0)
            throw row.Error(
                Estimate,
                "a ratio cannot be negative. If these are logarithms, give --scale linear"
            );
        double error = Error < 0 ? double.NaN : Stated(Cell(row, Error, Spread.Error), raw);
        if (error < 0)
            throw row.Error(Error, "this makes the standard error negative");
        values[0] = Effect(raw);
        values[1] = error;
        return !(IsUsable(error) && !IsStudent) && Derive(row, values[0], ref values[1]);
    }

    private static bool IsUsable(double error) => error is > 0 and < double.PositiveInfinity;

    private double Effect(double value) => IsRatio ? Math.Log(value) : value;

    private double Stated(double error, double estimate) => ErrorOfRatio ? error / estimate : error;

    private double Between(double lower, double upper) =>
        (Effect(upper) - Effect(lower)) / LimitsWidth;

    [MethodImpl(AggressiveInlining)]
    private double Cell(Rows row, int column, Spread source)
    {
        if (column < 0)
            return double.NaN;
        if (source == Main)
            return row.Number(column);
        return row.TryNumber(column, out double value) ? value : double.NaN;
    }

    private bool ReadScore(Rows row, Span<double> values)
    {
        double statistic = row.Number(Statistic);
        bool bound = false;
        values[0] =
            IsStudent && !double.IsNaN(statistic)
                ? Math.CopySign(ScoreOfT(row, statistic, out bound), statistic)
                : statistic;
        values[1] = 1;
        return bound;
    }

    /// <summary>Replaces an error that is not usable, or that belongs to a t.</summary>
    [MethodImpl(AggressiveOptimization)]
    private bool Derive(Rows row, double estimate, ref double error)
    {
        bool bound = false;
        if (!IsUsable(error) && FromLimits(row) is var limited && IsUsable(limited))
        {
            error = limited;
            double byP = ScoreOfP(row, out bound);
            if (
                !bound
                && byP > LeastOverruling
                && Math.Abs(estimate / error) > MostLimitsClaim * byP
            )
                error = Scores.ErrorOf(estimate, byP);
            return false;
        }

        double score = IsUsable(error) ? estimate / error : Cell(row, Statistic, Spread.Statistic);
        if (IsStudent && IsUsable(error) && estimate == 0)
            return false;
        if (!double.IsFinite(score))
            score = ScoreOfP(row, out bound);
        else if (IsStudent)
            score = ScoreOfT(row, score, out bound);

        // With nothing to go on, an error of 0 stays for its status to tell of.
        double implied = Scores.ErrorOf(estimate, score);
        if (!double.IsNaN(implied) || double.IsInfinity(error))
            error = implied;
        return bound && !double.IsNaN(implied);
    }

    private double FromLimits(Rows row)
    {
        double error = Between(Cell(row, Lower, Spread.Limits), Cell(row, Upper, Spread.Limits));
        if (error < 0 && Main == Spread.Limits)
            throw row.Error(Lower, "this makes the standard error negative");
        return error;
    }

    /// <summary>
    /// The row's own p-value comes first, since rows may differ in their degrees of freedom.
    /// </summary>
    private double ScoreOfT(Rows row, double t, out bool bound)
    {
        double byP = ScoreOfP(row, out bound);
        if (!bound && byP > LeastScoreFromP)
            return byP;
        double own = FreedomColumn < 0 ? double.NaN : row.Number(FreedomColumn);
        if (own <= 0)
            throw row.Error(FreedomColumn, "degrees of freedom must be above 0");
        double freedom = double.IsNaN(own) ? Freedom : own;
        if (FreedomColumn >= 0 && double.IsNaN(own) && double.IsInfinity(freedom))
            return byP;
        bound = false;
        return Scores.OfT(t, freedom);
    }

    /// <summary>The first p-value that is more than a bound, or else a bound, or NaN.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double ScoreOfP(Rows row, out bool bound)
    {
        double best = double.NaN;
        bound = false;
        foreach (PColumn column in P)
        {
            double score = column.Score(
                row,
                strict: (Main == Spread.PValue || IsStudent) && column == P[0],
                out bool onlyBound
            );
            if (double.IsNaN(score))
                continue;
            best = score;
            bound = onlyBound;
            if (!bound)
                break;
        }

        return best;
    }
}
