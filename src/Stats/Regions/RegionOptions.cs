namespace GpuSelective.Stats.Regions;

/// <summary>The model behind a region's p-value and interval.</summary>
public enum RegionMethod
{
    /// <summary>
    /// A sandwich covariance and a selective t-test, which keep their level with few or unequal
    /// samples.
    /// </summary>
    Robust,

    /// <summary>
    /// Benjamini, Taylor and Irizarry's method: a pooled, inflated covariance treated as known.
    /// </summary>
    Paper,

    /// <summary>
    /// Conditions on everything but the region's mean: no model of the sites' means, and less
    /// power.
    /// </summary>
    Polyhedral,
}

/// <summary>How a region's effect is assumed to spread over its sites.</summary>
public enum MeanProfile
{
    /// <summary>
    /// In proportion to each site's covariance with the region's mean. Covers too seldom when that
    /// covariance is estimated.
    /// </summary>
    Covariance,

    /// <summary>Equally.</summary>
    Uniform,

    /// <summary>As observed, and moving with the covariance.</summary>
    Observed,
}

/// <summary>What is done about the unknown means of the two sites beside a region.</summary>
public enum FlankRule
{
    /// <summary>Their observed values stand in for them.</summary>
    PlugIn,

    /// <summary>
    /// They are conditioned away, which protects the far limit when a flank's true effect passes
    /// the threshold.
    /// </summary>
    Conditioned,
}

/// <summary>What a region's interval and estimate are valid given.</summary>
public enum RegionInterval
{
    /// <summary>
    /// Given that this region was selected. A region barely over the threshold gets a very long
    /// interval.
    /// </summary>
    Conditional,

    /// <summary>
    /// On average over the regions selected. No limit strays beyond a simultaneous interval.
    /// </summary>
    Hybrid,
}

/// <summary>How the chance of selection is computed. Both estimate the same thing.</summary>
public enum RegionSampler
{
    /// <summary>Guided sequential draws on a lattice.</summary>
    Sequential,

    /// <summary>Gibbs chains with line moves: far slower, and an independent check.</summary>
    Gibbs,
}

/// <summary>Settings of <see cref="RegionAnalysis"/>.</summary>
public sealed record RegionOptions
{
    private const long ArrayMaxGap = 5000;
    private const long CountMaxGap = 1000;
    private const int CountSmoothing = 7;
    private const int MostHiddenFactors = 20;

    private readonly MeanProfile? _profile;
    private readonly RegionMethod? _method;
    private readonly long? _maxGap;
    private readonly int? _smoothing;

    /// <summary>
    /// A site belongs to a region when its effect is at least this large, in either direction.
    /// </summary>
    public double Threshold { get; init; } = 0.1;

    /// <summary>
    /// Whether to take the threshold from the data instead: three times the sites' median standard
    /// error, and for a difference of betas at most 0.1.
    /// </summary>
    public bool AutoThreshold { get; init; }

    /// <summary>
    /// If set, each chromosome's threshold is this quantile of the absolute effects on all the
    /// others.
    /// </summary>
    public double? ThresholdQuantile { get; init; }

    /// <summary>
    /// A greater distance between neighbouring sites ends a region. Unless set it is 5,000, or
    /// 1,000 for a <see cref="CountMatrix"/>.
    /// </summary>
    public long MaxGap
    {
        get => _maxGap ?? ArrayMaxGap;
        init => _maxGap = value;
    }

    /// <summary>A longer region is listed but not tested.</summary>
    public int MaxSites { get; init; } = 100_000;

    /// <summary>
    /// The odd width, in sites, of a triangular moving average of the effects; 1 for none. Unless
    /// set it is 1, or 7 for a <see cref="CountMatrix"/>.
    /// </summary>
    public int Smoothing
    {
        get => _smoothing ?? 1;
        init => _smoothing = value;
    }

    /// <summary>
    /// The model behind each region's conditional p-value and interval. Findings do not depend on
    /// it. Unless set it is <see cref="RegionMethod.Robust"/>, or
    /// <see cref="RegionMethod.Polyhedral"/> for a <see cref="CountMatrix"/>, which has no other while
    /// it is smoothed.
    /// </summary>
    public RegionMethod Method
    {
        get => _method ?? RegionMethod.Robust;
        init => _method = value;
    }

    /// <summary>
    /// The shape of the mean within a region. Unless set it is <see cref="MeanProfile.Observed"/>, or
    /// <see cref="MeanProfile.Covariance"/> for <see cref="RegionMethod.Paper"/>.
    /// </summary>
    public MeanProfile Profile
    {
        get =>
            _profile
            ?? (Method == RegionMethod.Paper ? MeanProfile.Covariance : MeanProfile.Observed);
        init => _profile = value;
    }

    /// <summary>The treatment of the flanks.</summary>
    public FlankRule Flanks { get; init; }

