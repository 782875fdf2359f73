namespace GpuSelective.Stats.Regions;

/// <summary>
/// A detected region. Effects are signed and on the input's scale; null means that there is no
/// value.
/// </summary>
public sealed class Region
{
    // NaN stands for null in storage, which halves the size of a genome's regions.
    private const double None = double.NaN;

    private double _estimate = None;
    private double _lower = None;
    private double _upper = None;
    private double _log10P = None;
    private double _qValue = None;
    private double _bonferroniP = None;
    private double _fcrLower = None;
    private double _fcrUpper = None;
    private double _monteCarloError = None;
    private double _fwer = None;
    private double _fwerArea = None;
    private double _effect = None;
    private double _effectFdr = None;
    private double _effectLower = None;
    private double _effectUpper = None;
    private double _standardError = None;

    internal Region(string chromosome) => Chromosome = chromosome;

    /// <summary>The chromosome.</summary>
    public string Chromosome { get; }

    /// <summary>The position of the first site.</summary>
    public long Start { get; internal init; }

    /// <summary>The position of the last site.</summary>
    public long End { get; internal init; }

    /// <summary>The three together.</summary>
    public Locus Locus => new(Chromosome, Start, End);

    /// <summary>1 or -1, or 0 for a given region without sites.</summary>
    public int Direction { get; internal init; }

    /// <summary>The number of sites.</summary>
    public int Sites { get; internal init; }

    /// <summary>The threshold that the sites passed.</summary>
    public double Threshold { get; internal init; }

    /// <summary>The sites' mean effect, which selection has biased away from zero.</summary>
    public double Observed { get; internal init; }

    /// <summary>The median-unbiased estimate.</summary>
    public double? Estimate
    {
        get => Known(_estimate);
        internal set => _estimate = value ?? None;
    }

    /// <summary>The interval's lower limit.</summary>
    public double? Lower
    {
        get => Known(_lower);
        internal set => _lower = value ?? None;
    }

    /// <summary>The interval's upper limit.</summary>
    public double? Upper
    {
        get => Known(_upper);
        internal set => _upper = value ?? None;
    }

    /// <summary>The one-sided p-value in the region's direction.</summary>
    public double? PValue => Log10P is { } log ? Math.Pow(10, log) : null;

    /// <summary>Its logarithm, which does not underflow.</summary>
    public double? Log10P
    {
        get => Known(_log10P);
        internal set => _log10P = value ?? None;
    }

    /// <summary>The p-value adjusted by <see cref="RegionOptions.Correction"/>.</summary>
    public double? QValue
    {
        get => Known(_qValue);
        internal set => _qValue = value ?? None;
    }

    /// <summary>The p-value times the number of regions tested.</summary>
    public double? BonferroniP
    {
        get => Known(_bonferroniP);
        internal set => _bonferroniP = value ?? None;
    }

    /// <summary>Whether <see cref="QValue"/> is at most <see cref="RegionOptions.Fdr"/>.</summary>
    public bool Selected { get; internal set; }

    /// <summary>For a selected region, the lower limit adjusted for the false coverage rate.</summary>
    public double? FcrLower
    {
        get => Known(_fcrLower);
        internal set => _fcrLower = value ?? None;
    }

    /// <summary>For a selected region, the adjusted upper limit.</summary>
    public double? FcrUpper
    {
        get => Known(_fcrUpper);
        internal set => _fcrUpper = value ?? None;
    }

    /// <summary>The numerical standard error of the less precise of the two limits.</summary>
    public double? MonteCarloError
    {
        get => Known(_monteCarloError);
        internal set => _monteCarloError = value ?? None;
    }

    /// <summary>The share of permutations with a region at least as long and as high.</summary>
    public double? Fwer
    {
        get => Known(_fwer);
        internal set => _fwer = value ?? None;
    }

    /// <summary>The share of permutations with a region of at least this area.</summary>
    public double? FwerArea
    {
        get => Known(_fwerArea);
        internal set => _fwerArea = value ?? None;
    }

    /// <summary>Any caveat.</summary>
    public RegionStatus Status { get; internal set; }

    /// <summary>
    /// The estimate to quote: the observed mean less its selection bias, which has the least error.
    /// </summary>
    public double? Effect
    {
        get => Known(_effect);
        internal set => _effect = value ?? None;
    }

    /// <summary>The least false discovery rate at which this region would be a finding.</summary>
    public double? EffectFdr
    {
        get => Known(_effectFdr);
        internal set => _effectFdr = value ?? None;
    }

    /// <summary>Whether <see cref="EffectFdr"/> is at most <see cref="RegionOptions.Fdr"/>.</summary>
    public bool IsFinding { get; internal set; }

    /// <summary>
    /// A finding's lower limit. Over the findings, such intervals cover at
    /// <see cref="RegionOptions.Level"/>.
    /// </summary>
    public double? EffectLower
    {
        get => Known(_effectLower);
        internal set => _effectLower = value ?? None;
    }

    /// <summary>A finding's upper limit.</summary>
    public double? EffectUpper
    {
        get => Known(_effectUpper);
        internal set => _effectUpper = value ?? None;
    }

    /// <summary>
    /// The usual standard error of <see cref="Observed"/>, which takes no account of selection.
    /// </summary>
    public double? StandardError
    {
        get => Known(_standardError);
        internal set => _standardError = value ?? None;
    }

    /// <summary>What findings are ranked by; larger is stronger. Zero if nothing was ranked.</summary>
    public double Score { get; internal set; }

    private static double? Known(double value) => double.IsNaN(value) ? null : value;
}
