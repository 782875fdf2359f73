using GpuSelective.Host.Reports;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Regions;

/// <summary>Figures of all the regions at once.</summary>
internal static class RegionCharts
{
    private const int GenomeHeight = 320;
    private const int PValueBins = 20;

    /// <summary>Keeps the outermost points off the axes.</summary>
    private const double Margin = 1.08;

    public static Chart Genome(RegionResults results, string effect)
    {
        FittedSites sites = results.Sites;
        var axis = new GenomeAxis(
            sites.Extents.Select(extent =>
                (extent.Chromosome, (double)extent.Start, (double)extent.End)
            )
        );
        Dictionary<string, int> ranks = sites
            .Extents.Index()
            .ToDictionary(pair => pair.Item.Chromosome, pair => pair.Index);
        var range = Chart.Span(results.Regions.Select(region => region.Observed).Append(0));
        Chart chart = axis.Chart(effect, range, GenomeHeight).Level(0, dashed: false);
        return ByCall(chart, results, region =>
        {
            Site first = sites[sites.Within(region.Locus).First()];
            return (axis.At(ranks[first.Chromosome], first.Position), region.Observed);
        });
    }

    public static Chart Shrinkage(RegionResults results)
    {
        double size = Margin * results.Regions.Max(region => Math.Abs(region.Observed));
        Chart chart = new Chart(wide: false)
            .X("Observed effect", (-size, size))
            .Y("Corrected effect", (-size, size))
            .Strokes([(-size, -size, size, size)], Chart.Grey, thickness: 1, dashed: true);
        return ByCall(chart, results, region =>
            (region.Observed, Headline.Of(region, results.Options).Effect ?? double.NaN)
        );
    }

    public static Chart PValues(RegionResults results) =>
        new Chart(wide: false)
            .X("P-value", (0, 1))
            .Histogram(
                results
                    .Regions.Where(region => region.Log10P is not null)
                    .Select(region => region.PValue!.Value),
                PValueBins,
                "Regions"
            );

    private static Chart ByCall(
        Chart chart,
        RegionResults results,
        Func<Region, (double, double)> point
    )
    {
        int Call(Region region) =>
            Headline.Of(region, results.Options).IsListed ? region.Direction : 0;
        IEnumerable<(double, double)> Points(int call) =>
            results.Regions.Where(region => region.Sites > 0 && Call(region) == call).Select(point);

        string noun = Headline.Noun(results.Options);
        return chart
            .Points(Points(0), Chart.Grey, "other regions")
            .Points(Points(1), Chart.Red, $"{noun}s, up")
            .Points(Points(-1), Chart.Blue, $"{noun}s, down");
    }
}
