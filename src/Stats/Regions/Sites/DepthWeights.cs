using System.Runtime.Intrinsics;
using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Regions;

/// <summary>
/// Read counts. A sample's methylated share of n reads has the variance p (1 - p) (1 + ρ (n - 1)) / n,
/// where ρ is the dispersion between samples, and is weighted by one over that without the p (1 - p).
/// However deep a sample is, it then counts as no more than 1 / ρ reads.
/// </summary>
/// <param name="LeastDepth">A sample with fewer reads at a site is missing there.</param>
/// <param name="Dispersion">ρ.</param>
internal sealed record DepthWeights(int LeastDepth, double Dispersion) : ISiteModel
{
    /// <summary>
    /// Typical of biological replicates. The estimate starts from it, and small inputs keep it.
    /// </summary>
    private const double UsualDispersion = 0.05;

    /// <summary>
    /// Technical replicates estimate about zero. This keeps one pile of duplicate reads from
    /// deciding a site.
    /// </summary>
    private const double LeastDispersion = 0.01;

    /// <summary>At this all depths already count about alike.</summary>
    private const double MostDispersion = 0.5;

    private const int MostSampledRows = 5000;
    private const int LeastSampledRows = 50;

    /// <summary>The samples whose counts take 64 kB.</summary>
    private const int MostOnStack = 8192;

    public string Sentence =>
        $"Each sample's methylated share was weighted by n / (1 + ρ (n - 1)) for a depth n of at least {LeastDepth}, "
        + $"with a dispersion ρ of {Dispersion:G2} from the residuals.";

    /// <summary>
    /// Low depth leaves a whole group without reads at many sites, and a gap of that kind says
    /// nothing about the region.
    /// </summary>
    public bool SkipsSitesWithoutEffect => true;

    /// <summary>
    /// Among dense sites a real change is seldom one site long, and a variant under a read often is.
    /// </summary>
    public double LengthBonus => 0.15;

    /// <summary>
    /// Reads are sampled independently at each site, so no region is much less variable than its sites'
    /// sum. On planted real data 0 finds fewer regions, and 1.5 fewer at low depth.
    /// </summary>
    public double PriorFloor => 0.7;

    /// <summary>
    /// Estimates ρ by the method of moments, from the weighted residuals of evenly spaced sites.
    /// </summary>
    public static DepthWeights Fit(SiteReader reader, LinearModel model, int leastDepth)
    {
        var start = new DepthWeights(leastDepth, UsualDispersion);
        var projection = new Projection(model);
        var values = new double[model.Samples];
        var weights = new double[model.Samples];
        double excess = 0;
        double room = 0;
        int rows = 0;
        var sites = new ModelledSites(reader with { Model = start }, model);
        foreach (int site in sites.Sample(MostSampledRows))
        {
            sites.Source.Read(site, values, weights);
            projection.Fit(weights);
            if (!projection.HasEffect || projection.ResidualDf == 0)
                continue;

            // p (1 - p), less the variance of the p that stands in for it.
            double total = weights.Sum();
            double level =
                values.Zip(weights, (value, weight) => weight > 0 ? value * weight : 0).Sum()
                / total;
            double unit = level * (1 - level) / (1 - (1 / total));
            projection.Residualise(values);
            for (int i = 0; i < values.Length; i++)
            {
                // With w = n / (1 + ρ₀ (n - 1)), w / n = (1 - ρ₀ w) / (1 - ρ₀).
                double binomial = (1 - (UsualDispersion * weights[i])) / (1 - UsualDispersion);
                excess += (values[i] * values[i]) - (projection.Freedom[i] * unit * binomial);
                room += projection.Freedom[i] * unit * (weights[i] - binomial);
            }

            rows++;
        }

        if (rows < LeastSampledRows || !(room > 0))
            return start;
        return start with
        {
            Dispersion = Math.Clamp(excess / room, LeastDispersion, MostDispersion),
        };
    }

    /// <summary>The counts of several rows at one position are added.</summary>
    [MethodImpl(AggressiveOptimization)]
    public bool Read(
        SiteMatrix matrix,
        ReadOnlySpan<int> rows,
        Span<double> values,
        Span<double> weights
    )
    {
        int samples = values.Length;
        Span<int> counts =
            samples <= MostOnStack ? stackalloc int[2 * samples] : new int[2 * samples];
        Span<int> methylated = counts[..samples];
        Span<int> totals = counts[samples..];
        Span<Vector256<double>> shares = Wide.Over(values);
        Span<Vector256<double>> depths = Wide.Over(weights)[..shares.Length];
        for (int r = 0; r < rows.Length; r++)
        {
            ((CountMatrix)matrix).ReadCounts(rows[r], methylated, totals);
            for (int v = 0; v < shares.Length; v++)
            {
                Vector256<double> reads = Wide.From(methylated, v);
                Vector256<double> depth = Wide.From(totals, v);
                if (
                    Vector256.LessThanAny(
                        Vector256.MinNative(reads, depth - reads),
                        Vector256<double>.Zero
                    )
                )
                    throw Impossible(rows[r], methylated, totals);
                shares[v] = r == 0 ? reads : shares[v] + reads;
                depths[v] = r == 0 ? depth : depths[v] + depth;
            }

            for (int i = Wide.Tail(values); i < samples; i++)
            {
                if (methylated[i] < 0 || methylated[i] > totals[i])
                    throw Impossible(rows[r], methylated, totals);
                values[i] = r == 0 ? methylated[i] : values[i] + methylated[i];
                weights[i] = r == 0 ? totals[i] : weights[i] + totals[i];
            }
        }

        for (int v = 0; v < shares.Length; v++)
        {
            Vector256<double> depth = depths[v];
            var present = Vector256.GreaterThanOrEqual(depth, Vector256.Create<double>(LeastDepth));
            shares[v] = Vector256.ConditionalSelect(
                present,
                shares[v] / depth,
                Vector256.Create(double.NaN)
            );
            depths[v] =
                present
                & (
                    depth / (Vector256<double>.One + (Dispersion * (depth - Vector256<double>.One)))
                );
        }

        for (int i = Wide.Tail(values); i < samples; i++)
        {
            double depth = weights[i];
            bool present = depth >= LeastDepth;
            values[i] = present ? values[i] / depth : double.NaN;
            weights[i] = present ? depth / (1 + (Dispersion * (depth - 1))) : 0;
        }

        return false;
    }

    private static InvalidInputException Impossible(int row, Span<int> methylated, Span<int> totals)
    {
        int i = 0;
        while (methylated[i] >= 0 && methylated[i] <= totals[i])
            i++;
        return new(
            $"row {row + 1}, sample {i + 1} has {methylated[i]} methylated reads of {totals[i]}"
        );
    }
}
