using System.Text.RegularExpressions;
using GpuSelective.Host.Formats;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Inputs.Effects;

/// <summary>
/// Finds the columns of an estimate and of all that its error could come from, by their names.
/// </summary>
internal sealed partial class EstimateColumns(Header header)
{
    /// <summary>A statistic has its estimate's sign. Rounding to zero excuses a few.</summary>
    private const double LeastSameSign = 0.9;

    private static readonly Role[] s_spreads =
    [
        Role.Error,
        Role.Lower,
        Role.Upper,
        Role.Statistic,
        Role.P,
    ];

    private string _prefix = "";
    private string _suffix = "";

    /// <summary>
    /// A column called like a statistic whose values show that it is none, for a message.
    /// </summary>
    public int Refuted { get; private set; } = -1;

    /// <summary>Whether a statistic's name says that it is a t.</summary>
    public static bool IsCalledT(string plain) =>
        plain is "t" or "tstat" or "tvalue" or "tstatistic" or "torfstat";

    /// <summary>
    /// Null if there is neither an estimate with a source of its error, nor a score.
    /// </summary>
    public EstimateReader? Find()
    {
        int[] ratios = [.. header.Candidates(Role.Ratio)];
        int estimate = header
            .Candidates(Role.Estimate)
            .Concat(ratios)
            .OrderByDescending(header.IsFilled)
            .FirstOrDefault(-1);
        bool ratio =
            ratios.Contains(estimate)
            || (estimate >= 0 && header.WasNamed(Role.Estimate) && IsCalledRatio(estimate));
        header.Assign(estimate, ratio ? Role.Ratio : Role.Estimate);
        if (estimate >= 0 && header.WasNamed(Role.Estimate))
            FindAffixes(header.Table.PlainColumns[estimate]);

        var reader = new EstimateReader
        {
            Estimate = estimate,
            IsRatio = ratio,
            IsLogRatio = header.Format.LogsOfRatios && !header.WasNamed(Role.Estimate),
            Error = estimate < 0 ? -1 : Source(Role.Error),
            Lower = estimate < 0 ? -1 : Source(Role.Lower),
            Upper = estimate < 0 ? -1 : Source(Role.Upper),
            Statistic = Sources(Role.Statistic)
                .FirstOrDefault(column => IsStatistic(column, estimate), -1),
            P = [.. PColumns(Role.LogP), .. PColumns(Role.P)],
            LimitsWidth = 2 * Scores.OfP(1 - header.Overrides.LimitLevel),
        };
        if (reader.Lower < 0 || reader.Upper < 0)
            reader = reader with { Lower = -1, Upper = -1 };
        if (estimate < 0 && reader.Statistic < 0)
            return null;
        return MainSource(reader) is { } main ? Claim(reader with { Main = main }) : null;
    }

    [GeneratedRegex(@"(^|[^A-Za-z])(OR|HR|RR|or|hr|rr)($|[^a-z])|(?i:odds|hazard|ratio|exp\()")]
    private static partial Regex RatioName();

    [GeneratedRegex(@"log|(^|[^a-z])ln|beta", RegexOptions.IgnoreCase)]
    private static partial Regex LogarithmName();

    /// <summary>
    /// A usual name of a ratio stands. An unusual one, such as OR_meta, must have positive values.
    /// </summary>
    private bool IsCalledRatio(int column)
    {
        if (
            header
                .Called(EffectFormats.All.Other[Role.Ratio])
                .Concat(header.Called(header.Format[Role.Ratio]))
                .Contains(column)
        )
            return true;
        string name = header.Table.Columns[column];
        return RatioName().IsMatch(name)
            && !LogarithmName().IsMatch(name)
            && header.Values(column).All(value => value >= 0);
    }

    /// <summary>The error of replication_beta is replication_se, not se.</summary>
    private void FindAffixes(string name)
    {
        Format usual = EffectFormats.All.Other;
        foreach (
            string word in Format
                .Alternatives($"{usual[Role.Estimate]}|{usual[Role.Ratio]}")
                .Select(Words.Plain)
        )
        {
            int at = name.IndexOf(word, StringComparison.Ordinal);
            if (at < 0 || name == word)
                continue;
            string prefix = name[..at];
            string suffix = name[(at + word.Length)..];
            if (
                !s_spreads.Any(role =>
                    header.Called(usual[role], prefix, suffix).Any(header.IsFree)
                )
            )
                continue;
            _prefix = prefix;
            _suffix = suffix;
            return;
        }
    }

