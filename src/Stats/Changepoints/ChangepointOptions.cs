namespace GpuSelective.Stats.Changepoints;

/// <summary>The detector.</summary>
public enum Algorithm
{
    /// <summary>Binary segmentation.</summary>
    Bs,

    /// <summary>Wild binary segmentation, over random or given intervals.</summary>
    Wbs,

    /// <summary>Circular binary segmentation, which adds changepoints in pairs.</summary>
    Cbs,

    /// <summary>The fused lasso's path.</summary>
    FusedLasso,

    /// <summary>
    /// As <see cref="Wbs"/>, over a fixed dyadic system of intervals and the current segments.
    /// </summary>
    Seeded,
}

/// <summary>The test of each jump.</summary>
public enum ChangepointTest
{
    /// <summary>Exact for normal noise of known size, whatever the true means.</summary>
    Saturated,

    /// <summary>
    /// The same, averaged over added noise or, for WBS, over the random intervals.
    /// </summary>
    Marginal,

    /// <summary>Assumes that the fitted segments are flat, and needs no noise level.</summary>
    Selected,

    /// <summary>The saturated test under the residuals' own law, for heavy tails.</summary>
    Bootstrap,

    /// <summary>Detects on the odd points and tests on the even ones.</summary>
    Split,
}

/// <summary>How much of the detector's output a test holds fixed. Less gives more power.</summary>
public enum Conditioning
{
    /// <summary>Every location, its direction and their order.</summary>
    Path,

    /// <summary>The locations and their order.</summary>
    Order,

    /// <summary>The set of locations.</summary>
    Locations,

    /// <summary>The tested location and the one on each side of it.</summary>
    Neighbours,

    /// <summary>
    /// The tested location alone. The jump is then between windows of fixed width.
    /// </summary>
    Window,
}

/// <summary>What is compared at a changepoint.</summary>
public enum ContrastShape
{
    /// <summary>The means of the segments on either side.</summary>
    Segment,

    /// <summary>The single points on either side.</summary>
    Spike,
}

/// <summary>What the noise is taken to be like.</summary>
public enum NoiseModel
{
    /// <summary>
    /// Heavy-tailed, of a size that depends on the bin and its neighbourhood, and with waves.
    /// </summary>
    Local,

    /// <summary>Independent, normal and of one size.</summary>
    Uniform,
}

/// <summary>How the level of uniform noise is estimated when it is not given.</summary>
public enum SigmaRule
{
    /// <summary>
    /// From differences of neighbouring points, raised when neighbouring blocks differ by more than
    /// they imply.
    /// </summary>
    Robust,

    /// <summary>From the residuals of a ten-step WBS fit.</summary>
    Paper,
}

/// <summary>
/// A weight for each of the points <paramref name="First"/> to <paramref name="Last"/>, counted
/// from 0 as given.
/// </summary>
/// <param name="First">The first point.</param>
/// <param name="Last">The last point.</param>
/// <param name="Weight">Multiplies the mean of those points.</param>
public readonly record struct ContrastTerm(int First, int Last, double Weight);

/// <summary>
/// Settings of <see cref="ChangepointAnalysis"/>. With none set, seeded intervals are split while a
/// statistic passes a threshold, and each jump is tested given its neighbours. Setting
/// <see cref="Steps"/> or <see cref="InformationCriterion"/> makes the defaults those of the paper:
/// binary segmentation, tested given the whole path.
/// </summary>
public sealed record ChangepointOptions
{
    /// <summary>
    /// The usual <see cref="DeadBelow"/>. CNVkit writes about -20 for a bin without coverage, and
    /// drops bins below this.
    /// </summary>
    public const double UsualDeadLimit = -15;

    /// <summary>The detector.</summary>
    public Algorithm? Algorithm { get; init; }

    /// <summary>A fixed number of steps.</summary>
    public int? Steps { get; init; }

    /// <summary>
    /// Stop before the first two steps in a row that raise the Bayesian information criterion.
    /// </summary>
    public bool InformationCriterion { get; init; }

    /// <summary>
    /// Without either of those, the CUSUM statistic, in noise deviations, that a split must reach.
    /// </summary>
    public double? Threshold { get; init; }

    /// <summary>
    /// The noise model. It is local by default, unless sigma, the paper's rule for it, steps, the
    /// fused lasso, or the marginal, selected or split test is chosen.
    /// </summary>
    public NoiseModel? Noise { get; init; }

    /// <summary>The standard deviation of uniform noise, if known.</summary>
    public double? Sigma { get; init; }

    /// <summary>How it is estimated otherwise.</summary>
    public SigmaRule SigmaRule { get; init; }

