namespace GpuSelective.Stats.Conditional;

/// <summary>
/// Holds everything but the region's mean at its observed value, which leaves an interval of means.
/// </summary>
internal sealed class PolyhedralConditioning : ISetConditioning
{
    public string Sentence =>
        "Inference also conditioned on everything orthogonal to the region's mean.";

    public bool NeedsWeights => false;

    /// <summary>Nothing is drawn, so nothing is shrunk.</summary>
    public SelectionEvent Describe(SelectedSet set, RegionNoise noise, Shrinkage shrinkage)
    {
        var line = new MeanLine(set, noise, Shrinkage.None);
        var selection = SelectionEvent.Along(line);
        if (selection.IsTestable)
            selection.Hold(line, line.Noisy);
        return selection;
    }
}
