namespace GpuSelective.Stats.Changepoints;

/// <summary>What every test is told.</summary>
internal sealed record TestSettings(
    SelectionCondition Condition,
    bool TwoSided,
    JumpIntervalRule Intervals
);

/// <summary>The plan's test of each jump, which also gives its estimate and interval.</summary>
internal abstract class JumpTest(TestSettings settings)
{
    public TestSettings Settings { get; } = settings;

    /// <summary>Completes "with".</summary>
    public string Phrase => $"{(Settings.TwoSided ? "two" : "one")}-sided {Name} tests {Given}";

    public string Sentence => $"Jumps were assessed with {Phrase}{Detail}.";

    /// <summary>
    /// The deviation of the noise that the detector adds, as a multiple of sigma.
    /// </summary>
    public virtual double AddedNoise => 0;

    /// <summary>Whether the observed jump comes from points that the detector saw.</summary>
    public virtual bool IsBiased => true;

    /// <summary>Whether many samples' jumps gain by reaching <see cref="Draw"/> at once.</summary>
    public virtual bool DrawsTogether => false;

    protected abstract string Name { get; }

    protected virtual string Given => Settings.Condition.Phrase;

    /// <summary>The test's own settings, to end its sentence.</summary>
    protected virtual string Detail => "";

    /// <summary>The points that the detector may see.</summary>
    public virtual Series Visible(Series whole) => whole;

    /// <summary>Where a changepoint among the visible points lies among them all.</summary>
    public virtual int IndexInWhole(int index) => index;

    /// <summary>
    /// Whether to give each jump a thread, and not all threads to each jump in turn.
    /// </summary>
    public virtual bool SpreadsJumps(int points) => Settings.Condition.IsWorthAThread(points);

    /// <summary>Those of a sample's jumps that need draws before they are tested.</summary>
    public virtual IEnumerable<PendingJump> Pending(
        ChangepointFit fit,
        List<Jump> jumps,
        Execution execution
    ) => [];

    /// <summary>Gives each jump its draws. They may come from any number of samples.</summary>
    public virtual void Draw(IReadOnlyList<PendingJump> jumps, Execution execution) { }

    /// <summary>Prepares for one sample, and returns what fills in each jump's row.</summary>
    public abstract Action<Jump> For(ChangepointFit fit, Series whole, Execution execution);
}
