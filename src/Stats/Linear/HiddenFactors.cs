using GpuSelective.Stats.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace GpuSelective.Stats.Linear;

/// <summary>
/// Sources of variation that many sites share and the design does not name, as in Wang, Zhao, Hastie
/// and Owen, "Confounder adjustment in multiple hypothesis testing". The residuals show each factor
/// but for its part along the regressor u. That part, α, shows in the sites' effects, which follow
/// their loadings with the slope α. Most sites have no effect of their own, so a robust regression
/// finds it.
/// </summary>
/// <param name="Columns">Each factor: its component plus α u.</param>
/// <param name="Slopes">Each factor's α.</param>
/// <param name="Df">The residual degrees of freedom before them.</param>
internal sealed record HiddenFactors(double[][] Columns, double[] Slopes, int Df)
{
    private const int MostFactors = 10;

    /// <summary>Unless a number is asked for, factors take at most one in this many degrees of freedom.</summary>
    private const int DfForEachFactor = 4;

    /// <summary>A robust regression needs many more sites than it has slopes.</summary>
    private const int SitesForEachFactor = 20;

    /// <summary>
    /// At most this share of the loadings' squares is taken off as noise, which at most doubles a slope.
    /// A component that is nearly all noise would otherwise get any slope at all.
    /// </summary>
    private const double MostNoiseShare = 0.5;

    private const int Rounds = 20;

    /// <summary>The largest correlation of a factor with the regressor.</summary>
    public double Correlation =>
        Slopes.Select(slope => Math.Abs(slope) / double.Hypot(1, slope)).DefaultIfEmpty().Max();

    /// <summary>
    /// The chance that labels drawn at random would follow one of the factors so closely. For each,
    /// α √df is then a t.
    /// </summary>
    public double Chance =>
        Slopes.Length == 0
            ? 1
            : Math.Min(
                1,
                2 * Slopes.Length * new Student(Df).Tail(Slopes.Max(Math.Abs) * Math.Sqrt(Df))
            );

    /// <param name="sites">The sites.</param>
    /// <param name="count">How many factors; null for as many as stand out from noise.</param>
    public static HiddenFactors Fit(ModelledSites sites, int? count)
    {
        LinearModel model = sites.Model;
        var complete = new Projection(model);
        int df = complete.ResidualDf;
        int wanted = count ?? Math.Min(MostFactors, df / DfForEachFactor);
        if (wanted == 0)
            return new([], [], df);

        double[] u = complete.Weights;
        Vectors.Scale(u, 1 / Math.Sqrt(Vectors.Dot(u, u)), u);
        (List<double[]> rows, List<double> effects) = Standardised(sites, u);
        Component[] components = PrincipalComponents.Of(
            rows,
            model.Order,
            Math.Min(wanted, rows.Count / SitesForEachFactor)
        );
        if (count is null)
            components = components[..AboveNoise(components, rows.Count, df)];
        if (components.Length == 0)
            return new([], [], df);

        double[][] loadings =
        [
            .. rows.Select(row =>
                Array.ConvertAll(components, component => Vectors.Dot(row, component.Scores))
            ),
        ];
        double[] slopes = RobustSlopes(loadings, effects, df);
        foreach ((Component component, double slope) in components.Zip(slopes))
            Vectors.AddScaled(component.Scores, slope, u);
        return new(Array.ConvertAll(components, component => component.Scores), slopes, df);
    }

