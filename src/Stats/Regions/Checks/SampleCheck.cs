namespace GpuSelective.Stats.Regions;

/// <summary>One sample beside the others, at some thousands of evenly spaced sites.</summary>
public sealed record SampleCheck
{
    internal SampleCheck() { }

    /// <summary>The share of those sites at which it has no value.</summary>
    public double Missing { get; internal init; }

    /// <summary>The mean of its values.</summary>
    public double Mean { get; internal init; }

    /// <summary>
    /// How far it lies from its group's median, as a multiple of how far the group's typical sample
    /// does. Null in a group of under three.
    /// </summary>
    public double? Distance { get; internal init; }

    /// <summary>Whether that is over 2.</summary>
    public bool IsOutlier => Distance > SampleSurvey.MostDistance;

    /// <summary>The column of a sample that it is far nearer to than to any other, or null.</summary>
    public int? DuplicateOf { get; internal init; }

    /// <summary>Its scores on the leading principal components.</summary>
    public IReadOnlyList<double> Components { get; internal init; } = [];

    /// <summary>Its value of each hidden factor that was adjusted for; NaN if it bore on none.</summary>
    public IReadOnlyList<double> HiddenFactors { get; internal init; } = [];
}
