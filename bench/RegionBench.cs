using System.IO.Compression;

namespace GpuSelective.Bench;

internal static class RegionBench
{
    private const int Copies = 14;
    private const int Rounds = 3;

    public static void Genome(Workbench bench)
    {
        (string matrix, string sheet) = Prepare(bench);
        string results = bench.Scratch("results");
        string[] job = ["regions", matrix, "--samples", sheet, "--out", results];
        Usage OneThread(params string[] options) =>
            bench.Tool([.. job, .. options, "--threads", "1"]);

        // A shared machine's speed drifts, so each round times every job, and ratios are within rounds.
        Round[] rounds =
        [
            .. Enumerable
                .Range(0, Rounds)
                .Select(_ => new Round(
                    Paper: OneThread("--method", "paper", "--no-findings"),
                    Baseline: bench.R("regions.R", matrix, sheet, "300")[0],
                    One: OneThread()
                )),
        ];
        Round Middle(Func<Round, double> by) => rounds.OrderBy(by).ElementAt(Rounds / 2);
        int regions = File.ReadLines(Path.Combine(results, "regions.tsv")).Count() - 1;
        Workbench.Print(
            "the genome",
            $"{File.ReadLines(matrix).Count() - 1:N0} sites, {regions:N0} regions"
        );
        Workbench.Print(
            "report.html",
            $"{new FileInfo(Path.Combine(results, "report.html")).Length / 1e6:0.0} MB"
        );

        void Compare(string what, Func<Round, Usage> ours)
        {
            double Ratio(Round round) => round.Baseline * regions / ours(round).Cpu;
            Round middle = Middle(Ratio);
            Workbench.Print(
                $"a region: {what}",
                $"{ours(middle).Cpu / regions * 1e6:0} µs against {middle.Baseline * 1e3:0.0} ms: "
                    + $"{Ratio(middle):0} times less ({rounds.Min(Ratio):0} to {rounds.Max(Ratio):0})"
            );
        }

        Compare("our default against the paper's method in R", round => round.One);
        Compare("--method paper --no-findings against the same in R", round => round.Paper);

        string[] small =
        [
            "regions",
            "examples/regions/betas.tsv",
            "--samples",
            "examples/regions/samples.tsv",
            "--threads",
            "1",
        ];
        Workbench.Print(
            "the example with --sampler gibbs against sequential",
            $"{bench.Tool([.. small, "--sampler", "gibbs"]).Cpu:0.00} against {bench.Tool(small).Cpu:0.00} CPU s"
        );
    }

    public static (string Matrix, string Sheet) Prepare(Workbench bench)
    {
        string matrix = bench.Scratch("betas.tsv");
        if (Workbench.Data("methylation/tissue-chr17-18.betas.tsv.gz") is { } tissue)
        {
            Workbench.Print("data", $"tissue-chr17-18 repeated {Copies} times");
            Repeat(tissue, matrix);
            return (matrix, Workbench.Data("methylation/tissue-chr17-18.samples.tsv")!);
        }

        Workbench.Print("data", "generated");
        bench.Tool(
            "simulate",
            "regions",
            "--rows",
            "473000",
            "--samples",
            "12",
            "--out",
            bench.Scratch("")
        );
        return (matrix, bench.Scratch("samples.tsv"));
    }

    /// <summary>
    /// Each copy goes on chromosomes of its own, with every value moved by up to 0.002.
    /// </summary>
    private static void Repeat(string source, string target)
    {
        using var reader = new StreamReader(
            new GZipStream(File.OpenRead(source), CompressionMode.Decompress)
        );
        string[] lines = reader.ReadToEnd().TrimEnd().Split('\n');
        var random = new Random(1);
        string Jitter(string cell) =>
            cell == "NA"
                ? cell
                : $"{Math.Clamp(double.Parse(cell, provider: null) + (0.004 * (random.NextDouble() - 0.5)), 0, 1):0.####}";
        File.WriteAllLines(
            target,
            Enumerable
                .Range(0, Copies)
                .SelectMany(copy =>
                    lines
                        .Skip(1)
                        .Select(line => line.Split('\t'))
                        .Select(cells =>
                            string.Join(
                                '\t',
                                [
                                    $"{cells[0]}_{copy}",
                                    $"chr{(2 * copy) + (cells[1] == "chr17" ? 1 : 2)}",
                                    cells[2],
                                    .. cells.Skip(3).Select(Jitter),
                                ]
                            )
                        )
                )
                .Prepend(lines[0])
        );
    }

    /// <summary>One timing of each job. The baseline is R's seconds for a region.</summary>
    private sealed record Round(Usage Paper, double Baseline, Usage One);
}
