using System.IO.Compression;
using GpuSelective.Stats;
using GpuSelective.Stats.Changepoints;
using GpuSelective.Stats.Numerics;
using GpuSelective.Studies;

namespace GpuSelective.Bench;

internal static class RecurrentBench
{
    private const int Segments = 250;
    private const int Cohorts = 400;

    /// <summary>The whole command, with its tables and its report.</summary>
    public static void Scale(Workbench bench)
    {
        Usage Measure(int tumours)
        {
            string data = bench.Scratch($"cohort-{tumours}");
            bench.Tool(
                "simulate",
                "recurrent",
                "--samples",
                $"{tumours}",
                "--rows",
                $"{tumours * Segments}",
                "--out",
                data
            );
            Usage usage = bench.Tool(
                "recurrent",
                Path.Combine(data, "cohort.seg"),
                "--genes",
                Path.Combine(data, "genes.tsv"),
                "--out",
                bench.Scratch($"peaks-{tumours}")
            );
            Workbench.Print(
                $"{tumours:N0} tumours of {Segments} segments",
                $"{usage.Cpu:0.0} CPU s, {usage.Megabytes:0} MB"
            );
            return usage;
        }

        (Usage tenth, Usage whole) = (Measure(1000), Measure(10_000));
        Workbench.Print("ten times the tumours, in CPU time", $"{whole.Cpu / tenth.Cpu:0.0} times");
    }

    /// <summary>The error rates, on the public melanomas where they are at hand.</summary>
    public static void Rates()
    {
        const int Tumours = 40;
        string? path = Workbench.Data("copy-number/tcga-skcm.hg38.seg.gz");
        SegmentedSample[] source = path is null
            ? RecurrenceStudies.Generated(105, Segments, TumourCohort.Drivers, seed: 1)
            : Read(path);
        var nulls = new NullCohorts(source, HumanBuild.Hg38);
        var options = new RecurrenceOptions { Permutations = 999 };
        var execution = new Execution();
        void Print(string what, double share) =>
            Workbench.Print(
                $"{Cohorts} cohorts of {Tumours}, {what}",
                $"{share:0.000} ± {Math.Sqrt(share * (1 - share) / Cohorts):0.000}"
            );
        double Peaks(Func<HostRandom, SegmentedSample[]> draw) =>
            RecurrenceStudies.ShareWithAPeak(draw, Cohorts, options, execution);

        Workbench.Print("events from", path ?? "generated tumours");
        Print(
            "chromosomes dealt out: any peak",
            Peaks(random => nulls.DealChromosomes(Tumours, random))
        );
        Print("arms dealt out: any peak", Peaks(random => nulls.DealArms(Tumours, random)));
        Print(
            "generated, without drivers: any peak",
            Peaks(random =>
                RecurrenceStudies.Generated(Tumours, Segments, [], random.Index(int.MaxValue))
            )
        );
        Print(
            "random halves: any difference",
            RecurrenceStudies.ShareWithADifference(
                random => nulls.Choose(Tumours, random),
                Cohorts,
                options,
                execution
            )
        );
    }

    /// <summary>Breaks with and without normals, over generated panels.</summary>
    public static void Normals()
    {
        PanelCohort[] cohorts =
        [
            .. Enumerable
                .Range(1, 20)
                .Select(seed => new PanelCohort(tumours: 12, normals: 8, seed)),
        ];
        var plain = new ChangepointCohort();
        void Print(string what, Func<PanelCohort, ChangepointCohort> analysis)
        {
            var scores = Array.ConvertAll(cohorts, cohort =>
                cohort.Score(analysis(cohort), new Execution())
            );
            Workbench.Print(
                $"{cohorts.Length} panels of 12 tumours, {what}",
                $"{scores.Sum(own => own.Found):N0} of {scores.Sum(own => own.True):N0} true breaks, and {scores.Sum(own => own.False):N0} others"
            );
        }

        Print("alone", _ => plain);
        Print("with 8 normals", cohort => plain.WithNormals(cohort.Normals, cohort.Tumours));
    }

    private static SegmentedSample[] Read(string path)
    {
        using var reader = new StreamReader(
            new GZipStream(File.OpenRead(path), CompressionMode.Decompress)
        );
        return
        [
            .. from line in reader
                .ReadToEnd()
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Skip(1)
            let cells = line.Split('\t')
            group new CopySegment(
                cells[1],
                long.Parse(cells[2], null),
                long.Parse(cells[3], null),
                double.Parse(cells[5], null)
            ) by cells[0] into own
            select new SegmentedSample(own.Key, [.. own]),
        ];
    }
}
