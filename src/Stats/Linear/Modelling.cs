namespace GpuSelective.Stats.Linear;

/// <summary>From a design as it was stated to the model that is fitted: the steps that need the data.</summary>
/// <param name="Pooled">Whether all cells are taken to share a variance.</param>
/// <param name="Factors">How many hidden factors to adjust for; null for as many as the data show.</param>
internal sealed record Modelling(bool Pooled, int? Factors)
{
    /// <summary>A false discovery rate needs this many degrees of freedom after the factors.</summary>
    private const int LeastDfLeft = 2;

    /// <returns>The sites with their final model, and the factors in it, if any were sought.</returns>
    public (ModelledSites Sites, HiddenFactors? Hidden) Apply(ISiteSource source, LinearModel model)
    {
        var sites = new ModelledSites(source, SampleOrder.Apply(new ModelledSites(source, model)));
        if (model.Donors is not null)
            sites = Collapsed(sites);
        if (Factors == 0)
            return (sites, null);

        int df = new Projection(sites.Model).ResidualDf;
        InvalidInputException.Require(
            !(Factors > df - LeastDfLeft),
            $"the design has {df} degrees of freedom for the noise, which leaves room for at most {Math.Max(0, df - LeastDfLeft)} hidden factors"
        );
        var hidden = HiddenFactors.Fit(sites, Factors);
        LinearModel adjusted = sites.Model with
        {
            Nuisance =
            [
                .. sites.Model.Nuisance,
                .. hidden.Columns.Select(column => ("a hidden factor", column)),
            ],
        };
        return (sites with { Model = adjusted }, hidden);
    }

    /// <summary>For a methods paragraph; null if the design was fitted as it stood.</summary>
    public static string? Sentence(ModelledSites sites, HiddenFactors? hidden)
    {
        string? donors = sites.Units is { } units
            ? $"Each donor's samples were combined by generalised least squares, with a correlation of {units.Correlation:0.00} within donors, "
                + $"and the {units.Model.Samples:N0} donors that bore on the effect were the independent units. "
            : null;
        string? factors = hidden?.Columns.Length switch
        {
            null => null,
            0 => "No hidden factor was found to adjust for.",
            var count =>
                $"We adjusted for {count} hidden factor{(count == 1 ? "" : "s")}: principal components of the standardised "
                    + "residuals, each extended along the regressor by a robust regression of the sites' effects on their loadings.",
        };
        return (donors ?? factors) is null ? null : (donors + factors).TrimEnd();
    }

    private ModelledSites Collapsed(ModelledSites sites)
    {
        var units = new DonorUnits(sites.Model, WorkingCovariance.Fit(sites, Pooled));
        InvalidInputException.Require(
            new Projection(units.Model).ResidualDf > 0,
            $"only {units.Model.Samples} donors bear on the effect, which leaves nothing to estimate its noise from"
        );
        return sites with { Model = units.Model, Units = units };
    }
}
