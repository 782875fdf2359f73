using System.Text;

namespace GpuSelective.Bench;

internal static class CohortBench
{
    private const int Sites = 485_512;

    /// <summary>A thousand samples of each kind.</summary>
    public static void Run(Workbench bench)
    {
        (string matrix, string sheet) = (bench.Scratch("betas.tsv"), bench.Scratch("samples.tsv"));
        string results = bench.Scratch("results");
        Generate(matrix, sheet, samples: 1000);
        Usage run = bench.Tool(
            "regions",
            matrix,
            "--samples",
            sheet,
            "--threads",
            "1",
            "--out",
            results
        );
        Workbench.Print(
            $"{Sites:N0} sites by 1,000 samples, {new FileInfo(matrix).Length / 1e6:N0} MB",
            $"{run.Cpu:0.0} CPU s, {run.Megabytes:0} MB"
        );

        string profiles = bench.Scratch("profiles");
        bench.Tool(
            "simulate",
            "changepoints",
            "--rows",
            "20000",
            "--samples",
            "1000",
            "--out",
            profiles
        );
        run = bench.Tool(
            "changepoints",
            $"{profiles}/log2.tsv",
            "--threads",
            "1",
            "--out",
            bench.Scratch("segments")
        );
        Workbench.Print(
            "1,000 copy-number samples of 20,000 positions",
            $"{run.Cpu:0.0} CPU s, {run.Megabytes:0} MB"
        );
    }

    /// <summary>
    /// Rows are in order of probe name, which scatters their positions. An eighth of the sites
    /// differ, and one value in 2,000 is missing.
    /// </summary>
    public static void Generate(string matrix, string sheet, int samples)
    {
        string[] names = [.. Enumerable.Range(1, samples).Select(i => $"s{i}")];
        File.WriteAllLines(
            sheet,
            names
                .Select((name, i) => $"{name}\t{(i % 2 == 0 ? "control" : "case")}")
                .Prepend("sample\tgroup")
        );
        byte[][] cells =
        [
            .. Enumerable.Range(0, 10_000).Select(i => Encoding.ASCII.GetBytes($"\t0.{i:0000}")),
        ];
        var random = new Random(1);
        int[] places = [.. Enumerable.Range(0, Sites)];
        random.Shuffle(places);
        using var file = new FileStream(
            matrix,
            FileMode.Create,
            FileAccess.Write,
            FileShare.None,
            1 << 20
        );
        file.Write(Encoding.ASCII.GetBytes($"probe\tchrom\tpos\t{string.Join('\t', names)}"));
        foreach ((int row, int place) in places.Index())
        {
            file.Write(
                Encoding.ASCII.GetBytes(
                    $"\ncg{row:00000000}\tchr{1 + (place / 22_100)}\t{(1000 * (1 + (place % 22_100))) + (place % 22_100 / 6 * 8000)}"
                )
            );
            (int level, int shift) = (
                random.Next(5000),
                place % 32 < 4 ? 700 + random.Next(1300) : 0
            );
            for (int sample = 0; sample < samples; sample++)
                file.Write(
                    random.Next(2000) == 0
                        ? "\tNA"u8
                        : cells[level + (sample % 2 * shift) + random.Next(3000)]
                );
        }
    }
}
