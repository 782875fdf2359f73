using GpuSelective.Host.Reports;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Clusters;

namespace GpuSelective.Host.Clusters;

/// <summary>The sections and the words of the report of gpusel clusters.</summary>
internal static class ClusterReport
{
    private const int MostDrawn = 20;
    private const int MostListed = 2000;
    private const string Hint = "Search a region's name";
    private const string Sides =
        "L and R are the subject's left and right, and P and A the back and the front.";

    public static void Write(ClusterStudy study, string summary, RunContext run)
    {
        int clusters = study.Results.Clusters.Count;
        int findings = study.Findings;
        var views = new BrainViews(study);
        var report = new Report(
            "Brain clusters",
            study.Name,
            $"The effect is {study.Design.Description}.",
            summary,
            run
        )
            .Facts(
                Report.Fact(study.Design.Samples.Length, "image[|s]"),
                Report.Fact(study.Map.Mask.Voxels.Count, "voxel[|s]"),
                Report.Fact(clusters, "cluster[|s]"),
                Report.Fact(findings, "finding[|s]")
            )
            .Section("The whole brain")
            .Figure(
                findings > 0
                    ? "The findings, seen through the brain"
                    : "The clusters, of which none is a finding",
                $"Each point has the greatest |t| of a cluster on its line of sight. Numbers stand beside the strongest clusters' peaks, and the outline is the mask's. {Sides}",
                () => views.Glass(findings > 0 ? findings : clusters)
            );

        int listed = Math.Min(findings > 0 ? findings : clusters, MostListed);
        report
            .Section(
                findings > 0 ? "Findings" : "Clusters",
                findings > 0
                    ? "Strongest first. Quote effect and d, not observed. clusters.tsv also has the clusters that are not findings."
                    : "Strongest first. Noise could have given any of them, so they have no corrected values."
            )
            .Table(
                "results",
                Hint,
                Columns(study),
                [.. Enumerable.Range(0, listed)],
                findings > 0 ? findings : clusters
            );
        if (findings > 0)
        {
            (Column[] columns, int rows) = study.PeakTable(listed);
            report
                .Section(
                    "Peaks",
                    "Up to three in each finding, at least 8 mm apart. A finding's rate is for the cluster, and not for each peak."
                )
                .Table("peaks", Hint, PeakColumns(study, columns), [.. Enumerable.Range(0, rows)])
                .Section(
                    findings > MostDrawn ? $"The {MostDrawn} strongest findings" : "Each finding",
                    "The voxels were picked for being large, so the subjects' values show more of an effect than new subjects would."
                );
        }

        for (int c = 0; c < Math.Min(findings, MostDrawn); c++)
            Draw(report, study, views, c);
        report.Write(study.Results.Methods, Papers.ClusterPermutation);
    }

    private static void Draw(Report report, ClusterStudy study, BrainViews views, int c)
    {
        Cluster cluster = study.Results.Clusters[c].Cluster;
        ClusterFinding finding = study.Results.Clusters[c].Finding!;
        string region = study.Map.Region(cluster.Peaks[0]) is { } name ? $", {name}" : "";
        string With(CorrectedValue value) =>
            $"{value.Effect:G3} ({Report.Percent(study.Options.Level)} interval {value.Lower:G3} to {value.Upper:G3})";
        report
            .Figure(
                $"Cluster {c + 1}{region}",
                $"Slices through the peak, with the cluster's {Words.Counted(cluster.Voxels.Count, "voxel")} outlined. Colour without an outline belongs to another cluster, which need not be a finding.",
                () => views.Slices(c)
            )
            .Figure(
                $"The subjects in cluster {c + 1}",
                $"The raw effect is {finding.Mean.Observed:G3}. Corrected, it is {With(finding.Mean)}, and Cohen's d is {With(finding.D)}.",
                () => SubjectChart.Of(study.Design, finding, study.Options.Level)
            );
    }

    private static ReportColumn[] Columns(ClusterStudy study)
    {
        string level = Report.Percent(study.Options.Level);
        string[] corrected = ["effect", "lower", "upper", "d", "d_lower", "d_upper", "peak_effect"];
        return ReportColumn.Choose(
            Named(study, study.ClusterColumns())
                .Where(column => study.Findings > 0 || !corrected.Contains(column.Name)),
            ("cluster", "Its number, as in clusters.nii.gz."),
            ("region", "The atlas's name for its peak."),
            ("voxels", "How many it has."),
            ("x", "Its peak, in mm to the right."),
            ("y", "In mm to the front."),
            ("z", "In mm upwards."),
            ("peak_t", "The t there."),
            ("observed", "The raw mean of the effect over the cluster, which selection inflates."),
            ("effect", "The mean to quote, corrected for selection."),
            (
                "lower",
                $"The {level} interval's lower limit. A limit of 0 means that the effect may be very small."
            ),
            ("upper", "Its upper limit."),
            ("d", "Cohen's d: the corrected mean over the subjects' deviation."),
            ("d_lower", $"The lower limit of an approximate {level} interval."),
            ("d_upper", "Its upper limit."),
            ("peak_effect", "The effect at the peak, corrected for selection."),
            study.Options.Fdr is null
                ? ("fwer", "The chance of so strong a cluster anywhere, were there no effect.")
                : ("fdr", "The false discovery rate of the list down to this cluster.")
        );
    }

    private static ReportColumn[] PeakColumns(ClusterStudy study, Column[] columns) =>
        ReportColumn.Choose(
            Named(study, columns),
            ("cluster", "The finding that it lies in."),
            ("peak", "Its rank there."),
            ("region", "The atlas's name for it."),
            ("x", "In mm to the right."),
            ("y", "In mm to the front."),
            ("z", "In mm upwards."),
            ("t", "The t there.")
        );

    private static IEnumerable<Column> Named(ClusterStudy study, Column[] columns) =>
        columns.Where(column => column.Name != "region" || study.Map.Atlas is not null);
}
