using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Reports;
using GpuSelective.Stats.Clusters;

namespace GpuSelective.Host.Clusters;

/// <summary>The subjects' means over a finding: by group, or against the covariate of a slope.</summary>
internal static class SubjectChart
{
    private const string Axis = "Mean over the cluster";
    private const int Height = 270;
    private const double PointSize = 3;

    /// <summary>How far a group's points and its mean's line reach to either side.</summary>
    private const double Spread = 0.25;

    public static Chart Of(ImageDesign design, ClusterFinding finding, double level)
    {
        IReadOnlyList<double> means = finding.SubjectMeans;
        var chart = new Chart(wide: false, Height);
        if (design.Covariate is var (name, values))
            return Slope(
                chart.X(name, Chart.Span(values)).Y(Axis, Chart.Span(means)),
                values,
                finding
            );

        SampleGroup[] groups = design.Groups;
        List<(double, string)> ticks =
        [
            .. groups.Select((group, g) => ((double)g, design.IsMean ? "subjects" : group.Name)),
        ];
        IEnumerable<double> shown = groups
            .SelectMany(group => group.Samples)
            .Select(sample => means[sample]);
        CorrectedValue mean = finding.Mean;
        if (design.IsMean)
        {
            ticks.Add((1, "corrected"));
            shown = [.. shown, 0, mean.Lower, mean.Upper];
        }

        chart.X("", (-0.6, ticks.Count - 0.4), ticks).Y(Axis, Chart.Span(shown));
        for (int g = 0; g < groups.Length; g++)
        {
            int[] samples = groups[g].Samples;
            double Across(int i) => g + (Spread * ((2 * (i + 0.5) / samples.Length) - 1));
            chart.Points(
                samples.Select((sample, i) => (Across(i), means[sample])),
                Chart.Blue,
                size: PointSize
            );
            if (samples.Length > 0 && samples.Average(sample => means[sample]) is var raw)
                chart.Line(
                    [(g - Spread, raw), (g + Spread, raw)],
                    Chart.Ink,
                    g == 0 ? "raw mean" : null
                );
        }

        return !design.IsMean
            ? chart
            : chart
                .Level(0, dashed: false)
                .Line(
                    [(1, mean.Lower), (1, mean.Upper)],
                    Chart.Red,
                    $"{Report.Percent(level)} interval",
                    thickness: 2
                )
                .Points([(1, mean.Effect)], Chart.Red, size: 1.5 * PointSize);
    }

    private static Chart Slope(Chart chart, double[] values, ClusterFinding finding)
    {
        (double x, double y) = (values.Average(), finding.SubjectMeans.Average());
        (double, double)[] Line(double slope) =>
            [
                (values.Min(), y + (slope * (values.Min() - x))),
                (values.Max(), y + (slope * (values.Max() - x))),
            ];
        return chart
            .Points(values.Zip(finding.SubjectMeans), Chart.Blue, size: PointSize)
            .Line(Line(finding.Mean.Observed), Chart.Ink, "raw slope")
            .Line(Line(finding.Mean.Effect), Chart.Red, "corrected");
    }
}
