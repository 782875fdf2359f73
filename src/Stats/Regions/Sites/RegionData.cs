using GpuSelective.Stats.Linear;

namespace GpuSelective.Stats.Regions;

/// <summary>A matrix in genome order, with the model that is fitted at each of its sites.</summary>
internal sealed class RegionData
{
    private SiteSurvey? _survey;

    public RegionData(SiteMatrix matrix, Design design, int leastDepth, Modelling modelling)
    {
        Design = design;
        Reader = SiteReader.Open(matrix, design.Model, leastDepth);
        (Sites, Hidden) = modelling.Apply(Reader, design.Model);
    }

    /// <summary>As it was stated.</summary>
    public Design Design { get; }

    public SiteReader Reader { get; }

    public ModelledSites Sites { get; }

    /// <summary>The same, with no donor collapsed.</summary>
    public ModelledSites BySample =>
        Sites.Units is { } units ? new(Reader, units.OfSamples) : Sites;

    /// <summary>Those that the model holds; null if none were sought.</summary>
    public HiddenFactors? Hidden { get; }

    public SiteSurvey Survey => _survey ??= SiteSurvey.Of(Sites);

    /// <summary>Whether a sample of the values looks like betas, which batch correction pushes a little outside [0, 1].</summary>
    public bool HoldsBetas
    {
        get
        {
            const int Enough = 500;
            const double Overshoot = 0.5;
            var values = new double[Sites.Samples];
            var weights = new double[Sites.Samples];
            int outside = Sites
                .Sample(Enough)
                .Count(site =>
                {
                    Reader.Read(site, values, weights);
                    return Math.Abs(values.Where(double.IsFinite).DefaultIfEmpty().Average() - 0.5)
                        > 0.5 + Overshoot;
                });
            return outside == 0;
        }
    }

    public IEnumerable<string?> Sentences =>
        [Reader.Model.Sentence, Modelling.Sentence(Sites, Hidden)];
}