    /// <summary>
    /// Naming one source rules out those not named, but for p-values, which check the others.
    /// </summary>
    private IEnumerable<int> Sources(Role role)
    {
        if (header.WasNamed(role))
            return header.Candidates(role);
        if (
            role.Family() != Role.P
            && s_spreads.Any(other => IsChosen(other) && !IsPair(role, other))
        )
            return [];
        IEnumerable<int> columns =
            _prefix + _suffix == ""
                ? header.Candidates(role)
                : header
                    .Called(EffectFormats.All.Other[role], _prefix, _suffix)
                    .Where(header.IsFree);
        return columns.OrderByDescending(header.IsFilled);
    }

    private static bool IsPair(Role one, Role other) =>
        one is Role.Lower or Role.Upper && other is Role.Lower or Role.Upper;

    private bool IsChosen(Role role) => header.WasNamed(role) && header.Candidates(role).Any();

    private int Source(Role role) => Sources(role).FirstOrDefault(-1);

    private IEnumerable<PColumn> PColumns(Role role) =>
        Sources(role).Take(1).Select(column => new PColumn(header, column, role));

    private bool IsStatistic(int column, int estimate)
    {
        if (header.WasNamed(Role.Statistic))
            return true;
        string name = header.Table.PlainColumns[column];
        if (name == "z" && header.Called("x").Any() && header.Called("y").Any())
            return false;

        // Alone, a column called stat could be a chi-square or an F.
        bool fits =
            estimate < 0
                ? name is not ("stat" or "statistic")
                : SharesSign(header, column, estimate, 0)
                    || SharesSign(header, column, estimate, 1);
        if (!fits)
            Refuted = column;
        return fits;
    }

    /// <summary>
    /// Whether a statistic is positive where the estimate is above this, which is 1 for a ratio.
    /// </summary>
    public static bool SharesSign(Header header, int statistic, int estimate, double neutral)
    {
        double[] products =
        [
            .. header.Rows.Select(row =>
                header.Number(row, statistic) * (header.Number(row, estimate) - neutral)
            ),
        ];
        int same = products.Count(product => product > 0);
        return same >= LeastSameSign * (same + products.Count(product => product < 0));
    }

    /// <summary>
    /// The best source that holds numbers in the first rows, or else the best there is.
    /// </summary>
    private Spread? MainSource(EstimateReader reader)
    {
        (Spread Source, int Column)[] sources =
        [
            (Spread.Error, reader.Error),
            (Spread.Limits, reader.Lower),
            (Spread.Statistic, reader.Statistic),
            .. reader.P.Select(p => (Spread.PValue, p.Index)),
        ];
        return sources
            .Where(source => source.Column >= 0)
            .OrderByDescending(source => header.Values(source.Column).Length > 0)
            .Select(source => (Spread?)source.Source)
            .FirstOrDefault();
    }

    /// <summary>
    /// A lesser source whose name another column shares is left out. The main one is refused.
    /// </summary>
    private EstimateReader Claim(EstimateReader reader)
    {
        string[] names = header.Table.PlainColumns;
        int Keep(int column, Role role, Spread source)
        {
            bool doubtful =
                column >= 0
                && source != reader.Main
                && !header.WasNamed(role)
                && names.AsSpan().Count(names[column]) > 1;
            return doubtful ? -1 : header.Assign(column, role);
        }

        return reader with
        {
            Error = Keep(reader.Error, Role.Error, Spread.Error),
            Lower = Keep(reader.Lower, Role.Lower, Spread.Limits),
            Upper = Keep(reader.Upper, Role.Upper, Spread.Limits),
            Statistic = Keep(reader.Statistic, Role.Statistic, Spread.Statistic),
            P =
            [
                .. reader
                    .P.Where(p => Keep(p.Index, Role.P, Spread.PValue) >= 0)
                    .OrderByDescending(p => header.IsFilled(p.Index)),
            ],
        };
    }
}
