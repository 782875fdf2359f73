using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Linear;

/// <summary>
/// The samples' covariance as all sites share it: a variance for each cell, and one correlation
/// within donors. It makes samples alike enough to be relabelled, and weighs a donor's samples. No
/// standard error rests on it.
/// </summary>
/// <param name="Measured">Each sample's variance over all sites, relative to the others'.</param>
/// <param name="Variances">The same as far as the sites share it, which is what weighs the samples.</param>
/// <param name="Correlation">Of two samples of one donor.</param>
internal sealed record WorkingCovariance(double[] Measured, double[] Variances, double Correlation)
{
    /// <summary>
    /// A cell without any noise, as in made-up data, would otherwise make the others' variance
    /// count endlessly.
    /// </summary>
    private const double LargestRatio = 100;

    /// <summary>Keeps a donor's covariance invertible when its samples are copies.</summary>
    private const double MostCorrelation = 0.95;

    /// <summary>With fewer sites the cells are taken as alike, since one site's ratio is mostly chance.</summary>
    private const int LeastSites = 50;

    /// <summary>From the least-squares residuals of sampled sites.</summary>
    /// <param name="sites">With their samples not collapsed.</param>
    /// <param name="pooled">Whether all cells are taken to share a variance.</param>
    /// <param name="kept">If given, 0 for each sample to leave out and 1 for the others.</param>
    [MethodImpl(AggressiveOptimization)]
    public static WorkingCovariance Fit(ModelledSites sites, bool pooled, double[]? kept = null)
    {
        LinearModel model = sites.Model;
        int cells = pooled ? 1 : model.CellCount;
        int CellOf(int sample) => pooled ? 0 : model.Cells[sample];
        double[] ones = Array.ConvertAll(model.Interest, _ => 1.0);
        if (cells == 1 && model.Donors is null)
            return new(ones, ones, 0);

        var fit = new SiteFit(sites, kept);
        List<CellSquares[]> rows = [];
        foreach (int site in sites.Sample())
        {
            if (!fit.LoadResiduals(site))
                continue;
            var row = new CellSquares[cells];
            for (int sample = 0; sample < model.Samples; sample++)
            {
                row[CellOf(sample)].Squares += fit.Values[sample] * fit.Values[sample];
                row[CellOf(sample)].Df += fit.Projection.Freedom[sample];
            }

            rows.Add(row);
        }

        double[] logs = rows.Count < LeastSites ? new double[cells] : LogVariances(rows);
        double[] BySample(double share) =>
            [.. ones.Select((_, sample) => Math.Exp(share * logs[CellOf(sample)]))];
        return new WorkingCovariance(
            BySample(1),
            BySample(1 / (1 + Heterogeneity(rows, cells))),
            model.Donors is null ? 0 : WithinDonors(sites, BySample(1))
        );
    }

    /// <summary>
    /// Writes V⁻¹x for one donor's samples. V is D R D, where D² holds the variances over the weights,
    /// and R⁻¹ = (I - 11'ρ / (1 + (k - 1) ρ)) / (1 - ρ) for the k samples of positive weight.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Solve(int[] donor, double[] weights, double[] x, double[] result)
    {
        double sum = 0;
        int present = 0;
        foreach (int i in donor)
        {
            result[i] = Math.Sqrt(weights[i] / Variances[i]);
            sum += result[i] * x[i];
            present += weights[i] > 0 ? 1 : 0;
        }

        double shared = sum * Correlation / (1 + ((present - 1) * Correlation));
        foreach (int i in donor)
            result[i] *= ((result[i] * x[i]) - shared) / (1 - Correlation);
    }

    /// <summary>
    /// About their mean, which a cell without residuals gets. Each is a ratio of sums, so that the noisy
    /// sites, which are those that pass a threshold by chance, decide it.
    /// </summary>
    private static double[] LogVariances(List<CellSquares[]> rows)
    {
        double[] variances =
        [
            .. rows[0]
                .Select(
                    (_, cell) => rows.Sum(row => row[cell].Squares) / rows.Sum(row => row[cell].Df)
                ),
        ];
        double[] known = Array.FindAll(variances, double.IsFinite);
        double Log(double variance) => Math.Log(Math.Max(variance, known.Max() / LargestRatio));
        double mean = known.Average(Log);
        return Array.ConvertAll(variances, variance =>
            double.IsFinite(variance) ? Log(variance) - mean : 0
        );
    }

    /// <summary>
    /// The variance over sites of two cells' log ratio, less what chance gives. The cells' log
    /// variances are divided by one plus this. Noise from a poorer assay is then weighted in full. A
    /// tumour's, which is very different from site to site, is not: there the common ratio would
    /// overstate the noise at half of the sites, and lose a third of the findings.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static double Heterogeneity(List<CellSquares[]> rows, int cells)
    {
        // A cell's sum of squares this far below the site's is the rounding of equal values.
        const double Rounding = 1e-12;

        int[] judged =
        [
            .. Enumerable.Range(0, cells).Where(cell => rows.Any(row => row[cell].Df > 0)),
        ];
        var sums = new (double Log, double Square, double Df)[cells];
        var logs = new double[cells];
        int count = 0;
        foreach (CellSquares[] row in rows)
        {
            double total = 0;
            foreach (int cell in judged)
                total += row[cell].Squares;
            double mean = 0;
            foreach (int cell in judged)
                mean += logs[cell] =
                    row[cell].Squares > Rounding * total
                        ? Math.Log(row[cell].Squares / row[cell].Df)
                        : double.NaN;
            if (!double.IsFinite(mean))
                continue;

            count++;
            foreach (int cell in judged)
            {
                double log = logs[cell] - (mean / judged.Length);
                sums[cell] = (
                    sums[cell].Log + log,
                    sums[cell].Square + (log * log),
                    sums[cell].Df + row[cell].Df
                );
            }
        }

        if (count < LeastSites || judged.Length < 2)
            return double.PositiveInfinity;
        double spread = judged.Sum(cell =>
            (sums[cell].Square / count) - Math.Pow(sums[cell].Log / count, 2)
        );
        double chance = judged.Average(cell => LogChiSquare.Variance(sums[cell].Df / count));
        return 2 * Math.Max(0, (spread / (judged.Length - 1)) - chance);
    }

    /// <summary>The residuals' products within donors, over their squares counted as often.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static double WithinDonors(ModelledSites sites, double[] variances)
    {
        LinearModel model = sites.Model;
        int[][] donors =
        [
            .. model.Order.GroupBy(i => model.Donors![i]).Select(donor => donor.ToArray()),
        ];
        var fit = new SiteFit(sites);
        double products = 0;
        double squares = 0;
        foreach (int site in sites.Sample())
        {
            if (!fit.LoadResiduals(site))
                continue;
            foreach (int[] donor in donors)
            {
                double sum = 0;
                double own = 0;
                int present = 0;
                foreach (int i in donor)
                {
                    sum += fit.Values[i] / Math.Sqrt(variances[i]);
                    own += fit.Values[i] * fit.Values[i] / variances[i];
                    present += fit.Projection.Roots[i] > 0 ? 1 : 0;
                }

                products += (sum * sum) - own;
                squares += (present - 1) * own;
            }
        }

        return squares > 0 ? Math.Clamp(products / squares, 0, MostCorrelation) : 0;
    }

    /// <summary>One cell's residual sum of squares at one site, and its degrees of freedom.</summary>
    private struct CellSquares
    {
        public double Squares;
        public double Df;
    }
}
