namespace GpuSelective.Bench;

/// <summary>One command of the tool, without its threads and its output folder.</summary>
/// <param name="Title">What it is.</param>
/// <param name="Inputs">The files that it reads.</param>
/// <param name="Arguments">Its command line.</param>
internal sealed record Job(string Title, string[] Inputs, params string[] Arguments)
{
    /// <summary>Each is generated when it is reached.</summary>
    public static IEnumerable<Job> All(Workbench bench)
    {
        const string Example = "examples/regions";
        yield return new(
            "the README's example",
            Directory.GetFiles(Example),
            "regions",
            $"{Example}/betas.tsv",
            "--samples",
            $"{Example}/samples.tsv",
            "--genes",
            $"{Example}/genes.tsv"
        );
        yield return LongRegions(bench);
        yield return Chromosome(bench);
        yield return Cohort(bench);

        string problem = bench.Scratch("problem.json");
        SampleBench.Write(problem, SampleBench.Generate(1));
        string[] npy = ["sample", problem, "--format", "npy"];
        yield return new("ten million draws", [problem], [.. npy, "--draws", "10000000"]);
        SampleBench.Write(problem, SampleBench.Generate(1000));
        yield return new("10,000 draws for each of 1,000 problems", [problem], npy);

        yield return Matrix("473,000 sites by 12 samples", RegionBench.Prepare(bench));
        string counts = Simulate(bench, "counts", "1000000", "--samples", "12");
        yield return new(
            "a million sequenced sites",
            Directory.GetFiles(counts),
            "regions",
            counts
        );
        string profiles =
            $"{Simulate(bench, "changepoints", "20000", "--samples", "100")}/log2.tsv";
        yield return new("100 copy-number profiles", [profiles], "changepoints", profiles);
        string profile = $"{Simulate(bench, "changepoints", "1000000", "--samples", "1")}/log2.tsv";
        yield return new("one profile of a million points", [profile], "changepoints", profile);
        string effects = $"{Simulate(bench, "signs", "3000000")}/effects.tsv";
        yield return new("three million signs", [effects], "signs", effects);
    }

    public static Job Cohort(Workbench bench)
    {
        (string matrix, string sheet) = (bench.Scratch("cohort.tsv"), bench.Scratch("sheet.tsv"));
        CohortBench.Generate(matrix, sheet, samples: 200);
        return Matrix("485,512 sites by 200 samples", (matrix, sheet));
    }

    public static Job Chromosome(Workbench bench)
    {
        const string ListerSites = "300684";
        string? lister = Path.GetDirectoryName(
            Workbench.Data("bisulfite/lister-chr21/samples.tsv")
        );
        string folder = lister ?? Simulate(bench, "counts", ListerSites, "--samples", "4");
        string title = lister is null ? "a generated chromosome" : "lister-chr21";
        return new(title, Directory.GetFiles(folder), "regions", folder);
    }

    /// <summary>The command line, for a folder that does not exist yet.</summary>
    public string[] Into(string folder, int threads = 1)
    {
        if (Directory.Exists(folder))
            Directory.Delete(folder, recursive: true);
        return [.. Arguments, "--threads", $"{threads}", "--out", folder];
    }

    private static Job Matrix(string title, (string Matrix, string Sheet) files) =>
        new(title, [files.Matrix, files.Sheet], "regions", files.Matrix, "--samples", files.Sheet);

    private static string Simulate(
        Workbench bench,
        string kind,
        string rows,
        params string[] options
    )
    {
        string folder = bench.Scratch($"{kind}-{rows}");
        bench.Tool(["simulate", kind, "--rows", rows, .. options, "--out", folder]);
        return folder;
    }

    /// <summary>Each is 0.3 higher in the cases, and ends at a site that is not.</summary>
    private static Job LongRegions(Workbench bench)
    {
        const int Length = 190;
        const int Samples = 12;
        var random = new Stats.Numerics.HostRandom(1, 0);
        IEnumerable<int> samples = Enumerable.Range(0, Samples);
        string Row(int site)
        {
            double effect = site % (Length + 1) == Length ? 0 : 0.3;
            IEnumerable<string> betas = samples.Select(i =>
                $"{0.3 + (i % 2 * effect) + (0.04 * random.Gaussian()):0.0000}"
            );
            return $"chr1\t{50 * (site + 1)}\t{string.Join('\t', betas)}";
        }

        (string matrix, string sheet) = (
            bench.Scratch("long.tsv"),
            bench.Scratch("long-sheet.tsv")
        );
        string names = string.Join('\t', samples.Select(i => $"s{i}"));
        File.WriteAllLines(
            matrix,
            Enumerable.Range(0, 10 * (Length + 1)).Select(Row).Prepend($"chrom\tpos\t{names}")
        );
        File.WriteAllLines(
            sheet,
            samples
                .Select(i => $"s{i}\t{(i % 2 == 0 ? "control" : "case")}")
                .Prepend("sample\tgroup")
        );
        return Matrix($"ten regions of {Length} sites", (matrix, sheet));
    }
}
