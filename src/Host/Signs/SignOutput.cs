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

    private static readonly string[] s_itemsInLog =
    [
        "id",
        "estimate",
        "se",
        "z",
        "selected",
        "effect",
        "lower",
        "upper",
    ];

    private static readonly string[] s_lociInLog =
    [
        "chrom",
        "pos",
        "lead",
        "variants",
        "p_value",
        "observed",
        "effect",
        "lower",
        "upper",
        "genes",
    ];

    public static void Write(SignRun signs, SignTable printed, RunContext run)
    {
        SignResults results = signs.Results;
        List<Column> columns = SignColumns.Of(signs);
        if (run.HasFolder || printed == SignTable.Signs)
            run.WriteMain("signs.tsv", columns, results.Count);
        string main = "signs";
        if (signs.Loci is { } loci)
        {
            // A folder that a release wrote into may hold a user's own loci.tsv.
            string name = run.HasFolder ? run.NameAfter("loci", ".tsv") : "loci.tsv";
            if (run.HasFolder || printed == SignTable.Loci)
                run.WriteMain(name, loci.Columns(), loci.Loci.Count);
            main = Path.GetFileNameWithoutExtension(name);
        }

        if (signs.Clusters is { } clusters && (run.HasFolder || printed == SignTable.Clusters))
            run.WriteMain(
                run.HasFolder ? run.NameAfter("clusters", ".tsv") : "clusters.tsv",
                clusters.Columns(),
                clusters.Count
            );

        int listed = run.HasFolder
            ? Math.Clamp(results.Selected, LeastReported, MostReported)
            : RowsInLog;
        int[] strongest = Strongest(results, listed);
        string summary = Summary(signs);
        if (run.HasFolder)
            new SignReport(signs, run).Write(summary, columns, strongest);
        if (run.HasFolder && signs.Effects is StatisticMap map)
            SignMaps.Write(map, results, run);
        run.Summarise($"\n{summary}");
        run.Summarise(
            signs.Loci is { Loci.Count: > 0 and var count } found
                ? TopRows(
                    found.Columns(),
                    found.Genes is null ? s_lociInLog[..^1] : s_lociInLog,
                    Enumerable.Range(0, count)
                )
                : TopRows(columns, s_itemsInLog, strongest)
        );
        if (signs.Loci is null)
            run.Record.MainTable = main;
        else
            run.Recommend(main, "Its rate counts loci.");
    }

    private static string TopRows(List<Column> columns, string[] names, IEnumerable<int> rows) =>
        TableWriter.Aligned(
            names.Select(name => columns.First(column => column.Name == name)),
            [.. rows.Take(RowsInLog)]
        );

    /// <summary>Counts every item, and checks that the results can mean what they say.</summary>
    public static void Account(
        IEffects table,
        SignResults results,
        SignOptions options,
        RunContext run
    )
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

        run.Count($"items_{SignColumns.Bounded}", table.Bounded.Count);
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
                $"{Words.Counted(table.Bounded.Count, "item")} with the status {SignColumns.Bounded}: "
                    + "the p-value is 0 or only a bound, "
                    + "so the true z may be larger and the true interval shorter"
            );
        }

        if (results.Inflation is { } inflation)
            run.Record.Choices["genomic_inflation"] = inflation;
        run.Record.Choices["study_size"] = results.StudySize;
        AccountForAbsent(table, results, options, run);
    }

    private static void AccountForAbsent(
        IEffects table,
        SignResults results,
        SignOptions options,
        RunContext run
    )
    {
        string items = Words.Counted(results.Tested, "item");
        if (options.Tested is null && results.LookPreselected)
        {
            string kind =
                table is StatisticMap
                    ? "a map that was thresholded"
                    : "a table of top hits that were already selected";
            run.Warn(
                $"{table.Name} looks like {kind}: next to none of its {items} has p above 0.1. "
                    + "If so, its items' intervals are too short and miss too often, and the corrected "
                    + $"effects{(table.HasPlaces ? " and the loci" : "")} rest on a guess of "
                    + $"{results.StudySize:N0} tests. "
                    + "Give every item that was tested, or their number in --tested"
            );
        }
        else if (results.TopHitsCut is { } cut)
        {
            run.Info(
                $"The table is taken as the top hits of {results.StudySize:N0}, cut at about p = {cut:0e0}"
            );
            if (results.Selected == results.Tested)
                run.Info(
                    "All are selected. The whole study may select more, with shorter intervals"
                );
        }
        else if (results.StudySize > results.Tested)
        {
            run.Warn(
                $"{table.Name} has too many weak items to be the top hits of {results.StudySize:N0}. "
                    + $"The rate allows for that many tests, but effects are corrected as if its {items} "
                    + "were a fair part of them, such as a chromosome. If it is a region that was picked "
                    + "for its signal, they are corrected too little"
            );
        }
    }

    private static string Summary(SignRun signs)
    {
        SignResults results = signs.Results;
        string summary = ItemSummary(results, signs.Options) + signs.Clusters?.Summary;
        if (signs.Loci is { } loci)
            return $"{loci.Summary(signs.Options.Fcr)} {summary}"
                + (
                    results.Selected > 0
                        ? " That rate is over variants, and does not hold for loci made from them."
                        : ""
                );
        if (signs.Forecast is not { } study || results.Selected == 0)
            return summary;
        double expected = results.SelectedItems.Sum(item =>
            results.Replication(item, study.ReplicationRatio, study.ReplicationP)
        );
        return $"{summary} {LocusTable.Forecast(expected, study)}";
    }

    private static string ItemSummary(SignResults results, SignOptions options)
    {
        string tested = $"Of {Words.Counted(options.Tested ?? results.Tested, "effect")} tested";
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
}
