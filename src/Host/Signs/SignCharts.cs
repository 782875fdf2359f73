using GpuSelective.Host.Reports;
using GpuSelective.Stats.Signs;
using MathNet.Numerics.Distributions;

namespace GpuSelective.Host.Signs;

/// <summary>Figures of estimates and their intervals.</summary>
internal static class SignCharts
{
    // As many as can be told apart in one figure.
    private const int MostDrawn = 50_000;
    private const int MostIdLength = 24;

    /// <summary>The histogram of z runs this far each way, in six bars to a unit.</summary>
    private const int FarthestZ = 8;
    private const int Bins = 2 * FarthestZ * 6;

    /// <summary>
    /// A side that has no share of the rate is endless, and is drawn to this log odds ratio.
    /// </summary>
    private const double FarthestSide = 20;

    public static Chart Limits(SignResults r, string effect)
    {
        int[] items = [.. r.SelectedItems.Where((_, i) => i % (1 + (r.Selected / MostDrawn)) == 0)];
        var range = Chart.Span(items.Select(i => r.Estimate(i)).Append(0));
        return new Chart(wide: false, 420)
            .X("Estimate", range)
            .Y(
                effect,
                Chart.Span(
                    items.SelectMany(i => new[] { r.Lower(i)!.Value, r.Upper(i)!.Value }).Append(0)
                )
            )
            .Level(0, dashed: false)
            .Strokes(
                [(range.Low, range.Low, range.High, range.High)],
                Chart.Grey,
                "estimate",
                1,
                dashed: true
            )
            .Points(
                items.Select(i => (r.Estimate(i), r.Lower(i)!.Value)),
                Chart.Blue,
                "lower limit"
            )
            .Points(
                items.Select(i => (r.Estimate(i), r.Upper(i)!.Value)),
                Chart.Red,
                "upper limit"
            );
    }

    /// <summary>Some items' corrected effects against their raw ones.</summary>
    public static Chart Correction(SignResults r, IReadOnlyList<int> all, string effect)
    {
        int[] items = [.. all.Where((_, i) => i % (1 + (all.Count / MostDrawn)) == 0)];
        var range = Chart.Span(items.Select(r.Estimate).Append(0));
        return new Chart(wide: false, 420)
            .X($"{effect}, raw", range)
            .Y($"{effect}, corrected", range)
            .Level(0, dashed: false)
            .Strokes(
                [(range.Low, range.Low, range.High, range.High)],
                Chart.Grey,
                "no correction",
                1,
                dashed: true
            )
            .Points(items.Select(i => (r.Estimate(i), r.Effect(i))), Chart.Blue, size: 3);
    }

    public static Chart Forest(
        (string Name, double Effect, double Lower, double Upper)[] rows,
        string effect
    )
    {
        Chart chart = new Chart(wide: false, 420)
            .X(
                effect,
                Chart.Span(rows.SelectMany(r => new[] { r.Lower, r.Effect, r.Upper }).Append(0))
            )
            .Y(
                "",
                (0.5 - rows.Length, 0.5),
                [.. rows.Select((row, rank) => ((double)-rank, Shortened(row.Name)))]
            )
            .Strokes([(0, 0.5 - rows.Length, 0, 0.5)], Chart.Ink, thickness: 1, dashed: true);
        foreach (bool positive in new[] { false, true })
        {
            var some = rows.Select((row, rank) => (Row: row, Y: (double)-rank))
                .Where(p => (p.Row.Lower + p.Row.Upper > 0) == positive)
                .ToArray();
            chart
                .Strokes(
                    some.Select(p => (p.Row.Lower, p.Y, p.Row.Upper, p.Y)),
                    positive ? Chart.Red : Chart.Blue,
                    thickness: 2
                )
                .Points(
                    some.Select(p => (p.Row.Effect, p.Y)),
                    positive ? Chart.Red : Chart.Blue,
                    positive ? "positive" : "negative",
                    3.5
                );
        }

        return chart;
    }

    public static Chart Histogram(SignResults r)
    {
        const int PointsPerUnit = 10;
        double scale = r.Tested * 2.0 * FarthestZ / Bins;
        IEnumerable<double> grid = Enumerable
            .Range(-FarthestZ * PointsPerUnit, (2 * FarthestZ * PointsPerUnit) + 1)
            .Select(i => (double)i / PointsPerUnit);
        return new Chart(wide: false)
            .X("z", (-FarthestZ, FarthestZ))
            .Histogram(Tested(r), Bins, "Items", 1 + (Normal.PDF(0, 1, 0) * scale))
            .Line(grid.Select(z => (z, scale * Normal.PDF(0, 1, z))), Chart.Ink);
    }

    public static Chart Rectangle(SignResults r, int item)
    {
        GenotypeEffects g = r.Genotypes![item];
        (double x, double y) = g.SecondComponent!.Value;
        double low = r.Lower(item)!.Value;
        double high = r.Upper(item)!.Value;
        double left = Math.Max(g.FirstLimits!.Value.Lower, -FarthestSide);
        double right = Math.Min(g.FirstLimits.Value.Upper, FarthestSide);
        (double X, double Y) Corner(double second, double first) =>
            ((second * x) - (first * y), (second * y) + (first * x));
        (double X, double Y)[] corners =
        [
            Corner(low, left),
            Corner(high, left),
            Corner(high, right),
            Corner(low, right),
            Corner(low, left),
        ];
        var range = Chart.Span(
            corners.SelectMany(corner => new[] { corner.X, corner.Y }).Append(0)
        );
        return new Chart(wide: false, 480)
            .X("Dominance: first copy", range)
            .Y("Recessiveness: second copy", range)
            .Strokes([(range.Low, 0, range.High, 0)], Chart.Red, "dominant", dashed: true)
            .Strokes(
                [(range.Low, range.Low, range.High, range.High)],
                Chart.Green,
                "additive",
                dashed: true
            )
            .Strokes([(0, range.Low, 0, range.High)], Chart.Blue, "recessive", dashed: true)
            .Line(corners, Chart.Ink, thickness: 2)
            .Points([(g.Dominance!.Value, g.Recessiveness!.Value)], Chart.Ink, "estimate", 4);
    }

    private static IEnumerable<double> Tested(SignResults r)
    {
        for (int item = 0; item < r.Count; item++)
        {
            if (r.Score(item) is var z && !double.IsNaN(z))
                yield return z;
        }
    }

    private static string Shortened(string id) =>
        id.Length > MostIdLength ? id[..(MostIdLength - 1)] + "…" : id;
}
