using GpuSelective.Kernels.Samplers;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Conditional;

/// <summary>What stands in for the inside sites' unknown means.</summary>
internal enum InsideMeans
{
    /// <summary>The region's mean, spread in proportion to each site's covariance with it.</summary>
    Covariance,

    /// <summary>The region's mean, at every site.</summary>
    Uniform,

    /// <summary>Their observed values, moved with the region's mean as their covariance has it.</summary>
    Observed,
}

/// <summary>What stands in for the flanks' unknown means.</summary>
internal enum FlankMeans
{
    /// <summary>
    /// Their observed values, moved with the region's mean as their covariance has it.
    /// </summary>
    Moving,

    /// <summary>Their observed values, whatever the region's mean.</summary>
    HeldStill,

    /// <summary>Nothing: their residuals from the region's mean are held fixed.</summary>
    ConditionedAway,
}

/// <summary>
/// Leaves the sites random about the region's mean. Each site's slack over the threshold must be
/// positive, and the inside slacks sum to a budget that the mean fixes, so one of them is dropped
/// and the budget bounds the others.
/// </summary>
internal sealed class MarginalConditioning(InsideMeans profile, FlankMeans flanks)
    : ISetConditioning
{
    /// <summary>
    /// Past this the closed form is used. Sampling costs the cube of the length, and with so many sites'
    /// means taken as observed, its intervals near the threshold cover far less often than they claim.
    /// </summary>
    public const int MostSampledSites = 50;

    /// <summary>Mends a covariance that is singular only because nothing shrank it.</summary>
    private const double Ridge = 1.001;

    /// <summary>
    /// A site with less than this share of its variance left, given the mean, is fixed by the mean.
    /// </summary>
    private const double LeastVarianceLeft = 1e-8;

    /// <summary>
    /// The same given the earlier sites too. The kernel's float32 could not invert less.
    /// </summary>
    private const double LeastPivot = 1e-5;

    /// <summary>A drift below this, in deviations for each standard error, is rounding.</summary>
    private const double LeastDrift = 1e-12;

    private static readonly PolyhedralConditioning s_closedForm = new();

    public string Sentence
    {
        get
        {
            string inside = profile switch
            {
                InsideMeans.Covariance =>
                    "in proportion to their covariance with the region's mean",
                InsideMeans.Uniform => "as equal",
                _ => "as observed, shifted with the region's mean",
            };
            string beside = flanks switch
            {
                FlankMeans.Moving => "were taken as observed, shifted likewise",
                FlankMeans.HeldStill => "were held at their observed values",
                _ => "were conditioned away",
            };
            return $"The true effects of a region's sites were modelled {inside}; those of its flanks {beside}.";
        }
    }

    public bool NeedsWeights => true;

    public SelectionEvent Describe(SelectedSet set, RegionNoise noise, Shrinkage shrinkage)
    {
        if (set.Inside <= MostSampledSites)
        {
            Shrinkage ridged = shrinkage with { Diagonal = shrinkage.Diagonal * Ridge };
            SelectionEvent? sampled = Marginalise(new MeanLine(set, noise, shrinkage))
                ?? Marginalise(new MeanLine(set, noise, ridged));
            if (sampled is not null)
                return sampled;
        }

        SelectionEvent selection = s_closedForm.Describe(set, noise, shrinkage);
        selection.Note(EventStatus.ClosedForm);
        return selection;
    }

    /// <summary>
    /// The whitening of the variables' correlation given the mean; null if that is singular.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static double[]? Whiten(MeanLine line, ReadOnlySpan<int> variables, Span<double> scales)
    {
        var correlation = new double[Whitening.Row(variables.Length)];
        for (int k = 0; k < variables.Length; k++)
        {
            int i = variables[k];
            double variance = line.CovarianceGivenMean(i, i);
            if (!(variance > LeastVarianceLeft * line.Covariance(i, i)))
                return null;

            scales[k] = line.Side(i) / Math.Sqrt(variance);
            for (int j = 0; j <= k; j++)
                correlation[Whitening.Row(k) + j] =
                    line.CovarianceGivenMean(i, variables[j]) * scales[k] * scales[j];
        }

        return Whitening.Factor(correlation, variables.Length, LeastPivot)
            ? Whitening.Invert(correlation, variables.Length)
            : null;
    }

    /// <summary>Null if the covariance is not positive definite.</summary>
    [MethodImpl(AggressiveOptimization)]
    private SelectionEvent? Marginalise(MeanLine line)
    {
        var selection = SelectionEvent.Along(line);
        if (!selection.IsTestable)
            return selection;

        int random = flanks == FlankMeans.ConditionedAway ? line.NoisyInside : line.Noisy.Length;
        selection.SetFloor(line);
        selection.Hold(line, line.Noisy.AsSpan(random));
        if (random == 1 || !selection.IsTestable)
            return selection;

        double mean = 0;
        for (int k = 0; k < line.NoisyInside; k++)
            mean += line.Effect(line.Noisy[k]) / line.Inside;

        ReadOnlySpan<int> variables = Order(line, mean)[..(random - 1)];
        Span<double> scales = stackalloc double[variables.Length];
        if (Whiten(line, variables, scales) is not { } whitening)
            return null;

        Centre(selection, line, mean, variables, scales, whitening);
        return selection;
    }

    /// <summary>
    /// The site most likely to fail is drawn first, and the one with most room is dropped. Flanks
    /// come last.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private Span<int> Order(MeanLine line, double mean)
    {
        int inside = line.NoisyInside;
        Span<int> order = line.Noisy.AsSpan().ToArray();
        Span<double> room = stackalloc double[inside];
        for (int k = 0; k < inside; k++)
        {
            int i = order[k];
            room[k] = ((mean * Rate(line, i)) - line.Threshold) / Math.Sqrt(line.Covariance(i, i));
        }

        room.Sort(order[..inside]);
        order[inside..].CopyTo(order[(inside - 1)..]);
        return order;
    }

    /// <summary>
    /// Gives each standardised slack its mean: at the floor, and as the region's observed and true
    /// means move.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private void Centre(
        SelectionEvent selection,
        MeanLine line,
        double mean,
        ReadOnlySpan<int> variables,
        ReadOnlySpan<double> scales,
        double[] whitening
    )
    {
        double error = line.StandardError;
        var start = new double[variables.Length];
        var slope = new double[variables.Length];
        var share = new double[variables.Length];
        var drift = new double[variables.Length];
        bool moves = false;
        for (int k = 0; k < variables.Length; k++)
        {
            int i = variables[k];
            slope[k] = line.Slope[i] * error * scales[k];
            start[k] =
                ((TrueEffect(line, i, mean) - line.Threshold) * scales[k])
                + (slope[k] * selection.Floor);
            share[k] = i < line.Inside ? 1 / (scales[k] * (error * line.Inside)) : 0;
            drift[k] = (Rate(line, i) - line.Slope[i]) * error * scales[k];
            moves |= Math.Abs(drift[k]) > LeastDrift;
        }

        selection.SetWeight(new SliceProblem(start, slope, share, whitening), moves ? drift : null);
    }

    /// <summary>
    /// What is assumed of a site's true effect when the region's is the observed
    /// <paramref name="mean"/>.
    /// </summary>
    private double TrueEffect(MeanLine line, int i, double mean) =>
        i < line.Inside && profile != InsideMeans.Observed ? mean * Rate(line, i) : line.Effect(i);

    /// <summary>How fast a site's true effect moves with the region's.</summary>
    private double Rate(MeanLine line, int i)
    {
        if (i >= line.Inside)
            return flanks == FlankMeans.HeldStill ? 0 : line.Slope[i];
        return profile == InsideMeans.Uniform
            ? (double)line.Inside / line.NoisyInside
            : line.Slope[i];
    }
}
