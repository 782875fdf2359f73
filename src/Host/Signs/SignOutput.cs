using GpuSelective.Host.Inputs.Effects;
using GpuSelective.Host.Inputs.Images;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Signs;

/// <summary>The table and the log of a sign analysis.</summary>
internal static class SignOutput
{
    // The report lists the selected items, but stays a few megabytes and is never empty.
    private const int MostReported = 20_000;
    private const int LeastReported = 200;

    private const int RowsInLog = 5;

    /// <summary>The status of an item that is tested on a p-value which is only a bound.</summary>
    private const string Bounded = "p_bound";

    public static void Write(
        IEffects table,
        SignResults results,
        SignOptions options,
        RunContext run
    )
    {
        Account(table, results, run);
        List<Column> columns = Columns(table, results, options);
        run.WriteMain("signs.tsv", columns, results.Count);
        int listed = run.HasFolder
            ? Math.Clamp(results.Selected, LeastReported, MostReported)
            : RowsInLog;
        int[] strongest = Strongest(results, listed);
        string summary = Summary(results, options);
        if (run.HasFolder)
            new SignReport(table, results, options, run).Write(summary, columns, strongest);
        if (run.HasFolder && table is StatisticMap map)
            SignMaps.Write(map, results, run);
        run.Summarise($"\n{summary}");
        IEnumerable<Column> shown = columns
            .TakeWhile(column => column.Name != "status")
            .Where(column => column.Name != "sign");
        run.Summarise(TableWriter.Aligned(shown, [.. strongest.Take(RowsInLog)]));
    }

    /// <summary>Counts every item, and checks that the results can mean what they say.</summary>
    private static void Account(IEffects table, SignResults results, RunContext run)
    {
        int[] counts = CountStatuses(results);
        run.Count("items", results.Count);
        foreach (SignStatus status in Enum.GetValues<SignStatus>().Skip(1))
        {
            string word = Words.Underscored(status);
            run.Count(
                $"items_{word}",
                counts[(int)status],
                $"[item has|items have] the status {word}: {Explain(status)}"
            );
        }

        run.Count($"items_{Bounded}", table.Bounded.Count);
        run.Count("items_tested", results.Tested);
        run.Count("items_selected", results.Selected);
        run.Record.Choices["interval_alpha"] = results.Alpha;
        string advice =
            table is StatisticMap
                ? "Check the mask"
                : "If the log names the wrong columns, give --estimate-column and --se-column";
        InvalidInputException.Require(
            results.Tested > 0,
            $"{table.Name}: none of its {Words.Counted(results.Count, "item")} "
                + $"can be tested. In the first, {Explain(results.Status(0))}. "
                + advice
        );
        if (table.Bounded.Count > 0)
        {
            run.Warn(
                $"{Words.Counted(table.Bounded.Count, "item")} with the status {Bounded}: "
                    + "the p-value is 0 or only a bound, "
                    + "so the true z may be larger and the true interval shorter"
            );
        }

        if (results.LookPreselected)
        {
            string kind =
                table is StatisticMap
                    ? "a map that was thresholded"
                    : "a table of top hits that were already selected";
            run.Warn(
                $"{table.Name} looks like {kind}: "
                    + "next to none of its "
                    + $"{results.Tested:N0} items has p above 0.1. If so, "
                    + "its intervals are too short and miss too often. "
                    + "Give every item that was tested"
            );
        }
    }

    private static string Summary(SignResults results, SignOptions options)
    {
        string tested = $"Of {Words.Counted(results.Tested, "effect")} tested";
        string rate = $"at a false coverage rate of {options.Fcr}";
        if (results.Selected == 0)
        {
            string claim =
                options.MinEffect > 0 ? $"beyond ±{options.MinEffect}" : "positive or negative";
            return $"{tested}, none is surely {claim} {rate}.";
        }

        int positive = results.SelectedItems.Count(item => results.Score(item) > 0);
        string verb = results.Selected == 1 ? "is" : "are";
        return $"{tested}, {results.Selected:N0} {verb} selected {rate}: "
            + $"{positive:N0} positive and {results.Selected - positive:N0} negative.";
    }

