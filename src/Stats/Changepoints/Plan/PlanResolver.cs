namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// The one place that reads <see cref="ChangepointOptions"/>: defaults, conflicts and parts.
/// </summary>
internal sealed class PlanResolver(ChangepointOptions options)
{
    /// <summary>
    /// The points on each side of a jump that is tested given its location alone.
    /// </summary>
    private const int DefaultWindow = 20;

    /// <summary>
    /// Under local noise false changepoints are merged away before the scan judges their
    /// neighbours, so a lower threshold costs only rows that are not significant.
    /// </summary>
    private const double LocalMarginShare = 0.5;

    private bool HasIntervals => options.Intervals is not null || options.IntervalCount is not null;

    private bool HasGivenContrasts => options.Contrasts is not null;

    /// <summary>These tests redraw the data among those with the same path.</summary>
    private bool IsSampled => options.Test is ChangepointTest.Marginal or ChangepointTest.Selected;

    /// <summary>
    /// The fused lasso's knots are not on a scale on which a threshold means anything.
    /// </summary>
    private bool ByThreshold =>
        options
            is { Steps: null, InformationCriterion: false, Algorithm: not Algorithm.FusedLasso };

    /// <summary>
    /// Whether the user asked for noise of one size, and so for exactly that analysis.
    /// </summary>
    private bool AsksForUniform =>
        options.Noise == NoiseModel.Uniform
        || options.Sigma is not null
        || options.SigmaRule == SigmaRule.Paper;

    /// <summary>
    /// The kernels, the fused lasso and the split test take every point's weight as equal.
    /// </summary>
    private bool AllowsLocal =>
        options.Test is ChangepointTest.Saturated or ChangepointTest.Bootstrap
        && options.Algorithm != Algorithm.FusedLasso;

    /// <summary>A number of steps asks for the paper's method, with its noise.</summary>
    private bool IsLocal =>
        options.Noise == NoiseModel.Local || (ByThreshold && AllowsLocal && !AsksForUniform);

    public ChangepointPlan Resolve()
    {
        options.CheckRanges();
        SearchAlgorithm algorithm = ChooseAlgorithm();
        Conditioning conditioning = ChooseConditioning();
        CheckConflicts(algorithm, conditioning);

        var intervals = new JumpIntervalRule(options.Level);
        JumpTest test = ChooseTest(algorithm, conditioning, intervals);
        ContrastRule contrasts = ChooseContrasts(conditioning);
        return new ChangepointPlan(
            new DeadBinRule(options.DeadBelow, options.DeadOnlyAmongRatios),
            ChooseNoise(),
            new SearchRule(algorithm, ChooseStop(algorithm), options.Declutter),
            contrasts,
            test,
            intervals,
            new SignificanceRule(options.Correction, options.Alpha, ChooseScan(test, contrasts)),
            new CallRule(options.MinChange, options.Alpha, intervals),
            [.. Unread(test, conditioning)]
        );
    }

    private ScanUse ChooseScan(JumpTest test, ContrastRule contrasts)
    {
        if (AsksForUniform)
            return ScanUse.None;

        // The scan compares whole segments under the normal law, so it answers only that question.
        bool sameQuestion = test is SaturatedTest && contrasts.Width is null;
        return IsLocal && sameQuestion ? ScanUse.Significance : ScanUse.Segments;
    }

    private ISeriesNoise ChooseNoise()
    {
        bool removeOutliers = options.RemoveOutliers ?? options.Sigma is null;
        if (IsLocal)
            return new LocalNoise(clip: removeOutliers);
        bool warnOfTails = options.Test != ChangepointTest.Bootstrap;
        if (options.Sigma is { } sigma)
            return new GivenSigmaNoise(sigma, removeOutliers, warnOfTails);
        if (options.SigmaRule == SigmaRule.Paper)
            return new ResidualSigmaNoise(removeOutliers, warnOfTails);
        return new DifferenceSigmaNoise(removeOutliers, warnOfTails);
    }

    private SearchAlgorithm ChooseAlgorithm() =>
        (options.Algorithm ?? DefaultAlgorithm()) switch
        {
            Algorithm.Bs => new BinaryAlgorithm(),
            Algorithm.Wbs when options.Intervals is { } given => new GivenIntervalAlgorithm(given),
            Algorithm.Wbs => new RandomIntervalAlgorithm(options.IntervalCount),
            Algorithm.Cbs => new CircularAlgorithm(),
            Algorithm.FusedLasso => new FusedLassoAlgorithm(),
            _ => new SeededAlgorithm(),
        };

    private Algorithm DefaultAlgorithm()
    {
        if (HasIntervals)
            return Algorithm.Wbs;
        return ByThreshold ? Algorithm.Seeded : Algorithm.Bs;
    }

    private StopRule ChooseStop(SearchAlgorithm algorithm)
    {
        if (options.Steps is { } steps)
            return StopRule.After(steps);
        if (!ByThreshold)
            return StopRule.Criterion;
        if (options.Threshold is { } threshold)
            return StopRule.At(threshold);

        double share = IsLocal ? LocalMarginShare : 1;
        return StopRule.AboveNoise(share * algorithm.ThresholdMargin);
    }

    private Conditioning ChooseConditioning()
    {
        if (options.Condition is { } chosen)
            return chosen;

        // A merged or given contrast can depend on any changepoint, so all must be held.
        if (IsSampled || options.Declutter > 0 || HasGivenContrasts)
            return Conditioning.Path;

        // A contrast of fixed width depends on one location, so no more need be held.
        if (options.Window is not null)
            return Conditioning.Window;

        // A number of steps asks for the paper's method.
        return ByThreshold ? Conditioning.Neighbours : Conditioning.Path;
    }

