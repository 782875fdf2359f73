using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Linear;

/// <summary>The residual degrees of freedom of each cell, averaged over a set of sites.</summary>
internal readonly struct CellFreedom(SiteFit fit)
{
    /// <summary>By sample.</summary>
    private readonly double[] _freedom = new double[fit.Model.Samples];

    public double Pooled => SiteValues.Sums(_freedom).Sum;

    /// <summary>Adds the site that is loaded.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Add(double weight, int sites) =>
        Vectors.AddScaled(_freedom, weight / sites, fit.Projection.Freedom);

    /// <summary>
    /// For each cell, the degrees of freedom of its part of the sandwich, (Σ a²)² / Σ a⁴ / (1 - h),
    /// over Σ (1 - h). It is 1 where the cell's samples bear equally on the effect, and far less where
    /// a few extreme doses decide a slope. Two groups are taken as even, which is Welch's test.
    /// </summary>
    public static double[] Evenness(LinearModel model, Projection projection)
    {
        if (model.Interest.All(x => x is 0 or 1) && model.CellCount == 2)
            return [1, 1];

        double[] a = projection.Weights;
        double[] freedom = projection.Freedom;
        ILookup<int, int> cells = model
            .Order.Where(i => freedom[i] > 0)
            .ToLookup(i => model.Cells[i]);
        double Of(IEnumerable<int> cell) =>
            Math.Pow(cell.Sum(i => a[i] * a[i]), 2)
            / cell.Sum(i => Math.Pow(a[i], 4) / freedom[i])
            / cell.Sum(i => freedom[i]);
        return
        [
            .. Enumerable
                .Range(0, model.CellCount)
                .Select(cell => Of(cells[cell]) is var share and < 1 ? share : 1),
        ];
    }

    /// <summary>Satterthwaite's degrees of freedom for the sum of squares of these loadings.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double Satterthwaite(ReadOnlySpan<double> loadings)
    {
        double total = Vectors.Dot(loadings, loadings);
        double sum = 0;
        for (int cell = 0; cell < fit.Cells.Length; cell++)
        {
            double squares = 0;
            double freedom = 0;
            foreach (int sample in fit.Cells[cell])
            {
                squares += loadings[sample] * loadings[sample];
                freedom += _freedom[sample];
            }

            double share = squares / total;
            sum += freedom > 0 ? share * share / (freedom * fit.Evenness[cell]) : 0;
        }

        return sum > 0 ? 1 / sum : 1;
    }
}
