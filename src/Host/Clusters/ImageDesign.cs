using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Runs;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Clusters;

/// <summary>The images in use and the model on them, with a sheet or without.</summary>
/// <param name="Samples">The images.</param>
/// <param name="Design">With any covariates.</param>
/// <param name="Description">It in words.</param>
/// <param name="Groups">The images that bear on the effect, as a plot shows them.</param>
internal sealed record ImageDesign(
    Sample[] Samples,
    Design Design,
    string Description,
    SampleGroup[] Groups
)
{
    /// <summary>Each image's group, or its value of the covariate of interest, if it has one.</summary>
    public string[]? Labels { get; private init; }

    /// <summary>That covariate, if the effect is its slope.</summary>
    public (string Name, double[] Values)? Covariate { get; private init; }

    /// <summary>Whether the effect is the images' own mean, and so on the scale of their values.</summary>
    public bool IsMean => Groups.Length == 1 && Math.Abs(Design.EffectWeights.Sum() - 1) < 1e-9;

    public static ImageDesign Of(Comparison comparison) =>
        new(comparison.Samples, comparison.Design, comparison.Description, comparison.Effect.Groups)
        {
            Labels = comparison.Labels,
            Covariate = comparison is { Design.IsSlope: true, GroupColumns: [var column] }
                ? (comparison.Of(column).Name, comparison.Of(column).Values())
                : null,
        };

    public static ImageDesign OneSample(Sample[] samples, RunContext run)
    {
        Effect effect = Effect.Mean(samples.Length);
        run.Info($"The effect is {effect.Description}");
        run.Record.Choices["effect"] = effect.Description;
        run.Count("samples", samples.Length);
        return new(samples, effect.Design, effect.Description, effect.Groups);
    }
}
