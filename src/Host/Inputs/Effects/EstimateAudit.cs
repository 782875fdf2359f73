using GpuSelective.Host.Formats;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Effects;

/// <summary>
/// Checks what the columns' names suggest against their values, and mends the reading or warns.
/// </summary>
internal sealed class EstimateAudit(Header header, RunContext run)
{
    /// <summary>So many scores without a negative one among them have no signs.</summary>
    private const int LeastUnsigned = 20;

    private string Name => header.Table.Name;

    public EstimateReader Settle(EstimateReader reader)
    {
        reader = WithoutImplausibleP(reader);
        if (header.Overrides.Scale is { } scale)
            reader = reader with { IsRatio = scale == Scale.Ratio && reader.Estimate >= 0 };
        if (reader.Estimate >= 0)
            reader = SettleScale(reader);
        else
            WarnIfUnsigned(reader.Statistic);
        reader = SettleFreedom(reader);
        new RivalColumns(header, Check, run).Check(reader);
        return reader with { Description = Describe(reader) };
    }

    private EstimateReader WithoutImplausibleP(EstimateReader reader)
    {
        // As the main source they are refused at the first row that shows it.
        if (reader.Main == Spread.PValue)
            return reader;
        foreach (PColumn column in reader.P.Where(p => !p.IsPlausible))
            run.Warn(
                $"{Name}: {header.Quote(column.Index)} holds numbers "
                    + "that p-values cannot be, and is not used. "
                    + "--p-scale and --p-column say what it is"
            );
        return reader with { P = Array.FindAll(reader.P, p => p.IsPlausible) };
    }

    /// <summary>
    /// Compares the main source with the p-values or, without them, with the table's statistic.
    /// </summary>
    private PValueCheck? Check(EstimateReader reader)
    {
        PColumn? p = reader.P.FirstOrDefault(column => header.IsFilled(column.Index));
        bool byStatistic = p is null && reader.Statistic >= 0 && reader.Main < Spread.Statistic;
        if (reader.Main == Spread.PValue || (p is null && !byStatistic))
            return null;
        ScorePair Pair(string[] row)
        {
            double own = Math.Abs(header.Number(row, reader.Statistic));
            (double least, double most) = p?.ScoreRange(row[p.Index]) ?? (own, own);
            return new ScorePair(
                Math.Abs(reader.StatisticIn(column => header.Number(row, column))),
                least,
                most
            );
        }

        return PValueCheck.Of(header.Rows.Select(Pair), expectsT: p is not null && HasT(reader));
    }

    private bool HasT(EstimateReader reader) =>
        reader.Statistic >= 0
        && EstimateColumns.IsCalledT(header.Table.PlainColumns[reader.Statistic]);

    private EstimateReader SettleScale(EstimateReader reader)
    {
        double[] values = header.Values(reader.Estimate);
        string estimate = header.Quote(reader.Estimate);
        if (values.Any(value => value < 0))
            return reader;
        PValueCheck? check = reader.Main < Spread.Statistic ? Check(reader) : null;
        if (check is { Agrees: false })
            return Rivals(reader)
                .Where(rival => Check(rival) is { Agrees: true, Compared: > 0 })
                .Select(rival => Announce(rival, reader))
                .FirstOrDefault(reader);
        if (check is { Compared: > 0 } || header.Overrides.Scale is not null)
            return reader;

        if (!reader.IsRatio && ShowsRatios(reader))
            return Announce(reader with { IsRatio = true }, reader);
        if (!reader.IsRatio && RatioChecks.LookLikeRatios(values))
            run.Warn(
                $"{Name}: {estimate} is never negative and centres on 1, as odds ratios do, "
                    + "but is read as differences from 0. "
                    + "Settle it with --scale ratio or --scale linear"
            );
        if (reader.IsRatio && RatioChecks.AreOffCentre(values))
            run.Warn(
                $"{Name}: {estimate} is read as ratios, but does not centre on 1. "
                    + "Settle it with --scale ratio or --scale linear"
            );
        return reader;
    }

    /// <summary>Other readings of estimates that are never negative.</summary>
    private IEnumerable<EstimateReader> Rivals(EstimateReader reader)
    {
        bool open = header.Overrides.Scale is null;
        if (open)
            yield return reader with
            {
                IsRatio = !reader.IsRatio,
            };
        if (reader.Main == Spread.Error && (open || reader.IsRatio))
            yield return reader with
            {
                IsRatio = true,
                ErrorOfRatio = true,
            };
    }

    /// <summary>
    /// A negative statistic beside a positive estimate, or limits that are even on the log scale.
    /// </summary>
    private bool ShowsRatios(EstimateReader reader)
    {
        bool Opposed(string[] row) =>
            header.Number(row, reader.Statistic) < 0
            && header.Number(row, reader.Estimate) is > 0 and < 1;
        return header.Rows.Any(Opposed)
            || RatioChecks.HaveRatioLimits(
                header.Rows.Select(row =>
                    (
                        header.Number(row, reader.Estimate),
                        header.Number(row, reader.Lower),
                        header.Number(row, reader.Upper)
                    )
                )
            );
    }

