namespace GpuSelective.Stats.Linear;

/// <summary>
/// An order of the samples that their values decide. Random labellings are dealt in it, so results
/// do not depend on the order of a matrix's columns, on their names or on their groups' names.
/// </summary>
internal static class SampleOrder
{
    /// <summary>Enough that two samples tie only if they are copies.</summary>
    private const int Sites = 500;

    /// <summary>
    /// The model with that order, and its blocks numbered by it. Samples are sorted by their squared
    /// distance from the sites' means, which negating or shifting the values leaves as it is.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static LinearModel Apply(ModelledSites sites)
    {
        LinearModel model = sites.Model;
        var values = new double[model.Samples];
        var weights = new double[model.Samples];
        var distances = new double[model.Samples];
        foreach (int site in sites.Sample(Sites))
        {
            sites.Source.Read(site, values, weights);
            double mean =
                SiteValues.Sums(values).Sum / (values.Length - values.AsSpan().Count(double.NaN));

            // Sites count unequally, so that rounded values do not add up to a tie.
            double weight = 1 + (1 / Math.Sqrt(site + 2.0));
            for (int i = 0; i < values.Length; i++)
                distances[i] += double.IsNaN(values[i])
                    ? 0
                    : weight * (values[i] - mean) * (values[i] - mean);
        }

        int[] order = [.. model.Order.OrderBy(sample => distances[sample])];
        var blocks = new int[model.Samples];
        foreach (
            (int sample, int block) in order.Zip(
                LinearModel.Number(order.Select(i => model.Blocks[i]))
            )
        )
            blocks[sample] = block;
        return model with { Order = order, Blocks = blocks };
    }
}
