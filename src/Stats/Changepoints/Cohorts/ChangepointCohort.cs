namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// One changepoint analysis for any number of samples, each on its own bins, and the words that
/// describe it.
/// </summary>
public sealed class ChangepointCohort
{
    private readonly ChangepointPlan _plan;
    private readonly BinQuality? _bins;
    private readonly NormalPanel? _panel;

    /// <param name="options">The settings.</param>
    /// <exception cref="InvalidInputException">
    /// An option is out of range, or two conflict.
    /// </exception>
    public ChangepointCohort(ChangepointOptions? options = null)
    {
        _plan = ChangepointPlan.From(options ?? new ChangepointOptions());
        _bins = options?.Bins;
    }

    private ChangepointCohort(ChangepointCohort plain, NormalPanel panel)
    {
        _plan = plain._plan with { Calls = plain._plan.Calls with { Normals = panel.Sexes } };
        _bins = plain._bins;
        _panel = panel;
    }

    /// <summary>The detector, the test and the noise, in a few words.</summary>
    public string Phrase => _plan.Phrase;

    /// <summary>A paragraph for a paper.</summary>
    public string Methods =>
        $"With {Software.Name} we analysed copy number following Hyun, Lin, G'Sell and "
        + $"Tibshirani (2021). {(_panel is null ? "" : $"{_panel.Sentence} ")}{_plan.Methods}";

    /// <summary>The detector that the options come to.</summary>
    public Algorithm Algorithm => _plan.Search.Algorithm.Name;

    /// <summary>What the test holds fixed.</summary>
    public Conditioning Condition => _plan.Test.Settings.Condition.Name;

    /// <summary>Whether the test is two-sided.</summary>
    public bool TwoSided => _plan.Test.Settings.TwoSided;

    /// <summary>The noise model.</summary>
    public NoiseModel Noise => _plan.Noise.Name;

    /// <summary>The options that this analysis does not read, each with the reason.</summary>
    public IEnumerable<(string Option, string Reason)> Unread =>
        _plan.Unread.Select(setting => (setting.Name, setting.Reason));

    /// <summary>
    /// The same analysis, which first removes from each sample the waves that it shares with the
    /// others, and masks the bins where normals have short gains or losses too.
    /// </summary>
    /// <param name="normals">Samples without somatic changes.</param>
    /// <param name="others">
    /// The samples to be analysed. The first few dozen help to measure the waves.
    /// </param>
    /// <param name="execution">The threads.</param>
    /// <exception cref="InvalidInputException">There is no normal, or one has no noise.</exception>
    public ChangepointCohort WithNormals(
        IEnumerable<Profile> normals,
        IEnumerable<Profile> others,
        Execution? execution = null
    ) =>
        new(
            this,
            new NormalPanel(
                normals.Select(WithBins),
                others.Select(WithBins),
                _plan.DeadBins,
                execution ?? new Execution()
            )
        );

    /// <summary>
    /// Takes a few samples at a time and yields their results in order, so a cohort need not fit
    /// in memory. Samples that are taken together share a card's launches.
    /// </summary>
    /// <param name="profiles">The samples.</param>
    /// <param name="execution">The seed, threads and device.</param>
    /// <exception cref="InvalidInputException">A sample cannot be analysed.</exception>
    public IEnumerable<ProfileResults> Run(
        IEnumerable<Profile> profiles,
        Execution? execution = null
    )
    {
        execution ??= new Execution();
        return _plan.Test.DrawsTogether
            ? ProfileBatches
                .Of(profiles, threads: 0)
                .SelectMany(batch => Together(batch, execution))
            : ProfileBatches
                .Of(profiles, execution.Threads)
                .SelectMany(batch => Apart(batch, execution));
    }

    private static ProfileResults Finish(Started sample)
    {
        ChangepointResults results = sample.Analysis.Finish(sample.Profile.Sex, sample.Masked);

        // The estimand's closure would keep the sample's values alive.
        foreach (Changepoint jump in results.Changepoints)
            jump.Measure = null;
        return new ProfileResults(sample.Profile, results);
    }

    private ProfileResults[] Apart(Profile[] batch, Execution execution) =>
        ProfileBatches.Map(batch, execution, (i, within) => Finish(Start(batch[i], within)));

    private ProfileResults[] Together(Profile[] batch, Execution execution)
    {
        Started[] started = ProfileBatches.Map(batch, execution, (i, within) =>
            Start(batch[i], within)
        );
        SampleAnalysis.Draw(Array.ConvertAll(started, sample => sample.Analysis), execution);
        return ProfileBatches.Map(batch, execution, (i, _) => Finish(started[i]));
    }

    private Profile WithBins(Profile profile) => profile with { Bins = profile.Bins ?? _bins };

    private Started Start(Profile given, Execution execution)
    {
        (Profile profile, int masked) = (WithBins(given), 0);
        bool shares = _panel?.Shares(profile) == true;
        if (shares)
            (profile, masked) = _panel!.Correct(profile, execution);
        var analysis = new SampleAnalysis(
            _plan,
            profile.Values,
            profile.Order,
            profile.Bins,
            execution
        );
        if (_panel is not null && !shares)
            analysis.Warn("most of its bins are not the normals', so it was not corrected by them");
        return new Started(profile, masked, analysis);
    }

    private sealed record Started(Profile Profile, int Masked, SampleAnalysis Analysis);
}