    private SelectionCondition ChooseCondition(Conditioning conditioning) =>
        conditioning switch
        {
            Conditioning.Path => new PathCondition(
                Merged: options.Declutter > 0,
                HoldsSigns: !IsSampled
            ),
            Conditioning.Order => new OrderCondition(),
            Conditioning.Locations => new LocationsCondition(),
            Conditioning.Neighbours when IsLocal && ByThreshold => new NearbyNeighboursCondition(),
            Conditioning.Neighbours => new NeighboursCondition(),
            _ => new WindowCondition(),
        };

    private ContrastRule ChooseContrasts(Conditioning conditioning)
    {
        bool alone = conditioning == Conditioning.Window;
        int? width = options.Window;
        if (alone)
            width ??= DefaultWindow;
        if (options.Contrast == ContrastShape.Spike)
            width = 1;
        var none = new Dictionary<string, IReadOnlyList<ContrastTerm>>();
        return new ContrastRule(width, PastNeighbours: alone, options.Contrasts ?? none);
    }

    private JumpTest ChooseTest(
        SearchAlgorithm algorithm,
        Conditioning conditioning,
        JumpIntervalRule intervals
    )
    {
        // Only the path holds the direction, without which a test cannot be one-sided.
        bool twoSided = options.TwoSided || conditioning != Conditioning.Path;
        var given = new TestSettings(ChooseCondition(conditioning), twoSided, intervals);
        bool sigmaKnown = options.Sigma is not null;
        return options.Test switch
        {
            ChangepointTest.Marginal when algorithm is RandomIntervalAlgorithm =>
                new IntervalMarginalTest(given),
            ChangepointTest.Marginal => new AddedNoiseTest(
                given,
                options.AddedNoise,
                options.Draws ?? AddedNoiseTest.DefaultDraws
            ),
            ChangepointTest.Selected => new SelectedTest(
                given,
                sigmaKnown,
                options.Draws ?? SelectedTest.DefaultChains,
                options.ChainSteps
            ),
            ChangepointTest.Bootstrap => new BootstrapTest(given),
            ChangepointTest.Split => new SplitTest(
                given with
                {
                    TwoSided = options.TwoSided,
                },
                sigmaKnown
            ),
            _ => new SaturatedTest(given),
        };
    }

    private IEnumerable<UnreadSetting> Unread(JumpTest test, Conditioning conditioning)
    {
        if (options.Sigma is not null)
            yield return new(nameof(options.SigmaRule), "sigma is given");
        if (options.Intervals is not null)
            yield return new(nameof(options.IntervalCount), "the intervals are given");
        if (options.Contrast == ContrastShape.Spike)
            yield return new(nameof(options.Window), "a spike contrast compares single points");
        if (test is SplitTest && conditioning != Conditioning.Window)
            yield return new(nameof(options.Condition), "the split test holds nothing fixed");
        if (test is not SplitTest && conditioning != Conditioning.Path)
            yield return new(
                nameof(options.TwoSided),
                "only a test given the path can be one-sided"
            );
        if (test is not AddedNoiseTest)
            yield return new(
                nameof(options.AddedNoise),
                "it is for the marginal test with added noise"
            );
        if (test is not (AddedNoiseTest or SelectedTest))
            yield return new(
                nameof(options.Draws),
                "it is for the selected test, and for added noise"
            );
        if (test is not SelectedTest)
            yield return new(nameof(options.ChainSteps), "it is for the selected test");
    }

    private void CheckConflicts(SearchAlgorithm algorithm, Conditioning conditioning)
    {
        bool holdsAll = conditioning is not (Conditioning.Neighbours or Conditioning.Window);
        bool wholeSegments =
            options is { Contrast: ContrastShape.Segment, Contrasts: null, Window: null };
        Refuse(
            options is { Steps: not null, InformationCriterion: true },
            "give a number of steps or the information criterion, not both"
        );
        Refuse(
            options.Threshold is not null && !ByThreshold,
            "a threshold cannot go with a number of steps, the information criterion "
                + "or the fused lasso"
        );
        Refuse(
            IsLocal && AsksForUniform,
            "the local noise model estimates the noise itself, and takes no sigma or rule for it"
        );
        Refuse(
            IsLocal && !AllowsLocal,
            "the local noise model goes with the saturated and bootstrap tests, "
                + "and not with the fused lasso"
        );
        Refuse(
            HasIntervals && algorithm.Name != Algorithm.Wbs,
            "intervals are for the algorithm wbs only"
        );
        Refuse(
            IsSampled && conditioning != Conditioning.Path,
            "the marginal and selected tests condition on the path"
        );
        Refuse(
            !holdsAll && (options.Declutter > 0 || HasGivenContrasts),
            "decluttering and given contrasts need conditioning on the path, the order "
                + "or the locations"
        );
        Refuse(
            options.Test == ChangepointTest.Selected && !wholeSegments,
            "the selected test compares whole segments only"
        );
        Refuse(
            options.Test == ChangepointTest.Split
                && (options.Intervals is not null || HasGivenContrasts),
            "sample splitting cannot take given intervals or contrasts"
        );
    }

    private static void Refuse(bool conflict, string message) =>
        InvalidInputException.Require(!conflict, message);
}
