using System.CommandLine;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Regions;
using GpuSelective.Studies;

namespace GpuSelective.Host.Studies;

internal sealed class SimulateCommand : AnalysisCommand
{
    private const int Chromosomes = 8;

    // Every cytosine of a plant; a file open for each sample; and tables of some megabytes.
    private const int MostCountRows = 200_000_000;
    private const int MostCountSamples = 500;
    private const int MostDepth = 100;

    private readonly Argument<string> _kind;
    private readonly Option<int> _rows;
    private readonly Option<int?> _samples;
    private readonly Option<int> _depth;

    public SimulateCommand()
        : base(
            "simulate",
            "Write generated data with its truth.",
            "regions --rows 20000 --samples 24 --out simulated"
        )
    {
        _kind = Input(
            "ANALYSIS",
            "regions, counts (read counts for regions), changepoints, recurrent, signs, loci (a GWAS for signs) or clusters"
        );
        _kind.DefaultValueFactory = _ => "regions";
        _rows = Value(
            "--rows",
            "N",
            2000,
            "Sites, positions or effects; or about how many segments in all. Unless given, loci has 100,000, and clusters 6,000 voxels"
        );
        _samples = Optional<int?>(
            "--samples",
            "N",
            "Samples [default: 16 for regions and clusters, 6 for counts and 40 for recurrent, "
                + "half of them cases; 3 for changepoints]"
        );
        _depth = Value("--depth", "READS", 15, "The mean depth of counts");
        AddCommonOptions();
    }

    protected override IEnumerable<string> OccasionalFiles => [$"*{SimulatedCounts.Extension}"];

    protected override void Run(ParseResult parsed, RunContext run)
    {
        string kind = parsed.GetValue(_kind)!;
        if (kind == "counts")
            Counts(parsed, run);
        else if (kind == "recurrent")
            Tumours(parsed, run);
        else if (kind == "clusters")
            Images(parsed, run);
        else
            Table(kind, parsed, run);
        run.Summarise(
            run.HasFolder
                ? "These data are generated; truth.tsv has the true values."
                : "These data are generated. Use --out to get their truth and any sample sheet too."
        );
    }

    private void Counts(ParseResult parsed, RunContext run)
    {
        int rows = parsed.GetValue(_rows);
        int samples = parsed.GetValue(_samples) ?? 6;
        int depth = parsed.GetValue(_depth);
        InvalidInputException.RequireWithin("--rows", rows, Chromosomes, MostCountRows);
        InvalidInputException.RequireWithin("--samples", samples, 4, MostCountSamples);
        InvalidInputException.RequireWithin("--depth", depth, 1, MostDepth);
        InvalidInputException.Require(
            run.HasFolder,
            "counts are a file for each sample, so give --out"
        );
        int controls = samples / 2;
        SimulatedCounts.Write(
            new CountSimulation(rows, controls, samples - controls, depth, run.Execution.Seed),
            [.. Enumerable.Range(0, samples).Select(sample => SampleName(sample, samples))],
            run
        );
        WriteSheet(samples, run);
    }

    private void Tumours(ParseResult parsed, RunContext run)
    {
        const int MostTumours = 100_000;
        const int MostSegments = 5000;
        int rows = parsed.GetValue(_rows);
        int samples = parsed.GetValue(_samples) ?? 40;
        InvalidInputException.RequireWithin("--samples", samples, 2, MostTumours);
        InvalidInputException.RequireWithin("--rows", rows, 1, MostSegments * samples);
        run.WarnIfGiven("--depth", "it is for counts");
        SimulatedTumours.Write(
            [.. Enumerable.Range(0, samples).Select(sample => SampleName(sample, samples))],
            rows / samples,
            run
        );
        if (run.HasFolder)
            WriteSheet(samples, run);
    }

    private void Images(ParseResult parsed, RunContext run)
    {
        const int MostVoxels = 2_000_000;
        int voxels = run.WasGiven("--rows") ? parsed.GetValue(_rows) : SimulatedImages.UsualVoxels;
        int samples = parsed.GetValue(_samples) ?? 16;
        InvalidInputException.RequireWithin("--rows", voxels, 100, MostVoxels);
        InvalidInputException.RequireWithin(
            "--samples",
            samples,
            4,
            Math.Min(10_000, 1_000_000_000 / voxels)
        );
        InvalidInputException.Require(run.HasFolder, "images are several files, so give --out");
        run.WarnIfGiven("--depth", "it is for counts");
        SimulatedImages.Write(voxels, samples, run);
        WriteSheet(samples, run);
    }

