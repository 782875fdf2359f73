namespace GpuSelective.Stats.Linear;

/// <summary>
/// The case that no relabelling mends. The mean of a few skewed values mostly lies to one side of
/// their true mean, and with a small variance. If they are also the noisier group, permutations do not
/// reproduce that, and sign flips take the noise as symmetric.
/// </summary>
internal static class SmallGroupSkew
{
    /// <summary>Skewness needs three values, and a mean of more than this many is near enough symmetric.</summary>
    private const int MostSamples = 10;

    private const double LeastVarianceRatio = 2;

    /// <summary>Well beyond what symmetric noise gives when averaged over <see cref="LeastSites"/>.</summary>
    private const double LeastSkewness = 0.25;

    private const int LeastSites = 100;
    private const int Sites = 2000;

    /// <param name="sites">With their samples not collapsed.</param>
    public static bool IsSeen(ModelledSites sites)
    {
        LinearModel model = sites.Model with { Donors = null };
        int[][] small =
        [
            .. model
                .Order.GroupBy(i => model.Cells[i])
                .Select(cell => cell.ToArray())
                .Where(cell => cell.Length is >= 3 and <= MostSamples),
        ];
        if (small.Length == 0)
            return false;

        sites = sites with { Model = model };
        double[] weights = SampleWeights.ByCell(sites).Measured;
        return small.Any(cell =>
            weights[cell[0]] > 0
            && weights.Max() >= LeastVarianceRatio * weights[cell[0]]
            && Skewness(sites, cell) > LeastSkewness
        );
    }

    /// <summary>
    /// The mean over sites of the cell's adjusted sample skewness. Bounded values are skewed towards the
    /// middle of their range, so it is counted in that direction.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static double Skewness(ModelledSites sites, int[] cell)
    {
        var fit = new SiteFit(sites);
        List<(double Level, double Skewness)> found = [];
        foreach (int site in sites.Sample(Sites))
        {
            fit.Load(site);
            double level = fit.Level();
            if (!fit.Projection.HasEffect || !fit.TakeResiduals())
                continue;

            double squares = 0;
            double cubes = 0;
            double n = 0;
            foreach (int i in cell)
            {
                squares += fit.Values[i] * fit.Values[i];
                cubes += fit.Values[i] * fit.Values[i] * fit.Values[i];
                n += fit.Projection.Roots[i] > 0 ? 1 : 0;
            }

            if (n >= 3 && squares > 0)
                found.Add((level, n * Math.Sqrt(n - 1) / (n - 2) * cubes / Math.Pow(squares, 1.5)));
        }

        if (found.Count < LeastSites)
            return 0;
        double middle = (found.Min(site => site.Level) + found.Max(site => site.Level)) / 2;
        return found.Average(site => Math.Sign(middle - site.Level) * site.Skewness);
    }
}
