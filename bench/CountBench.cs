using System.Text.Json;

namespace GpuSelective.Bench;

internal static class CountBench
{
    private const int GenomeSites = 28_000_000;

    /// <summary>Enough for some sixty planted regions, and for DSS to take seconds.</summary>
    private const string PlantedSites = "30000";

    public static void AgainstDss(Workbench bench)
    {
        Speed(bench);
        foreach (string depth in (string[])["5", "30"])
        {
            string folder = bench.Scratch($"depth-{depth}");
            bench.Tool(
                "simulate",
                "counts",
                "--rows",
                PlantedSites,
                "--depth",
                depth,
                "--out",
                folder
            );
            Accuracy(bench, $"generated 3 + 3, depth {depth}", folder);
        }

        if (Workbench.Data("bisulfite/dss-rrbs/samples.tsv") is { } sheet)
        {
            PlantedCounts.Write(sheet, "rN", bench.Scratch("planted"));
            Accuracy(bench, "planted in dss-rrbs, 3 + 3", bench.Scratch("planted"));
        }
    }

    public static void Genome(Workbench bench)
    {
        string folder = bench.Scratch("genome");
        string results = bench.Scratch("results");
        bench.Tool(
            "simulate",
            "counts",
            "--rows",
            $"{GenomeSites}",
            "--samples",
            "12",
            "--out",
            folder
        );
        Usage whole = bench.Tool("regions", folder, "--threads", "2", "--out", results);
        Workbench.Print(
            $"{GenomeSites:N0} sites by 12 gzipped files, two threads",
            Describe(whole)
        );
        using JsonDocument record = JsonDocument.Parse(
            File.ReadAllText(Path.Combine(results, "run.json"))
        );
        IEnumerable<string> stages = record
            .RootElement.GetProperty("timings")
            .EnumerateObject()
            .Select(stage => $"{stage.Name.Split('_')[0]} {stage.Value.GetDouble():0.0} s");
        Workbench.Print("its stages", string.Join(", ", stages));
        int regions = record.RootElement.GetProperty("counts").GetProperty("regions").GetInt32();
        double report = new FileInfo(Path.Combine(results, "report.html")).Length / 1e6;
        Workbench.Print($"report.html, for {regions:N0} regions", $"{report:0.0} MB");
        Workbench.Print("findings", Score(Path.Combine(results, "findings.tsv"), folder));
    }

    private static string Describe(Usage usage) =>
        $"{usage.Cpu:0.0} CPU s, {usage.Wall:0.0} s, {usage.Megabytes:0} MB";

    private static void Speed(Workbench bench)
    {
        Job job = Job.Chromosome(bench);
        double ours = Workbench.Median(3, () => bench.Tool(job.Into(bench.Scratch("results")))).Cpu;
        double dss = bench.R("dss.R", job.Arguments[1], bench.Scratch("dss.tsv"))[0];
        Workbench.Print(
            $"{job.Title}: DSS, without the start of R and its packages",
            $"{dss:0.0} CPU s: {dss / ours:0} times ours"
        );
    }

    private static void Accuracy(Workbench bench, string title, string folder)
    {
        bench.Tool("regions", folder, "--out", bench.Scratch("results"));
        bench.R("dss.R", folder, bench.Scratch("dss.tsv"));
        Workbench.Print($"{title}: findings", Score(bench.Scratch("results/findings.tsv"), folder));
        Workbench.Print($"{title}: DSS", Score(bench.Scratch("dss.tsv"), folder));
    }

    /// <summary>
    /// A planted region is recalled, and a listed one true, if it overlaps one of the others.
    /// </summary>
    private static string Score(string list, string folder)
    {
        Place[] found = Places(list);
        Place[] planted = Places(Path.Combine(folder, "truth.tsv"));
        int wrong = found.Length - Overlapping(found, planted);
        return $"recall {(double)Overlapping(planted, found) / planted.Length:0.00} of {planted.Length:N0}; "
            + $"{wrong:N0} of {found.Length:N0} false";
    }

    private static Place[] Places(string table) =>
        [
            .. File.ReadLines(table)
                .Skip(1)
                .Select(line => line.Split('\t'))
                .Select(cells => new Place(
                    cells[0],
                    long.Parse(cells[1], provider: null),
                    long.Parse(cells[2], provider: null)
                )),
        ];

    private static int Overlapping(Place[] places, Place[] others)
    {
        ILookup<string, Place> near = others.ToLookup(other => other.Chromosome);
        return places.Count(place =>
            near[place.Chromosome]
                .Any(other => other.Start <= place.End && other.End >= place.Start)
        );
    }

    private sealed record Place(string Chromosome, long Start, long End);
}
