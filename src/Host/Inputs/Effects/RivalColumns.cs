using System.Text.RegularExpressions;
using GpuSelective.Host.Formats;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Effects;

/// <summary>
/// In a table of no known format, looks at the columns that could have had a role and did not get it.
/// One that repeats the chosen numbers does not matter. Another is refused, unless the table's p-values
/// or statistics bear out the choice and not the rival.
/// </summary>
/// <param name="header">With the reader's columns taken.</param>
/// <param name="agreement">How a reading agrees with the rest of each row, where that can be told.</param>
/// <param name="run">Where to warn.</param>
internal sealed partial class RivalColumns(
    Header header,
    Func<EstimateReader, PValueCheck?> agreement,
    RunContext run
)
{
    /// <summary>The same number, printed to fewer digits.</summary>
    private const double Rounding = 0.02;

    private const double LeastSameShare = 0.9;

    /// <summary>On more degrees of freedom, a t of 5 is within 6% of its normal score.</summary>
    private const double FewFreedoms = 100;

    public void Check(EstimateReader reader)
    {
        if (header.IsKnown || header.WasNamed(Role.Estimate))
            return;
        if (reader.Estimate >= 0)
        {
            Compare(Role.Estimate, reader, reader.Estimate, c =>
                reader with
                {
                    Estimate = c,
                    IsRatio = false,
                }
            );
            Compare(Role.Ratio, reader, reader.Estimate, c =>
                reader with
                {
                    Estimate = c,
                    IsRatio = true,
                }
            );
        }

        if (reader.Main == Spread.Error)
            Compare(Role.Error, reader, reader.Error, c => reader with { Error = c });
        if (reader.Main == Spread.Limits)
        {
            Compare(Role.Lower, reader, reader.Lower, c => reader with { Lower = c });
            Compare(Role.Upper, reader, reader.Upper, c => reader with { Upper = c });
        }

        if (reader.Main == Spread.Statistic && reader.Estimate < 0)
            Compare(Role.Statistic, reader, reader.Statistic, c => reader with { Statistic = c });
        if (reader.Main == Spread.PValue || (reader.IsStudent && reader.P.Length > 0))
            CompareP(reader);
        if (reader.Main == Spread.PValue)
            RefuseOtherScores(reader);
        WarnOfOtherEstimates(reader);
        RefuseUnseenT(reader);
    }

    [GeneratedRegex(@"(^|[^a-z])(se|std_?err(or)?)($|[^a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex ErrorName();

    [GeneratedRegex(@"(^|[^a-z])p($|[^a-z])|p.?val", RegexOptions.IgnoreCase)]
    private static partial Regex PName();

    [GeneratedRegex("adj|fdr|bonf|corr|perm|emp|het|hwe|log", RegexOptions.IgnoreCase)]
    private static partial Regex OtherPName();

    private IEnumerable<int> FreeNumbers(IEnumerable<int> columns) =>
        columns.Where(column =>
            header.IsFree(column) && !header.HoldsText(column) && header.Values(column).Length > 0
        );

    private IEnumerable<int> FreeNumbers(Regex name) =>
        FreeNumbers(
            Enumerable
                .Range(0, header.Table.Columns.Length)
                .Where(column => name.IsMatch(header.Table.Columns[column]))
        );

    private void Compare(
        Role role,
        EstimateReader reader,
        int chosen,
        Func<int, EstimateReader> with
    )
    {
        if (header.WasNamed(role))
            return;
        foreach (int rival in FreeNumbers(header.Candidates(role)))
        {
            bool signedRatio = role == Role.Ratio && header.Values(rival).Any(value => value < 0);
            if (signedRatio || Repeats(chosen, rival, role.Family() == Role.Estimate))
                continue;
            bool refuted =
                (
                    role.Family() == Role.Estimate
                    && reader.Statistic >= 0
                    && !EstimateColumns.SharesSign(
                        header,
                        reader.Statistic,
                        rival,
                        role == Role.Ratio ? 1 : 0
                    )
                )
                || (
                    agreement(reader) is { Agrees: true, Compared: > 0 }
                    && agreement(with(rival)) is { Agrees: false }
                );
            if (!refuted)
                throw Undecided(role, chosen, rival);
            run.Info(
                $"{header.Table.Name}: {header.Quote(rival)} could hold the {role.Family().Noun()} too, but "
                    + $"only {header.Quote(chosen)} agrees with the rest of each row. "
                    + $"{role.Family().Option()} overrules that"
            );
        }
    }

    private void CompareP(EstimateReader reader)
    {
        if (header.WasNamed(Role.P))
            return;
        PColumn chosen = reader.P[0];
        IEnumerable<PColumn> rivals =
            from role in (Role[])[Role.P, Role.LogP]
            from column in FreeNumbers(header.Candidates(role))
            select new PColumn(header, column, role);
        foreach (PColumn rival in reader.P.Skip(1).Concat(rivals).Where(p => p.IsPlausible))
        {
            bool same = Mostly(row =>
            {
                (double least, double most) = chosen.ScoreRange(row[chosen.Index]);
                (double from, double to) = rival.ScoreRange(row[rival.Index]);
                return double.IsNaN(least + from)
                    ? null
                    : from <= most + Rounding && to >= least - Rounding;
            });
            if (!same && reader.Main == Spread.PValue)
                throw Undecided(Role.P, chosen.Index, rival.Index);
            if (!same)
                run.Warn(
                    $"{header.Table.Name}: the p-values are taken from {header.Quote(chosen.Index)}, but "
                        + $"{header.Quote(rival.Index)} has others. Settle it with --p-column"
                );
        }
    }

    /// <summary>A z that has neither the estimates' signs nor the p-values' sizes is another result.</summary>
    private void RefuseOtherScores(EstimateReader reader)
    {
        bool isPlace = header.Called("x").Any() && header.Called("y").Any();
        foreach (int score in FreeNumbers(isPlace ? [] : header.Called("z|z_stat|z_score|z_value")))
        {
            if (
                !header.WasNamed(Role.P)
                && !header.WasNamed(Role.Statistic)
                && agreement(reader with { Main = Spread.Statistic, Statistic = score })
                    is { AreRelated: false }
            )
                throw new InvalidInputException(
                    $"{header.Table.Name}: {header.Quote(score)} is not a test of {header.Quote(reader.Estimate)}. "
                        + "Give --estimate-column none to analyse it, or --statistic-column none to pass it over"
                );
        }
    }

    /// <summary>An estimate may also be repeated as its ratio.</summary>
    private bool Repeats(int chosen, int rival, bool isEstimate)
    {
        bool Under(Func<double, double> change) =>
            Mostly(row =>
            {
                double one = change(header.Number(row, chosen));
                double other = header.Number(row, rival);
                double printed = Printed.Parse(row[rival], header.Table.Layout.Point) is { } text
                    ? text.Rounding * Math.Pow(10, text.Exponent)
                    : 0;
                return double.IsFinite(header.Number(row, chosen) + other)
                    ? Math.Abs(one - other) <= (Rounding * Math.Abs(one)) + printed
                    : null;
            });
        return Under(value => value) || (isEstimate && (Under(Math.Exp) || Under(Math.Log)));
    }

    /// <summary>Over the first rows in which it can be told.</summary>
    private bool Mostly(Func<string[], bool?> holds)
    {
        const int MostRows = 200;
        bool[] answers = [.. header.Rows.Select(holds).OfType<bool>().Take(MostRows)];
        return answers.Count(true) >= LeastSameShare * answers.Length;
    }

    private InvalidInputException Undecided(Role role, int chosen, int rival) =>
        new(
            $"{header.Table.Name}: {header.Quote(chosen)} and {header.Quote(rival)} could each hold "
                + $"the {role.Family().Noun()}, and they differ. Name one in {role.Family().Option()}"
        );

    /// <summary>Whatever an estimate is called, its error gives it away.</summary>
    private void WarnOfOtherEstimates(EstimateReader reader)
    {
        string[] errors =
        [
            .. FreeNumbers(ErrorName())
                .Except(header.Candidates(Role.Error))
                .Select(column => header.Table.Columns[column]),
        ];
        if (errors.Length > 0 && !header.WasNamed(Role.Error))
            run.Warn(
                $"{header.Table.Name}: {header.Quote(reader.Estimate < 0 ? reader.Statistic : reader.Estimate)} is analysed, "
                    + $"but {Words.List(errors)} may belong to another estimate. "
                    + "Settle it with --estimate-column and --se-column"
            );
    }

    private void RefuseUnseenT(EstimateReader reader)
    {
        if (
            reader.P.Length > 0
            || reader.IsStudent
            || header.WasNamed(Role.P)
            || header.Overrides.Freedom is not null
        )
            return;
        foreach (int column in FreeNumbers(PName()))
        {
            var p = new PColumn(header, column, Role.P);
            if (
                p.IsPlausible
                && !OtherPName().IsMatch(header.Table.Columns[column])
                && agreement(reader with { P = [p] })
                    is { Freedom: < FewFreedoms, Agrees: true } check
            )
                throw new InvalidInputException(
                    $"{header.Table.Name}: {header.Quote(column)} holds what look like the p-values of a t on "
                        + $"about {check.Freedom:0} degrees of freedom, which as a normal score would select "
                        + "too much. If so, name it in --p-column; if not, give --p-column none"
                );
        }
    }
}
