using GpuSelective.Host.Formats;
using GpuSelective.Host.Text;
using MathNet.Numerics.Statistics;

namespace GpuSelective.Host.Inputs;

/// <summary>
/// Checks the guess that some columns along a genome are samples of log ratios. Those centre on 0,
/// so somewhere each is negative. Depths, ratios and shares never are.
/// </summary>
internal static class ColumnKinds
{
    /// <summary>As a log ratio, this would be 16 copies. As a ratio, it would be 6.</summary>
    private const double LeastDepth = 3;

    /// <summary>Fewer values may all be positive by chance, or have been typed by hand.</summary>
    private const int LeastValues = 20;

    /// <summary>What tools write for a bin without a value.</summary>
    private const double NoValue = -1;

    /// <param name="header">The table.</param>
    /// <param name="columns">Those that were taken for samples.</param>
    /// <param name="values">All values of the sample at a place in that list, as they were read.</param>
    public static void RequireSamples(
        Header header,
        int[] columns,
        Func<int, IEnumerable<double>> values
    )
    {
        if (header.Format.Scale is not null)
            return;
        bool scaleGiven = header.Overrides.Scale is not null;
        int[] depths = Array.FindAll(columns, column => HoldsDepths(header, column));
        if (depths.Length == columns.Length)
        {
            InvalidInputException.Require(
                scaleGiven,
                $"{header.Table.Name}: {header.Quote(columns[0])} holds read depths or counts, not log "
                    + "ratios. --scale ratio takes their logarithms, but corrects neither for GC "
                    + "content nor against a normal sample. If they are logarithms, give --scale log"
            );
            return;
        }

        if (header.Overrides.Samples is not null)
            return;
        RequireAlike(header, columns, depths, "depths or counts");
        int[] unsigned =
        [
            .. columns.Where(
                (column, sample) =>
                    !scaleGiven
                    && IsUnsigned(header.Values(column))
                    && !values(sample).Any(IsNegative)
            ),
        ];
        if (!columns.All(column => IsUnsigned(header.Values(column))))
            RequireAlike(header, columns, unsigned, "no negative value");
    }

    private static bool IsNegative(double value) => value is < 0 and not NoValue;

    private static bool IsUnsigned(double[] values) =>
        values.Length >= LeastValues && !values.Any(IsNegative);

    /// <summary>Zeros do not count, as a chromosome may begin with millions of bases without reads.</summary>
    private static bool HoldsDepths(Header header, int column)
    {
        double[] values = header.Values(column);
        return header.Format.HoldsDepths
            ? !values.Any(IsNegative)
            : IsUnsigned(values) && values.Where(value => value > 0).Median() >= LeastDepth;
    }

    private static void RequireAlike(Header header, int[] columns, int[] odd, string what)
    {
        string Names(IEnumerable<int> some) =>
            Words.List(
                some.Select(column =>
                    header.Table.Columns[column] is [_, ..] name ? name : $"column_{column + 1}"
                )
            );
        InvalidInputException.Require(
            odd.Length == 0,
            $"{header.Table.Name}: its columns are of unlike kinds, so not all are samples. "
                + $"{Names(odd)} {(odd.Length == 1 ? "has" : "have")} {what}, unlike {Names(columns.Except(odd))}. "
                + "Name the samples in --only, or the one column of values in --value-column"
        );
    }
}
