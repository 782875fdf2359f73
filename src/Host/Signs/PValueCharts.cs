using GpuSelective.Host.Reports;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Signs;

/// <summary>The QQ plot, which neither sorts nor draws all of ten million items.</summary>
internal static class PValueCharts
{
    private const string Axis = "-log10 p";

    // |z| is counted in steps finer than a pixel, up to where p underflows.
    private const int StepsPerUnit = 200;
    private const int FarthestZ = 38;

    /// <summary>A score's -log10 p, which is finite even where its square is not.</summary>
    public static double Height(double z) =>
        Math.Min(-Scores.LogP(z) / Math.Log(10), float.MaxValue);

    /// <param name="results">The items.</param>
    /// <param name="strongest">Those of largest |z|, in order, which are drawn one by one.</param>
    public static Chart Quantiles(SignResults results, int[] strongest)
    {
        long tests = results.TopHitsCut is null ? results.Tested : results.StudySize;
        double Expected(long rank) => -Math.Log10(rank / (tests + 1.0));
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