    /// <summary>The test.</summary>
    public ChangepointTest Test { get; init; }

    /// <summary>What the test holds fixed.</summary>
    public Conditioning? Condition { get; init; }

    /// <summary>
    /// The most points on each side that a jump compares; 20 by default under
    /// <see cref="Conditioning.Window"/>.
    /// </summary>
    public int? Window { get; init; }

    /// <summary>Make a test given the path two-sided, as the others always are.</summary>
    public bool TwoSided { get; init; }

    /// <summary>What is compared at each changepoint.</summary>
    public ContrastShape Contrast { get; init; }

    /// <summary>
    /// Further contrasts to test for being positive. They may depend on the changepoints found, but
    /// not on the values.
    /// </summary>
    public IReadOnlyDictionary<string, IReadOnlyList<ContrastTerm>>? Contrasts { get; init; }

    /// <summary>
    /// Changepoints at most this many points apart are merged at their centre before testing.
    /// </summary>
    public int Declutter { get; init; }

    /// <summary>WBS's intervals, as their first and last points counted from 0.</summary>
    public IReadOnlyList<(int First, int Last)>? Intervals { get; init; }

    /// <summary>
    /// How many intervals WBS draws otherwise; by default one for each point, from 100 to 5,000.
    /// </summary>
    public int? IntervalCount { get; init; }

    /// <summary>The deviation of the added noise, as a multiple of sigma.</summary>
    public double AddedNoise { get; init; } = 0.2;

    /// <summary>Draws of added noise, or hit-and-run chains, for each test.</summary>
    public int? Draws { get; init; }

    /// <summary>The steps of each hit-and-run chain.</summary>
    public int ChainSteps { get; init; } = 300;

    /// <summary>
    /// Whether to remove single outliers, and under local noise to clip lesser ones; by default
    /// only when <see cref="Sigma"/> is not given.
    /// </summary>
    public bool? RemoveOutliers { get; init; }

    /// <summary>
    /// Values at or below this are bins without coverage, and are removed. Under local noise, a run
    /// of them is kept as a deletion at this level.
    /// </summary>
    public double? DeadBelow { get; init; }

    /// <summary>
    /// For values that may not be log ratios: <see cref="DeadBelow"/> then holds only in a sample
    /// where a few such values stand apart from ordinary ratios.
    /// </summary>
    public bool DeadOnlyAmongRatios { get; init; }

    /// <summary>The coverage of the intervals.</summary>
    public double Level { get; init; } = 0.9;

    /// <summary>The error rate at which a sample's changepoints are called significant.</summary>
    public double Alpha { get; init; } = 0.05;

    /// <summary>The correction within a sample.</summary>
    public Correction Correction { get; init; } = Correction.Bonferroni;

    /// <summary>
    /// The least distance from the baseline at which a segment is called gained or lost.
    /// </summary>
    public double MinChange { get; init; } = 0.1;

    /// <summary>The points' weights, depths and targets, where they are known.</summary>
    public BinQuality? Bins { get; init; }

    internal void CheckRanges()
    {
        // The limits keep sums of indices within an int, and squares of values within a double.
        const int MostPoints = 100_000_000;
        const int MostEffort = 1_000_000;

        // One group of chains, which is the least that a kernel runs.
        const int FewestDraws = 32;
        int intervals = IntervalCount ?? Intervals?.Count ?? 1;
        InvalidInputException.RequireWithin(
            "the number of steps",
            Steps ?? 1,
            1,
            Stopping.MostSteps
        );
        InvalidInputException.RequireBetween(
            "the threshold",
            Threshold ?? 1,
            0,
            double.PositiveInfinity
        );
        InvalidInputException.RequireBetween("sigma", Sigma ?? 1, 1e-100, UsableValues.Largest);
        InvalidInputException.RequireWithin("the window", Window ?? 1, 1, MostPoints);
        InvalidInputException.RequireWithin("the declutter distance", Declutter, 0, MostPoints);
        InvalidInputException.RequireWithin("the number of intervals", intervals, 1, MostEffort);
        InvalidInputException.RequireBetween("the added noise", AddedNoise, 0, 100);
        InvalidInputException.RequireWithin(
            "the number of draws",
            Draws ?? FewestDraws,
            FewestDraws,
            MostEffort
        );
        InvalidInputException.RequireWithin("the steps of a chain", ChainSteps, 1, MostEffort);
        InvalidInputException.RequireBetween("the level", Level, 0, 1);
        InvalidInputException.RequireBetween("alpha", Alpha, 0, 1);
        InvalidInputException.Require(
            MinChange >= 0 && double.IsFinite(MinChange),
            "the least change must be a number of 0 or more"
        );
    }
}
