namespace GpuSelective.Stats.Conditional;

/// <summary>
/// A set of sites that all passed a threshold, and its boundary, where none did. It is mirrored so
/// that the set is positive.
/// </summary>
/// <param name="Effects">Of the set's sites, and then of its flanks.</param>
/// <param name="Inside">How many are the set's.</param>
/// <param name="Threshold">What they passed.</param>
internal readonly record struct SelectedSet(double[] Effects, int Inside, double Threshold)
{
    /// <summary>
    /// Rounded data often give an effect equal to the threshold; it passes however the sum rounded.
    /// </summary>
    public const double Tolerance = 1e-9;
}

/// <summary>Factors on a covariance's diagonal and on its other entries.</summary>
internal readonly record struct Shrinkage(double Diagonal, double Others)
{
    public static Shrinkage None { get; } = new(1, 1);
}

/// <summary>What, beyond its selection, the test of a set holds fixed.</summary>
internal interface ISetConditioning
{
    string Sentence { get; }

    /// <summary>Whether any event that it describes has a chance of selection to estimate.</summary>
    bool NeedsWeights { get; }

    /// <param name="set">The sites.</param>
    /// <param name="noise">Their covariance.</param>
    /// <param name="shrinkage">What to do to it before drawing from it.</param>
    SelectionEvent Describe(SelectedSet set, RegionNoise noise, Shrinkage shrinkage);
}
