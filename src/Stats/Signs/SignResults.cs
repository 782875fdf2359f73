using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Signs;

/// <summary>
/// Why an item's row is less than it might be. From <see cref="Missing"/> on, an item is not tested
/// and does not count.
/// </summary>
public enum SignStatus
{
    /// <summary>Nothing to note.</summary>
    Ok,

    /// <summary>A genotype table has an empty cell, but its estimate exists as it is.</summary>
    EmptyCell,

    /// <summary>
    /// Empty cells left no finite estimate, so half a count was added to each cell.
    /// </summary>
    Corrected,

    /// <summary>The estimate or its standard error is missing or infinite.</summary>
    Missing,

    /// <summary>The standard error is zero.</summary>
    ZeroSe,

    /// <summary>A correlation is 1 or -1, or comes from three samples or fewer.</summary>
    Degenerate,

    /// <summary>A table lacks cases, controls, or the genotypes that the model needs.</summary>
    NoVariation,
}

/// <summary>One item. Null means that there is no value.</summary>
/// <param name="Estimate">The effect, or the correlation.</param>
/// <param name="StandardError">
/// Its standard error; for a correlation, that of Fisher's transform.
/// </param>
/// <param name="Z">The standardised estimate.</param>
/// <param name="Sign">1 or -1 if the item is selected, and otherwise 0.</param>
/// <param name="Lower">A selected item's lower limit, on the estimate's scale.</param>
/// <param name="Upper">Its upper limit.</param>
/// <param name="Status">Any caveat.</param>
public readonly record struct SignItem(
    double? Estimate,
    double? StandardError,
    double? Z,
    int Sign,
    double? Lower,
    double? Upper,
    SignStatus Status
);

/// <summary>What <see cref="SignAnalysis"/> found, with the items in the order given.</summary>
public sealed class SignResults
{
    private readonly Lazy<ScoreCounts> _counts;
    private readonly Lazy<EffectPrior> _prior;

    internal SignResults(double[] estimates, double[] errors, SignOptions options, string preface)
    {
        _counts = new(() => new ScoreCounts(Z!));
        _prior = new(() => new EffectPrior(Counts, Absent));
        Options = options;
        Methods = preface + SignMethods.Of(options);
        Estimates = estimates;
        Errors = errors;
        Z = GC.AllocateUninitializedArray<double>(estimates.Length);
        Statuses = new byte[estimates.Length];
        Slots = new int[estimates.Length];
    }

    /// <summary>The number of items.</summary>
    public int Count => Estimates.Length;

    /// <summary>How many were tested: m, unless <see cref="SignOptions.Tested"/> is given.</summary>
    public int Tested { get; internal set; }

    /// <summary>
    /// The number of tests that effects and loci allow for: <see cref="SignOptions.Tested"/>, or a
    /// cautious guess where the items <see cref="LookPreselected"/>, or else <see cref="Tested"/>.
    /// </summary>
    public long StudySize =>
        Options.Tested ?? (LookPreselected ? AbsentItems.GuessStudySize(Counts) : Tested);

    /// <summary>
    /// Where the items are the top hits of a larger study, the p-value at which they seem to have
    /// been cut. Null for a whole study, or a fair part of one such as a chromosome.
    /// </summary>
    public double? TopHitsCut =>
        Absent is { Count: > 0 } absent
            ? 2 * Normal.Tail(ScoreCounts.Size(absent.FirstWholeBin - 1))
            : null;

    /// <summary>
    /// Genomic inflation: the median z² over that of noise. Null for top hits, which do not show it.
    /// </summary>
    public double? Inflation =>
        Tested == 0 || Absent.Count > 0
            ? null
            : Math.Pow(Counts.Quantile(0.5) / Normal.UpperQuantile(0.25), 2);

    /// <summary>
    /// Whether <see cref="Inflation"/> is over 1.1, and by more than chance. Either effects are
    /// everywhere, or the standard errors are too small.
    /// </summary>
    public bool LookInflated => EffectChecks.LookInflated(this);

    /// <summary>How many were selected: R.</summary>
    public int Selected => Chosen.Length;

    /// <summary>One minus the coverage of each reported interval.</summary>
    public double Alpha { get; internal set; }

    /// <summary>For genotype tables, each one's further statistics.</summary>
    public IReadOnlyList<GenotypeEffects>? Genotypes { get; internal set; }