    private EstimateReader Announce(EstimateReader chosen, EstimateReader named)
    {
        string estimate = header.Quote(chosen.Estimate);
        if (chosen.IsRatio && !named.IsRatio)
            run.Warn(
                $"{Name}: despite its name {estimate} holds odds ratios or other ratios, "
                    + "as the rest of each row shows. "
                    + "It is read so; --scale linear overrules that"
            );
        if (!chosen.IsRatio)
            run.Warn(
                $"{Name}: despite its name {estimate} does not hold ratios, "
                    + "as the rest of each row shows. "
                    + "It is read as it stands; --scale ratio overrules that"
            );
        if (chosen.ErrorOfRatio)
            run.Warn(
                $"{Name}: {header.Quote(chosen.Error)} holds the errors "
                    + "of the ratios and not of their logarithms, "
                    + "as the rest of each row shows. Each is divided by its ratio"
            );
        return chosen;
    }

    private EstimateReader SettleFreedom(EstimateReader reader)
    {
        if (header.Overrides.Freedom is { } given)
            return reader with
            {
                IsStudent = double.IsFinite(given),
                Freedom = given,
                P = reader.Main == Spread.PValue ? reader.P : [],
            };
        bool hasP = reader.P.Any(p => header.IsFilled(p.Index));
        if (header.WasNamed(Role.Freedom) || (HasT(reader) && !hasP))
            return WithFreedomColumn(reader);
        PValueCheck? check = Check(reader);
        if (check is null)
            return reader;
        if (
            hasP
            && reader.Main != Spread.Limits
            && (header.Format.Student || (check.IsStudent && check.Agrees))
        )
            return reader with { IsStudent = true, Freedom = check.Freedom };
        return check.Agrees ? reader : Disagree(reader, check, hasP);
    }

    private EstimateReader WithFreedomColumn(EstimateReader reader)
    {
        int column = header.Take(Role.Freedom);
        if (column >= 0)
            return reader with
            {
                IsStudent = true,
                FreedomColumn = column,
                P = reader.Main == Spread.PValue ? reader.P : [],
            };
        if (HasT(reader))
            run.Warn(
                $"{Name}: {header.Quote(reader.Statistic)} is read as a normal score, "
                    + "since nothing shows its degrees of freedom. "
                    + "With few samples that selects too much; give --df"
            );
        return reader;
    }

    private EstimateReader Disagree(EstimateReader reader, PValueCheck check, bool hasP)
    {
        string other = header.Quote(hasP ? reader.P[0].Index : reader.Statistic);
        string rows = $"in {check.Discordant:N0} of {Words.Counted(check.Compared, "row")} checked";

        // A p-value can only be one thing, and a column called a statistic many.
        if (
            reader.Main == Spread.Statistic
            && reader.Estimate >= 0
            && !header.WasNamed(Role.Statistic)
        )
        {
            InvalidInputException.Require(
                check.AreRelated,
                $"{Name}: {header.Quote(reader.Statistic)} and {other} are not tests of the same effects. "
                    + "Name the right one in --statistic-column or --p-column"
            );
            run.Warn(
                $"{Name}: {header.Quote(reader.Statistic)} does not agree "
                    + $"with {other} {rows}, so the p-values are used. "
                    + "--statistic-column overrules that"
            );
            return reader with { Main = Spread.PValue, Statistic = -1 };
        }

        string own =
            reader.Main == Spread.Statistic
                ? header.Quote(reader.Statistic)
                : "the estimate over its standard error";
        Role role = hasP ? Role.P : Role.Statistic;
        run.Warn(
            $"{Name}: {other} does not agree with {own} {rows}, and is not used. "
                + "It may be adjusted, one-sided or of another test. "
                + $"To go by it instead, name it in {role.Option()}"
        );
        return reader with
        {
            P = [],
            Statistic = reader.Main == Spread.Statistic ? reader.Statistic : -1,
        };
    }

    private void WarnIfUnsigned(int column)
    {
        double[] values = header.Values(column);
        if (values.Length >= LeastUnsigned && values.All(value => value >= 0))
            run.Warn(
                $"{Name}: {header.Quote(column)} is never negative. "
                    + "If it holds absolute values, the signs here mean nothing"
            );
    }

    private string Describe(EstimateReader reader)
    {
        string student = reader switch
        {
            { IsStudent: false } => "",
            { FreedomColumn: >= 0 } =>
                $", as t on the degrees of freedom in {header.Quote(reader.FreedomColumn)}",
            { P: [] } => $", as t on {reader.Freedom:G4} degrees of freedom",
            { Freedom: double.PositiveInfinity } =>
                $", as t whose tail areas are in {header.Quote(reader.P[0].Index)}",
            _ => $", as t on about {reader.Freedom:0.#} degrees of freedom, "
                + $"which {header.Quote(reader.P[0].Index)} reveals",
        };
        if (reader.Estimate < 0)
            return $"scores without estimates from {header.Quote(reader.Statistic)}{student}";

        List<string> sources = [];
        if (reader.Error >= 0)
            sources.Add($"from {header.Quote(reader.Error)}");
        if (reader.Lower >= 0)
            sources.Add(
                $"derived from the {100 * header.Overrides.LimitLevel:G4}% limits "
                    + $"{header.Quote(reader.Lower)} and {header.Quote(reader.Upper)}"
            );
        if (reader.Statistic >= 0)
            sources.Add($"derived from {header.Quote(reader.Statistic)}");
        foreach (PColumn p in reader.P)
            sources.Add(
                "derived from "
                    + $"{(p.IsLogarithm ? "the logarithms of p in " : "")}{header.Quote(p.Index)}"
            );
        string errors = string.Join(", or else ", sources);
        string estimates = reader.IsRatio ? "the logarithms of the ratios in" : "estimates from";
        return $"{estimates} {header.Quote(reader.Estimate)} and standard errors {errors}{student}";
    }
}
