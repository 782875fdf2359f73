using GpuSelective.Kernels.Random;
using GpuSelective.Stats.Inference;

namespace GpuSelective.Stats.Regions;

/// <summary>One region's inference in progress. It keeps the estimated weight, from which limits at any level follow.</summary>
internal sealed class RegionTest(SelectionEvent selection, double nullShift, StreamKey key)
{
    private double[] _knots = [];
    private float[][]? _logWeights;

    public SelectionEvent Event => selection;

    public double NullShift => nullShift;

    public int Effort { get; private set; }

    /// <summary>Whether a weight that serves every true mean has yet to be estimated.</summary>
    public bool AwaitsWeight => selection.HasWeight && !selection.WeightMoves && _logWeights is null;

    public void RaiseEffort() => (Effort, _logWeights) = (Effort + 1, null);

    public WeightRequest Request(double shift)
    {
        if (_knots.Length != WeightSampler.KnotCount(Effort))
            _knots = Knots.Place(WeightSampler.KnotCount(Effort), -selection.Floor, selection.Floor - nullShift, selection.Df);
        return new WeightRequest(selection.Slice(shift), _knots, Effort, key);
    }

    public void Receive(float[][] logWeights) => _logWeights = logWeights;

    public SelectivePivot Pivot() => new(
        selection.Df, selection.Lower, selection.Upper, _logWeights is null ? null : new WeightTable(_knots, _logWeights, selection.Floor, selection.Power));
}
