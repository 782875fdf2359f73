namespace GpuSelective.Stats.Linear;

/// <summary>
/// One weight for each sample that holds at every site: one over its working variance. Where one
/// cell is noisier, samples can be relabelled only after they have been weighted.
/// </summary>
internal sealed class SampleWeights
{
    /// <summary>A cell with less than this share of the effect's squared weights does not bear on it.</summary>
    private const double Negligible = 1e-16;

    private SampleWeights(double[] effect, double[] values, double[]? measured = null)
    {
        Values = values;
        Measured = measured ?? values;
        EffectDeviation = Math.Sqrt(
            effect.Zip(values, (a, weight) => weight > 0 ? a * a / weight : 0).Sum()
        );
    }

    public double[] Values { get; }

    /// <summary>The same by <see cref="WorkingCovariance.Measured"/>.</summary>
    public double[] Measured { get; }

    /// <summary>
    /// Of a complete site's unweighted effect, when a sample of weight 1 has a deviation of 1.
    /// </summary>
    public double EffectDeviation { get; }

    public static SampleWeights Equal(LinearModel model) =>
        new(new Projection(model).Weights, Array.ConvertAll(model.Interest, _ => 1.0));

    /// <summary>
    /// A cell that does not bear on the effect gets no weight: its noise says nothing of the others'.
    /// Donors' values are already scaled by their working variance.
    /// </summary>
    public static SampleWeights ByCell(ModelledSites sites)
    {
        LinearModel model = sites.Model;
        if (sites.Units is not null || model.CellCount == 1)
            return Equal(model);

        double[] effect = new Projection(model).Weights;
        ILookup<int, double> squares = model.Order.ToLookup(
            i => model.Cells[i],
            i => effect[i] * effect[i]
        );
        double least = Negligible * squares.Sum(cell => cell.Sum());
        HashSet<int> bearing =
        [
            .. squares.Where(cell => cell.Sum() > least).Select(cell => cell.Key),
        ];
        double[] kept = Array.ConvertAll(model.Cells, cell => bearing.Contains(cell) ? 1.0 : 0);
        double[] Over(double[] variances) =>
            [.. kept.Zip(variances, (weight, variance) => weight / variance)];
        var covariance = WorkingCovariance.Fit(sites, pooled: false, kept);
        return new(effect, Over(covariance.Variances), Over(covariance.Measured));
    }
}
