using GpuSelective.Stats.Clusters;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Studies;

/// <summary>The error rates of brain clusters, and the coverage of their intervals.</summary>
internal static class ClusterStudies
{
    private const int Voxels = 6000;
    private const int Pool = 1000;

    private static readonly ClusterOptions s_usual = new();

    public static IEnumerable<Study> All =>
        [
            new("clusters-null", inputs => [Null(inputs)]),
            new("clusters", inputs => [Effects(inputs)]),
        ];

    /// <summary>Adds the figures of one setting that has effects.</summary>
    public static void AddEffects(StudyTable table, string row, ClusterTrial[] trials)
    {
        Figure Share(Func<ScoredCluster, bool> isBad) =>
            Figure.Mean(
                trials.Select(trial =>
                    trial.Findings.Count(isBad) / Math.Max(1.0, trial.Findings.Length)
                )
            );
        Figure Ratio(Func<ScoredCluster, double> above, Func<ScoredCluster, double> below) =>
            Figure.Ratio(
                trials.Select(trial => (trial.Findings.Sum(above), trial.Findings.Sum(below)))
            ) with
            {
                Count = trials.Sum(trial => trial.Findings.Length),
            };
        table[row, "Findings a run"] = Figure.Mean(
            trials.Select(trial => (double)trial.Findings.Length)
        );
        table[row, "False share"] = Share(found => found.IsFalse);
        table[row, "FCR"] = Share(found => ScoredCluster.Misses(found.Finding.Mean, found.Mean));
        table[row, "FCR, raw"] = Share(found =>
            Math.Abs(found.Finding.Mean.Observed - found.Mean) > found.UsualHalfWidth
        );
        table[row, "Squared error over raw"] = Ratio(
            found => Math.Pow(found.Finding.Mean.Effect - found.Mean, 2),
            found => Math.Pow(found.Finding.Mean.Observed - found.Mean, 2)
        );
        table[row, "Width over raw"] = Ratio(
            found => found.Finding.Mean.Upper - found.Finding.Mean.Lower,
            found => 2 * found.UsualHalfWidth
        );
        table[row, "FCR of d"] = Share(found => ScoredCluster.Misses(found.Finding.D, found.D));
        table[row, "FCR of peaks"] = Share(found =>
            ScoredCluster.Misses(found.Finding.Peak, found.Peak)
        );
    }

    private static int Runs(StudyInputs inputs) => Math.Max(2, inputs.Replicates * 2 / 5);