    /// <summary>
    /// The kind of interval and estimate. P-values and adjusted limits are always conditional.
    /// </summary>
    public RegionInterval Interval { get; init; }

    /// <summary>
    /// Under <see cref="RegionMethod.Paper"/>, estimated variances are multiplied by one plus this.
    /// </summary>
    public double Lambda { get; init; } = 0.15;

    /// <summary>
    /// Assume one covariance for both groups. Always so for the paper's method, and for the conditional
    /// test of a slope unless the noise is seen to grow with the covariate.
    /// </summary>
    public bool Pooled { get; init; }

    /// <summary>
    /// The covariance of one sample's noise between two rows of the matrix, where it is known.
    /// </summary>
    public Func<int, int, double>? KnownCovariance { get; init; }

    /// <summary>The coverage of the intervals.</summary>
    public double Level { get; init; } = 0.9;

    /// <summary>The error rate of the findings, and of the selected regions.</summary>
    public double Fdr { get; init; } = 0.05;

    /// <summary>The correction that selects regions.</summary>
    public Correction Correction { get; init; }

    /// <summary>
    /// The null hypothesis is that the effect, in the region's direction, is at most this.
    /// </summary>
    public double Null { get; init; }

    /// <summary>Permutations for bumphunter's family-wise error rates; 0 for none.</summary>
    public int Permutations { get; init; }

    /// <summary>The numerical route.</summary>
    public RegionSampler Sampler { get; init; }

    /// <summary>
    /// Whether to work out <see cref="RegionResults.Findings"/> and each
    /// <see cref="Region.Effect"/>.
    /// </summary>
    public bool Findings { get; init; } = true;

    /// <summary>
    /// In a <see cref="CountMatrix"/>, a sample with fewer reads at a site is missing there.
    /// </summary>
    public int MinDepth { get; init; } = 1;

    /// <summary>A shorter region is no finding, in the relabelled data too.</summary>
    public int MinSites { get; init; } = 1;

    /// <summary>
    /// How many hidden factors to estimate and adjust for; null for as many as the data show. They
    /// also take up a true effect that is spread over most sites, as a tumour's is.
    /// </summary>
    public int? HiddenFactors { get; init; } = 0;

    /// <summary>
    /// If set, these regions are scored and none is searched for. Their tests and intervals are the
    /// usual ones, which are right only if other data chose the regions.
    /// </summary>
    public IReadOnlyList<Locus>? Given { get; init; }

    /// <summary>Whether to work out each region's conditional p-value, estimate and limits.</summary>
    public bool ConditionalTests { get; init; } = true;

    /// <summary>With the defaults for dense and noisy sites, where none was set.</summary>
    internal RegionOptions ForCounts() =>
        this with
        {
            Method = _method ?? RegionMethod.Polyhedral,
            MaxGap = _maxGap ?? CountMaxGap,
            Smoothing = _smoothing ?? CountSmoothing,
        };

    /// <summary>Refuses a value that is out of range, whatever the data.</summary>
    /// <exception cref="InvalidInputException">It names the option.</exception>
    public void Check()
    {
        InvalidInputException.RequireWithin("the least sites in a finding", MinSites, 1, 100_000);
        InvalidInputException.RequireWithin(
            "the number of hidden factors",
            HiddenFactors ?? 0,
            0,
            MostHiddenFactors
        );
        InvalidInputException.Require(
            !AutoThreshold || ThresholdQuantile is null,
            "the threshold can be automatic or a quantile, not both"
        );
        InvalidInputException.Require(
            Given?.All(locus =>
                locus is { Chromosome.Length: > 0, Start: >= 1 } && locus.End >= locus.Start
            ) ?? true,
            "a given region needs a chromosome, a start from 1, and an end that is no lower"
        );
        InvalidInputException.RequireWithin("the least depth", MinDepth, 1, 1_000_000);
        InvalidInputException.RequireBetween(
            "the threshold",
            Threshold,
            0,
            double.PositiveInfinity
        );
        InvalidInputException.RequireBetween(
            "the threshold quantile",
            ThresholdQuantile ?? 0.5,
            0,
            1
        );
        InvalidInputException.RequireWithin("the largest gap", MaxGap, 0, 1L << 40);
        InvalidInputException.RequireWithin("the most sites in a region", MaxSites, 1, 100_000);
        InvalidInputException.Require(
            Smoothing is >= 1 and <= 101 && Smoothing % 2 == 1,
            $"the smoothing width must be odd and from 1 to 101, but is {Smoothing}"
        );
        InvalidInputException.Require(Lambda is >= 0 and < 1e6, "lambda must be zero or more");
        InvalidInputException.RequireBetween("the level", Level, 0, 1);
        InvalidInputException.RequireBetween("the false discovery rate", Fdr, 0, 0.5);
        InvalidInputException.Require(
            double.IsFinite(Null),
            "the null effect must be a finite number"
        );
        InvalidInputException.RequireWithin("the number of permutations", Permutations, 0, 100_000);
    }
}