    /// <summary>
    /// Each sampled site's residuals, scaled to length 1, and its effect on that scale. A missing value
    /// takes its fitted one, so that every row lies in the complete design's residual space.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static (List<double[]> Rows, List<double> Effects) Standardised(
        ModelledSites sites,
        double[] u
    )
    {
        var fit = new SiteFit(sites);
        var complete = new Projection(sites.Model);
        double unit = Vectors.Dot(u, sites.Model.Interest);
        List<double[]> rows = [];
        List<double> effects = [];
        foreach (int site in sites.Sample(PrincipalComponents.RowsFor(u.Length)))
        {
            fit.Load(site);
            if (!fit.Projection.HasEffect || 2 * fit.FreedomShare < 1)
                continue;
            double[] row = [.. fit.Values];
            fit.Projection.Centre(row);
            double effect = Vectors.Dot(fit.Projection.Weights, row);
            if (!fit.TakeResiduals())
                continue;

            ReadOnlySpan<double> roots = fit.Projection.Roots;
            for (int i = 0; i < row.Length; i++)
                row[i] = roots[i] > 0 ? fit.Values[i] / roots[i] : 0;
            complete.Residualise(row);
            double length = Math.Sqrt(Vectors.Dot(row, row));
            Vectors.Scale(row, 1 / length, row);
            rows.Add(row);
            effects.Add(effect * unit / length);
        }

        return (rows, effects);
    }

    /// <summary>
    /// How many components pass the largest that independent sites would give, by the Marchenko-Pastur
    /// law. It is the limit of parallel analysis, as in Dobriban and Owen, "Deterministic parallel
    /// analysis".
    /// </summary>
    private static int AboveNoise(Component[] components, int rows, int df)
    {
        double edge = (double)rows / df * Math.Pow(1 + Math.Sqrt((double)df / rows), 2);
        return components.Count(component => component.Squares > edge);
    }

    /// <summary>ψ(x) / x and ψ'(x), at the usual tuning for 95% efficiency under normal errors.</summary>
    private static (double Weight, double Gain) Huber(double x) =>
        x <= 1.345 ? (1, 1) : (1.345 / x, 0);

    /// <inheritdoc cref="Huber"/>
    private static (double Weight, double Gain) Bisquare(double x)
    {
        double square = Math.Min(1, x * x / (4.685 * 4.685));
        return ((1 - square) * (1 - square), (1 - square) * (1 - (5 * square)));
    }

    /// <summary>
    /// By reweighted least squares. Huber's weights have one minimum, and start the bisquare's, which
    /// give a site with a large effect of its own no say at all. Noise in the loadings would flatten
    /// the slopes and leave confounding in, so its expected squares are taken off theirs.
    /// By Stein's identity, each site's count there by ψ'.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static double[] RobustSlopes(double[][] loadings, List<double> effects, int df)
    {
        const double MedianOfNormalSize = 0.6745;
        int count = loadings[0].Length;
        var slopes = new double[count];
        for (int round = 0; round < Rounds; round++)
        {
            double[] errors =
            [
                .. effects.Select(
                    (effect, site) => Math.Abs(effect - Vectors.Dot(loadings[site], slopes))
                ),
            ];
            double scale = Vectors.Median(errors) / MedianOfNormalSize;
            if (!(scale > 0))
                break;

            var normal = new double[count * count];
            var right = new double[count];
            double noise = 0;
            for (int site = 0; site < errors.Length; site++)
            {
                double size = errors[site] / scale;
                (double weight, double gain) = 2 * round < Rounds ? Huber(size) : Bisquare(size);
                noise += gain * (1 - Vectors.Dot(loadings[site], loadings[site])) / (df - count);
                Vectors.AddScaled(right, weight * effects[site], loadings[site]);
                for (int k = 0; k < count; k++)
                    Vectors.AddScaled(
                        normal.AsSpan(k * count, count),
                        weight * loadings[site][k],
                        loadings[site]
                    );
            }

            for (int k = 0; k < count; k++)
                normal[k * (count + 1)] -= Math.Min(
                    noise,
                    MostNoiseShare * normal[k * (count + 1)]
                );
            double[] next =
            [
                .. Matrix<double>
                    .Build.Dense(count, count, normal)
                    .Solve(Vector<double>.Build.Dense(right)),
            ];
            if (!next.All(double.IsFinite))
                break;
            slopes = next;
        }

        return slopes;
    }
}