    private static Column StatusColumn(IEffects table, SignResults results)
    {
        Column usual = Column.Status(results.Status);
        if (table.Bounded.Count == 0)
            return usual;
        return new Column(usual.Name, (cells, item) =>
        {
            if (table.Bounded.Contains(item))
                cells.Text(Bounded);
            else
                usual.Write(cells, item);
        });
    }

    /// <summary>The items of largest |z|, in that order.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static int[] Strongest(SignResults results, int count)
    {
        PriorityQueue<int, double> kept = new();
        double floor = -1;
        for (int i = 0; i < results.Count; i++)
        {
            double size = Math.Abs(results.Score(i));
            if (!(size > floor))
                continue;
            kept.Enqueue(i, size);
            if (kept.Count > count)
                kept.TryDequeue(out _, out floor);
        }

        return
        [
            .. kept
                .UnorderedItems.Select(entry => entry.Element)
                .Order()
                .OrderByDescending(item => Math.Abs(results.Score(item))),
        ];
    }

    /// <summary>How many items have each status.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static int[] CountStatuses(SignResults results)
    {
        var counts = new int[Enum.GetValues<SignStatus>().Length];
        for (int item = 0; item < results.Count; item++)
            counts[(int)results.Status(item)]++;
        return counts;
    }

    public static string Explain(SignStatus status) =>
        status switch
        {
            SignStatus.EmptyCell => "a cell is empty, but the estimate exists as it is",
            SignStatus.Corrected =>
                "empty cells left no finite estimate, so half a count was added to each cell",
            SignStatus.Missing => "a number is missing or infinite, so there is no test",
            SignStatus.ZeroSe => "the standard error is 0, so there is no test",
            SignStatus.Degenerate => "the correlation is ±1 or n is at most 3, so there is no test",
            _ => "the table lacks cases, controls or a genotype that the model needs, "
                + "so there is no test",
        };

    private static List<Column> Columns(IEffects table, SignResults r, SignOptions options)
    {
        List<Column> columns =
        [
            table.IdColumn(),
            Column.Plain("estimate", r.Estimate),
            Column.Plain("se", r.StandardError),
            Column.Plain("z", r.Score),
            Column.Flag("selected", i => r.Sign(i) != 0),
            Column.Sign("sign", r.Sign),
            Column.Number("lower", r.Lower),
            Column.Number("upper", r.Upper),
            StatusColumn(table, r),
            .. table.PlaceColumns(),
        ];
        static double? Exp(double? value) => value is { } log ? Math.Exp(log) : null;
        if (table.Kind == EffectKind.Ratio)
            columns.AddRange(
                Column.Number("ratio", i => Exp(r.Estimate(i))),
                Column.Number("ratio_lower", i => Exp(r.Lower(i))),
                Column.Number("ratio_upper", i => Exp(r.Upper(i)))
            );
        if (r.Genotypes is not { } g)
            return columns;
        columns.Add(Column.Number("trend_z", i => g[i].TrendZ));
        if (options.Model == GenotypeModel.DominanceRecessiveness)
        {
            columns.AddRange(
                Column.Number("dominance", i => g[i].Dominance),
                Column.Number("recessiveness", i => g[i].Recessiveness),
                Column.Number("pc2_dominance", i => g[i].SecondComponent?.Dominance),
                Column.Number("pc2_recessiveness", i => g[i].SecondComponent?.Recessiveness),
                Column.Number("pc1_lower", i => g[i].FirstLimits?.Lower),
                Column.Number("pc1_upper", i => g[i].FirstLimits?.Upper),
                Column.Text("allows", i =>
                    g[i]
                        .Allows?.ToString()
                        .ToLowerInvariant()
                        .Replace(" ", "", StringComparison.Ordinal)
                )
            );
        }

        return columns;
    }
}
