using GpuSelective.Host.Inputs.Effects;
using GpuSelective.Host.Reports;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Signs;

/// <summary>The Manhattan and QQ plots. Neither sorts or draws all of ten million items.</summary>
internal static class PValueCharts
{
    private const string Axis = "-log10 p";

    /// <summary>Items below this |z| are thinned: they fill their part of the plot many times over.</summary>
    private const double AlwaysDrawn = 2.5;
    private const int MostWeakDrawn = 100_000;

    // |z| is counted in steps finer than a pixel, up to where p underflows.
    private const int StepsPerUnit = 200;
    private const int FarthestZ = 38;

    /// <summary>Whether some of the strongest items have a place in a genome.</summary>
    public static bool HasLoci(IEffects effects, int[] strongest) =>
        strongest.Any(item => effects.Locus(item) is not null);

    public static Chart Manhattan(IEffects effects, SignResults results)
    {
        List<(int Item, string Chromosome, long Position)> drawn = [];
        foreach (int item in Drawn(results))
        {
            if (effects.Locus(item) is var (chromosome, position))
                drawn.Add((item, chromosome, position));
        }

        (Dictionary<string, int> ranks, string[] names) = Chromosomes.Rank(
            drawn.Select(point => point.Chromosome).Distinct()
        );
        ILookup<int, double> positions = drawn.ToLookup(
            point => ranks[point.Chromosome],
            point => (double)point.Position
        );
        var axis = new GenomeAxis(
            names.Select(
                (name, rank) =>
                    (
                        name,
                        positions[rank].DefaultIfEmpty().Min(),
                        positions[rank].DefaultIfEmpty().Max()
                    )
            )
        );
        IEnumerable<(double, double)> Points(int sign) =>
            drawn
                .Where(point => results.Sign(point.Item) == sign)
                .Select(point =>
                    (
                        axis.At(ranks[point.Chromosome], point.Position),
                        Height(results.Score(point.Item))
                    )
                );

        double top = Height(
            drawn.Select(point => Math.Abs(results.Score(point.Item))).DefaultIfEmpty().Max()
        );
        return axis.Chart(Axis, (0, Chart.Span([0, top]).High), height: 320)
            .Points(Points(0), Chart.Grey, "not selected")
            .Points(Points(1), Chart.Red, "positive", size: 2.5)
            .Points(Points(-1), Chart.Blue, "negative", size: 2.5);
    }

    /// <param name="results">The items.</param>
    /// <param name="strongest">Those of largest |z|, in order, which are drawn one by one.</param>
    public static Chart Quantiles(SignResults results, int[] strongest)
    {
        double Expected(long rank) => -Math.Log10(rank / (results.Tested + 1.0));
        List<(double X, double Y)> points =
        [
            .. strongest.Select((item, rank) => (Expected(rank + 1), Height(results.Score(item)))),
        ];
        int[] counts = Counts(results);
        long above = 0;
        for (int step = counts.Length - 1; step >= 0; step--)
        {
            above += counts[step];
            if (counts[step] > 0 && above > strongest.Length)
                points.Add((Expected(above), Height((double)step / StepsPerUnit)));
        }

        double end = Chart.Span([0, Expected(1)]).High;
        return new Chart(wide: false)
            .X($"Expected {Axis}", (0, end))
            .Y($"Observed {Axis}", (0, Chart.Span([0, end, points[0].Y]).High))
            .Strokes([(0, 0, end, end)], Chart.Ink, thickness: 1, dashed: true)
            .Points(points, Chart.Blue);
    }

    private static double Height(double z) => -Scores.LogP(z) / Math.Log(10);

    [MethodImpl(AggressiveOptimization)]
    private static List<int> Drawn(SignResults results)
    {
        int step = 1 + (results.Count / MostWeakDrawn);
        List<int> items = [];
        for (int item = 0; item < results.Count; item++)
        {
            double size = Math.Abs(results.Score(item));
            if (size >= AlwaysDrawn || results.Sign(item) != 0 || (item % step == 0 && size >= 0))
                items.Add(item);
        }

        return items;
    }

    [MethodImpl(AggressiveOptimization)]
    private static int[] Counts(SignResults results)
    {
        var counts = new int[(FarthestZ * StepsPerUnit) + 1];
        for (int item = 0; item < results.Count; item++)
        {
            if (results.Score(item) is var z && !double.IsNaN(z))
                counts[(int)(Math.Min(Math.Abs(z), FarthestZ) * StepsPerUnit)]++;
        }

        return counts;
    }
}
