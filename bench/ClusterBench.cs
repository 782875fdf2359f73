using System.Text.Json;

namespace GpuSelective.Bench;

internal static class ClusterBench
{
    private const int Flips = 5000;

    /// <summary>GPUSEL_NILEARN names a Python that has nilearn.</summary>
    public static void AgainstNilearn(Workbench bench)
    {
        string? images = Workbench.Data("images/reappraisal-subjects.nii.gz");
        string? mask = Workbench.Data("images/reappraisal-subjects-mask.nii.gz");
        if (images is null || mask is null)
            (images, mask) = Simulate(bench, voxels: 35_000, subjects: 30);
        Workbench.Print("images", images);

        string[] job =
        [
            "clusters",
            images,
            "--mask",
            mask,
            "--permutations",
            $"{Flips}",
            "--threads",
            "1",
        ];
        Usage table = Workbench.Median(5, () => bench.Tool(job));
        Usage whole = Workbench.Median(5, () =>
            bench.Tool([.. job, "--out", bench.Scratch("out")])
        );
        Workbench.Print(
            $"{Flips:N0} flips and the corrections, the whole process",
            $"{table.Cpu:0.00} CPU s, {table.Megabytes:0} MB"
        );
        Workbench.Print("the same with maps and the report", $"{whole.Cpu:0.00} CPU s");
        PrintKernels(bench.Scratch("out"));

        string python = Environment.GetEnvironmentVariable("GPUSEL_NILEARN") ?? "python3";
        string output = bench
            .Run(
                python,
                Path.Combine("bench", "baselines", "clusters.py"),
                images,
                mask,
                $"{Flips}"
            )
            .Output;
        double nilearn = double.Parse(output.Split('\t')[^1], null);
        Workbench.Print("nilearn's permuted_ols, for the flips alone", $"{nilearn:0.0} CPU s");
        Workbench.Print(
            "nilearn over gpusel, without and with the report",
            $"{nilearn / table.Cpu:0} and {nilearn / whole.Cpu:0} times"
        );
    }

    /// <summary>The whole command, with its maps and its report.</summary>
    public static void Scale(Workbench bench)
    {
        const int Voxels = 200_000;
        Usage Measure(int subjects)
        {
            (string images, string mask) = Simulate(bench, Voxels, subjects);
            Usage usage = bench.Tool(
                "clusters",
                images,
                "--mask",
                mask,
                "--threads",
                "1",
                "--out",
                bench.Scratch("out")
            );
            Workbench.Print(
                $"{subjects:N0} subjects by {Voxels:N0} voxels",
                $"{usage.Cpu:0.0} CPU s, {usage.Megabytes:0} MB"
            );
            PrintKernels(bench.Scratch("out"));
            return usage;
        }

        (Usage tenth, Usage whole) = (Measure(100), Measure(1000));
        Workbench.Print(
            "ten times the subjects, in CPU time",
            $"{whole.Cpu / tenth.Cpu:0.0} times"
        );
    }

    private static (string Images, string Mask) Simulate(Workbench bench, int voxels, int subjects)
    {
        string folder = bench.Scratch("generated");
        bench.Tool(
            "simulate",
            "clusters",
            "--rows",
            $"{voxels}",
            "--samples",
            $"{subjects}",
            "--out",
            folder
        );
        return (Path.Combine(folder, "subjects.nii.gz"), Path.Combine(folder, "mask.nii.gz"));
    }

    /// <summary>Of a run on one thread.</summary>
    private static void PrintKernels(string folder)
    {
        using JsonDocument record = JsonDocument.Parse(
            File.ReadAllText(Path.Combine(folder, "run.json"))
        );
        JsonElement work = record.RootElement.GetProperty("work")[0];
        double Seconds(string stage) =>
            record.RootElement.GetProperty("timings").GetProperty($"{stage}_seconds").GetDouble();
        double kernel = work.GetProperty("seconds").GetDouble();
        Workbench.Print(
            "  in the kernel: of the analysis, and with the writing too",
            $"{100 * kernel / Seconds("analyse"):0}% and {100 * kernel / (Seconds("analyse") + Seconds("write")):0}%"
        );
        Workbench.Print(
            "  threads in the median launch",
            $"{work.GetProperty("median_threads").GetInt32():N0}"
        );
    }
}