    private static StudyTable Null(StudyInputs inputs)
    {
        var table = new StudyTable(
            "clusters-null",
            "Brain clusters without any effect",
            $"The share of {Runs(inputs):N0} runs with any finding, on generated smooth noise in about {Voxels:N0} voxels, with 499 relabellings of each kind.",
            "Design"
        )
        {
            Nominal = s_usual.Fwer,
        };
        ClusterOptions pooled = s_usual with { Pooled = true };
        (string Row, Func<HostRandom, ImageDesign> Design, ClusterOptions Options)[] rows =
        [
            ("One sample of 8", _ => ImageDesign.OneSample(8), s_usual),
            ("One sample of 20", _ => ImageDesign.OneSample(20), s_usual),
            (
                "One sample of 20, with a covariate",
                random => ImageDesign.Adjusted(ImageDesign.OneSample(20), random),
                s_usual
            ),
            (
                "One sample of 20, skewness 0.3",
                _ => ImageDesign.OneSample(20) with { Skew = 0.1 },
                s_usual
            ),
            (
                "One sample of 20, skewness 1.75",
                _ => ImageDesign.OneSample(20) with { Skew = 0.5 },
                s_usual
            ),
            ("5 + 5", _ => ImageDesign.Groups(5, 5), s_usual),
            ("12 + 12", _ => ImageDesign.Groups(12, 12), s_usual),
            ("8 twice as noisy + 22", _ => ImageDesign.Groups(8, 22, 2), s_usual),
            ("8 twice as noisy + 22, pooled", _ => ImageDesign.Groups(8, 22, 2), pooled),
            ("22 twice as noisy + 8", _ => ImageDesign.Groups(22, 8, 2), s_usual),
            (
                "12 + 12, with a covariate that differs",
                random => ImageDesign.Adjusted(ImageDesign.Groups(12, 12), random),
                s_usual
            ),
            ("12 pairs", _ => ImageDesign.Pairs(12), s_usual),
            ("8 + 8 subjects of 1 to 3 scans", random => ImageDesign.Donors(16, random), s_usual),
            ("An interaction, 6 a cell", _ => ImageDesign.Interaction(6), s_usual),
            (
                "A slope in 30, whose noise grows with it",
                random => ImageDesign.Slope(30, 0.5, random),
                s_usual
            ),
        ];
        var trials = new ClusterTrials(Voxels, Pool, inputs.Execution);
        foreach ((string row, Func<HostRandom, ImageDesign> design, ClusterOptions options) in rows)
        {
            ClusterTrial[] runs = trials.Run(row, Runs(inputs), design, height: 0, options);
            table[row, "By family-wise rate"] = Figure.Mean(
                runs.Select(run => run.Findings.Length > 0 ? 1.0 : 0)
            );
            table[row, "By false discovery rate"] = Figure.Mean(
                runs.Select(run => run.HasFindingByFdr ? 1.0 : 0)
            );
            table[row, "Runs that warn"] = Figure.Mean(runs.Select(run => run.Warned ? 1.0 : 0));
        }

        return table;
    }

    private static StudyTable Effects(StudyInputs inputs)
    {
        var table = new StudyTable(
            "clusters",
            "Brain clusters' effects and 90% intervals",
            $"{Runs(inputs):N0} runs a row, with six blobs in the same noise. Their heights are set so that the peaks' true t is 1.8 to 4.5 in every design, "
                + "or 3 to 7.6 where they are strong. Raw is the cluster's mean with the usual t interval.",
            "Setting"
        );
        (
            string Row,
            Func<HostRandom, ImageDesign> Design,
            double Height,
            ClusterOptions Options
        )[] rows =
        [
            ("One sample of 20", _ => ImageDesign.OneSample(20), 1, s_usual),
            (
                "With 18 neighbours",
                _ => ImageDesign.OneSample(20),
                1,
                s_usual with
                {
                    Neighbours = 18,
                }
            ),
            (
                "With 26 neighbours",
                _ => ImageDesign.OneSample(20),
                1,
                s_usual with
                {
                    Neighbours = 26,
                }
            ),
            (
                "With voxels at p = 0.01",
                _ => ImageDesign.OneSample(20),
                1,
                s_usual with
                {
                    VoxelP = 0.01,
                }
            ),
            (
                "At a false discovery rate of 0.05",
                _ => ImageDesign.OneSample(20),
                1,
                s_usual with
                {
                    Fdr = 0.05,
                }
            ),
            ("With strong effects", _ => ImageDesign.OneSample(20), 1.7, s_usual),
            ("One sample of 100", _ => ImageDesign.OneSample(100), Math.Sqrt(0.2), s_usual),
            ("15 + 15", _ => ImageDesign.Groups(15, 15), Math.Sqrt(20 / 7.5), s_usual),
            ("16 pairs", _ => ImageDesign.Pairs(16), Math.Sqrt(20 / 8.0), s_usual),
            (
                "A slope in 30",
                random => ImageDesign.Slope(30, 0, random),
                Math.Sqrt(20 / 30.0),
                s_usual
            ),
        ];
        var trials = new ClusterTrials(Voxels, Pool, inputs.Execution);
        foreach (
            (
                string row,
                Func<HostRandom, ImageDesign> design,
                double height,
                ClusterOptions options
            ) in rows
        )
            AddEffects(table, row, trials.Run(row, Runs(inputs), design, height, options));
        return table;
    }
}
