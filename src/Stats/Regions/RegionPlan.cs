using GpuSelective.Stats.Conditional;
using GpuSelective.Stats.Findings;
using GpuSelective.Stats.Linear;

namespace GpuSelective.Stats.Regions;

/// <summary>
/// The parts of one region analysis. Options are read here and nowhere below: each part holds its
/// own settings, and its sentence of the methods paragraph.
/// </summary>
internal sealed record RegionPlan
{
    /// <summary>With every default filled in.</summary>
    public required RegionOptions Options { get; init; }

    public required RegionData Data { get; init; }

    public required RunDetector Detector { get; init; }

    /// <summary>If set, these are scored and nothing is detected.</summary>
    public required GivenRegions? Given { get; init; }

    /// <summary>Null when findings were switched off.</summary>
    public required FindingRule? Findings { get; init; }

    /// <summary>Whether regions get their conditional tests, which the next five parts make.</summary>
    public required bool TestsEachRegion { get; init; }

    public required INoiseModel Noise { get; init; }

    public required IConditioning Conditioning { get; init; }

    public required IWeightEstimator Weights { get; init; }

    public required IntervalRule Interval { get; init; }

    public required MultiplicityRule Multiplicity { get; init; }

    /// <summary>Null when no permutations were asked for.</summary>
    public required PermutationFwer? Permutations { get; init; }

    /// <summary>A longer region gets no conditional test.</summary>
    public required int MostTestedSites { get; init; }

    /// <summary>Why an option has no bearing, by the name of its property.</summary>
    public required IReadOnlyDictionary<string, string> Unused { get; init; }

    /// <summary>For options and a design that have been checked.</summary>
    public static RegionPlan Resolve(RegionOptions options, Design design, SiteMatrix matrix)
    {
        bool counts = matrix is CountMatrix;
        InvalidInputException.Require(
            !counts || options.KnownCovariance is null,
            "read counts cannot have a known covariance, since theirs changes with the depth"
        );
        InvalidInputException.Require(
            design.Model.Donors is null || options.KnownCovariance is null,
            "a known covariance is of independent samples, so it cannot go with donors"
        );
        var data = new RegionData(
            matrix,
            design,
            options.MinDepth,
            new Modelling(options.Pooled, options.HiddenFactors)
        );
        options = counts ? options.ForCounts() : options;
        if (options.Given is not null)
            options = options with
            {
                AutoThreshold = false,
                ThresholdQuantile = null,
                Permutations = 0,
            };
        if (
            options.AutoThreshold
            && AutoThreshold.Of(data, options.Smoothing) is var threshold and > 0
        )
            options = options with { Threshold = threshold };

        // A slope has no groups whose variances could be told apart, so its tests pool them unless
        // that is plainly wrong. Findings do not take the risk.
        bool pooled = options.Pooled || (design.IsSlope && !data.Survey.HasUnevenNoise);

        // Neighbours' depths can differ a hundredfold. The findings must not depend on the conditional
        // method, and only the polyhedral one allows for trimming.
        bool trims = counts && options.Smoothing > 1;
        bool overruled = trims && options.Method != RegionMethod.Polyhedral;
        if (overruled)
            options = options with { Method = RegionMethod.Polyhedral };
        var interval = new IntervalRule(
            options.Level,
            options.Null,
            Hybrid: options.Interval == RegionInterval.Hybrid
        );
        var multiplicity = new MultiplicityRule(options.Correction, options.Fdr);
        return new RegionPlan
        {
            Options = options,
            Data = data,
            Detector = new RunDetector(
                options.Threshold,
                options.ThresholdQuantile,
                options.MaxGap,
                options.Given is null ? options.Smoothing : 1
            )
            {
                Trims = trims,
                IsAuto = options.AutoThreshold,
            },
            Given = options.Given is { } loci
                ? new GivenRegions(loci, pooled, interval, multiplicity)
                : null,
            Findings = options.Findings
                ? new FindingRule(options.Fdr, options.Level, options.Null, options.Pooled)
                {
                    LeastSites = options.MinSites,
                }
                : null,
            TestsEachRegion = options.ConditionalTests,
            Noise = ChooseNoise(options, pooled),
            Conditioning = trims
                ? new CoreConditioning(pooled)
                : new RunConditioning(ChooseConditioning(options)),
            Weights =
                options.Sampler == RegionSampler.Gibbs
                    ? new GibbsWeightEstimator()
                    : new SequentialWeightEstimator(),
            Interval = interval,
            Multiplicity = multiplicity,
            Permutations =
                options.Permutations > 0 ? new PermutationFwer(options.Permutations) : null,
            MostTestedSites = options.MaxSites,
            Unused = UnusedOptions.Of(options, overruled),
        };
    }

    /// <summary>What was done, in sentences fit for a paper.</summary>
    /// <param name="listing">The findings' sentence, if any regions were ranked.</param>
    public string Methods(string? listing)
    {
        string?[] tests =
        [
            Interval.Sentence,
            Noise.Sentence,
            Conditioning.Sentence,
            Conditioning.NeedsWeights ? Weights.Sentence : null,
            Multiplicity.Sentence,
        ];
        string?[] sentences = Given is null
            ? [Detector.Sentence, listing, .. TestsEachRegion ? tests : [], Permutations?.Sentence]
            : [Given.Sentence];
        return string.Join(' ', Data.Sentences.Concat(sentences).OfType<string>());
    }

    private static INoiseModel ChooseNoise(RegionOptions options, bool pooled)
    {
        if (options.KnownCovariance is { } covariance)
            return new KnownNoise(covariance);
        if (options.Method == RegionMethod.Paper)
            return ResidualNoise.AsInThePaper(options.Lambda);
        return pooled ? ResidualNoise.Pooled : ResidualNoise.Sandwich;
    }

    private static ISetConditioning ChooseConditioning(RegionOptions options)
    {
        if (options.Method == RegionMethod.Polyhedral)
            return new PolyhedralConditioning();
        InsideMeans inside = options.Profile switch
        {
            MeanProfile.Covariance => InsideMeans.Covariance,
            MeanProfile.Uniform => InsideMeans.Uniform,
            _ => InsideMeans.Observed,
        };
        if (options.Flanks == FlankRule.Conditioned)
            return new MarginalConditioning(inside, FlankMeans.ConditionedAway);
        return new MarginalConditioning(
            inside,
            options.Method == RegionMethod.Paper ? FlankMeans.HeldStill : FlankMeans.Moving
        );
    }
}