    /// <summary>The selected items, ascending.</summary>
    public IReadOnlyList<int> SelectedItems => Chosen;

    /// <summary>
    /// Whether next to no item has p above 0.1, as in a table of top hits. The intervals of such a
    /// table miss too often.
    /// </summary>
    public bool LookPreselected => EffectChecks.LookPreselected(this);

    /// <summary>What was done, as a paragraph for a paper.</summary>
    public string Methods { get; }

    internal SignOptions Options { get; }

    internal bool AreCorrelations { get; init; }

    /// <summary>On the scale of the standard errors.</summary>
    internal double LeastEffect =>
        AreCorrelations ? Math.Atanh(Options.MinEffect) : Options.MinEffect;

    internal ScoreCounts Counts => _counts.Value;

    internal double[] Estimates { get; }

    internal double[] Errors { get; }

    internal double[] Z { get; }

    internal byte[] Statuses { get; }

    internal int[] Chosen { get; set; } = [];

    /// <summary>For each item, its place in <see cref="Chosen"/> plus one, or zero.</summary>
    internal int[] Slots { get; }

    internal (double Lower, double Upper)[] Limits { get; set; } = [];

    private AbsentItems Absent => AbsentItems.Of(Counts, StudySize);

    /// <summary>
    /// One item. For one field of millions of items, the methods below are quicker. Where
    /// they give a plain number, NaN stands for null.
    /// </summary>
    public SignItem this[int item] =>
        new(
            Finite(Estimates[item]),
            Finite(Errors[item]),
            Finite(Z[item]),
            Sign(item),
            Lower(item),
            Upper(item),
            Status(item)
        );

    /// <summary>An item's <see cref="SignItem.Estimate"/>.</summary>
    public double Estimate(int item) => Estimates[item];

    /// <summary>An item's <see cref="SignItem.StandardError"/>.</summary>
    public double StandardError(int item) => Errors[item];

    /// <summary>An item's <see cref="SignItem.Z"/>.</summary>
    public double Score(int item) => Z[item];

    /// <summary>An item's <see cref="SignItem.Sign"/>.</summary>
    public int Sign(int item) => Slots[item] == 0 ? 0 : Math.Sign(Z[item]);

    /// <summary>An item's <see cref="SignItem.Lower"/>.</summary>
    public double? Lower(int item) => Slots[item] == 0 ? null : Limits[Slots[item] - 1].Lower;

    /// <summary>An item's <see cref="SignItem.Upper"/>.</summary>
    public double? Upper(int item) => Slots[item] == 0 ? null : Limits[Slots[item] - 1].Upper;

    /// <summary>An item's <see cref="SignItem.Status"/>.</summary>
    public SignStatus Status(int item) => (SignStatus)Statuses[item];

    /// <summary>
    /// An item's effect corrected for selection, on the estimate's scale; NaN if it was not tested.
    /// It is the posterior mean, under a spread of effects that is fitted to all the items.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public double Effect(int item)
    {
        if (double.IsNaN(Z[item]))
            return double.NaN;
        double kept = _prior.Value.Kept(Math.Abs(Z[item]));
        return AreCorrelations ? Math.Tanh(kept * Z[item] * Errors[item]) : kept * Estimates[item];
    }

    /// <summary>
    /// The chance that a new study of the same population finds an item's effect again, with the
    /// same sign; NaN if it was not tested.
    /// </summary>
    /// <param name="item">The item.</param>
    /// <param name="ratio">That study's sample size over this one's.</param>
    /// <param name="p">The two-sided p-value that it must reach.</param>
    /// <exception cref="InvalidInputException">The ratio or the p-value is out of range.</exception>
    public double Replication(int item, double ratio = 1, double p = 0.05)
    {
        new LocusOptions { ReplicationRatio = ratio, ReplicationP = p }.Check();
        return double.IsNaN(Z[item])
            ? double.NaN
            : _prior.Value.Replication(Math.Abs(Z[item]), ratio, Scores.OfP(p));
    }

    /// <summary>From the scale of the standard errors.</summary>
    internal double OnInputScale(double value) => AreCorrelations ? Math.Tanh(value) : value;

    private static double? Finite(double value) => double.IsNaN(value) ? null : value;
}