    private void Table(string kind, ParseResult parsed, RunContext run)
    {
        int rows =
            kind == "loci" && !run.WasGiven("--rows")
                ? SimulatedScan.UsualRows
                : parsed.GetValue(_rows);
        int samples = parsed.GetValue(_samples) ?? (kind == "regions" ? 16 : 3);
        InvalidInputException.RequireWithin("--rows", rows, Chromosomes, 20_000_000);
        InvalidInputException.RequireWithin(
            "--samples",
            samples,
            kind == "regions" ? 4 : 1,
            Math.Min(10_000, 200_000_000 / rows)
        );
        Action<int, int, RunContext> write = kind switch
        {
            "regions" => Regions,
            "changepoints" => Changepoints,
            "signs" => (count, _, context) => Signs(count, context),
            "loci" => (count, _, context) => SimulatedScan.Write(count, context),
            _ => throw new InvalidInputException(
                "the analysis must be regions, counts, changepoints, recurrent, signs, loci or clusters, "
                    + $"but is {Words.Quote(kind)}"
            ),
        };
        run.WarnIfGiven("--depth", "it is for counts");
        write(rows, samples, run);
    }

    /// <summary>The first half are controls.</summary>
    private static string Group(int sample, int samples) =>
        sample < samples / 2 ? "control" : "case";

    private static string SampleName(int sample, int samples) =>
        $"{Group(sample, samples)}_{1 + (sample < samples / 2 ? sample : sample - (samples / 2))}";

    private static void WriteSheet(int samples, RunContext run) =>
        run.WriteTable(
            "samples.tsv",
            [
                Column.Text("sample", sample => SampleName(sample, samples)),
                Column.Text("group", sample => Group(sample, samples)),
            ],
            samples
        );

    private static void Write(
        RunContext run,
        string name,
        Column[] keys,
        IEnumerable<Column> data,
        IEnumerable<Column> truth,
        int rows
    )
    {
        run.WriteMain(name, [.. keys, .. data], rows);
        if (run.HasFolder)
            run.WriteTable("truth.tsv", [.. keys, .. truth], rows);
    }

    private static void Regions(int rows, int samples, RunContext run)
    {
        int controls = samples / 2;
        var sites = ExampleData.Methylation(rows, controls, samples - controls, run.Execution.Seed);
        Column[] keys =
        [
            Column.Text("probe", i => $"site{i + 1}"),
            Column.Text("chrom", i => sites[i].Site.Chromosome),
            Column.Whole("pos", i => sites[i].Site.Position),
        ];
        Write(
            run,
            "betas.tsv",
            keys,
            Enumerable
                .Range(0, samples)
                .Select(s => Column.Number(SampleName(s, samples), i => sites[i].Betas[s])),
            [Column.Number("effect", i => sites[i].Effect)],
            rows
        );
        if (!run.HasFolder)
            return;
        WriteSheet(samples, run);
        WriteGenes([.. sites.Select(site => site.Site)], run);
    }

    /// <summary>Made-up genes on alternate strands, which cover most of the sites.</summary>
    private static void WriteGenes(Site[] sites, RunContext run)
    {
        const int SitesApart = 20;
        const int SitesCovered = 16;
        Site[][] genes =
        [
            .. sites
                .GroupBy(site => site.Chromosome)
                .SelectMany(own => own.Chunk(SitesApart))
                .Select(own => own.Take(SitesCovered).ToArray()),
        ];
        run.WriteTable(
            "genes.tsv",
            [
                Column.Text("symbol", g => $"GENE{g + 1}"),
                Column.Text("chrom", g => genes[g][0].Chromosome),
                Column.Whole("start", g => genes[g][0].Position),
                Column.Whole("end", g => genes[g][^1].Position),
                Column.Sign("strand", g => g % 2 == 0 ? 1 : -1),
            ],
            genes.Length
        );
    }

    private static void Changepoints(int rows, int samples, RunContext run)
    {
        (double[][] means, double[][] values) = ExampleData.Profiles(
            rows,
            Chromosomes,
            samples,
            run.Execution.Seed
        );
        long Chromosome(int row) => (((row + 1L) * Chromosomes) - 1) / rows;
        Column[] keys =
        [
            Column.Text("chrom", i => $"chr{Chromosome(i) + 1}"),
            Column.Whole("pos", i => 10_000 * (i + 1 - (rows * Chromosome(i) / Chromosomes))),
        ];
        Write(
            run,
            "log2.tsv",
            keys,
            values.Select((v, s) => Column.Number($"sample_{s + 1}", v)),
            means.Select((v, s) => Column.Number($"sample_{s + 1}", v)),
            rows
        );
    }

    private static void Signs(int rows, RunContext run)
    {
        var items = ExampleData.Effects(rows, run.Execution.Seed);
        Write(
            run,
            "effects.tsv",
            [Column.Text("id", i => $"variant{i + 1}")],
            [
                Column.Number("estimate", i => items[i].Estimate),
                Column.Number("se", i => items[i].Error),
            ],
            [Column.Number("effect", i => items[i].Effect)],
            rows
        );
    }
}
