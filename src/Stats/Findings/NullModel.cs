using GpuSelective.Kernels.Relabelling;
using GpuSelective.Stats.Linear;

namespace GpuSelective.Stats.Findings;

/// <summary>What noise alone would give under a design: its samples' weights, and their other labellings.</summary>
internal sealed class NullModel
{
    /// <summary>Labellings of each kind. The rates then move by about a tenth between seeds.</summary>
    private const int UsualLabellings = 128;

    /// <summary>
    /// A small rate gets more labellings: this many over the rate, up to
    /// <see cref="MostLabellings"/>.
    /// </summary>
    private const double LabellingsForRate = 4;

    private const int MostLabellings = 2048;

    /// <summary>With one degree of freedom, a sign flip has nothing to compare the effect with.</summary>
    private const int LeastDf = 2;

    /// <summary>
    /// Two samples of one group seldom differ more in variance from the rest, by chance. Two tumours
    /// beside normals mostly do, and then gave false discovery rates of 0.2 to 0.3.
    /// </summary>
    private const double MostRatioAlike = 3;

    private const double Rounding = 1e-9;

    private readonly ModelledSites _sites;
    private readonly bool _pooled;

    public NullModel(ModelledSites sites, bool pooled)
    {
        _sites = sites;
        _pooled = pooled;
        Weights = pooled ? SampleWeights.Equal(sites.Model) : SampleWeights.ByCell(sites);
        Relabellings = new Relabellings(sites.Model, Weights, pooled);
        Prior = VariancePrior.Fit(sites, NewReader(), Relabellings.Df);
    }

    public SampleWeights Weights { get; }

    public Relabellings Relabellings { get; }

    /// <summary>Null if no site has any noise.</summary>
    public VariancePrior? Prior { get; }

    /// <summary>Why there can be no findings, or null if there can.</summary>
    public string? Obstacle
    {
        get
        {
            var projection = new Projection(_sites.Model, Weights.Measured);
            string unit = _sites.Units is null ? "sample" : "donor";
            if (projection.ResidualDf < LeastDf)
                return $"the design leaves one degree of freedom for the noise, and a false discovery rate needs two: at least 2 + 2 {unit}s, or 3 pairs";
            if (projection.HasLoneSample && !_pooled)
                return $"one {unit} decides the effect, so a group's difference cannot be told from that individual's. Pooling the variances assumes that it can";
            if (projection.SandwichDf < LeastDf - Rounding && !_pooled && !AreAlike)
                return $"the effect rests on about two {unit}s, which leaves under two degrees of freedom for its noise, and the groups cannot be taken to vary alike. "
                    + "A third is needed, unless the variances can be pooled";
            return Prior is null ? "no site has any noise" : null;
        }
    }

    /// <summary>Whether permutations are near enough exact to make up for too few degrees of freedom.</summary>
    private bool AreAlike =>
        _sites.Units is null
        && Weights.Measured.Max()
            <= MostRatioAlike * Weights.Measured.Where(weight => weight > 0).Min();

    /// <summary>One thread's buffers.</summary>
    public EvidenceReader NewReader() => new(_sites, Weights, Relabellings.Observed, _pooled);

    /// <summary>Enough labellings for this rate. A design with few permutations gets rotations too.</summary>
    public NullLabellings Draw(double rate, long seed)
    {
        int count = (int)Math.Clamp(LabellingsForRate / rate, UsualLabellings, MostLabellings);
        Labelling[] permutations = Relabellings.Permutations(count, seed);
        Labelling[] flips = Relabellings.Flips(count, seed);
        bool areFew = permutations.Length < FalseDiscoveries.LeastLabellings;
        return new NullLabellings(
            permutations,
            flips,
            areFew ? Relabellings.Rotations(count, seed) : []
        );
    }
}
