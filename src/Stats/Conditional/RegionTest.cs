using GpuSelective.Kernels.Random;
using GpuSelective.Kernels.Samplers;
using GpuSelective.Stats.Inference;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Conditional;

/// <summary>A region's mean on its line, in standard errors from the observed value.</summary>
/// <param name="StandardError">The unit.</param>
/// <param name="Df">Its degrees of freedom.</param>
/// <param name="Floor">The mean at which every inside site is on the threshold.</param>
/// <param name="Lower">The least mean that could have been selected.</param>
/// <param name="Upper">The greatest.</param>
/// <param name="Power">The exponent with which the chance of selection rises from the floor.</param>
/// <param name="NullShift">Where the null hypothesis puts the true mean.</param>
/// <param name="ZeroShift">Where no effect at all does.</param>
/// <param name="Slides">See <see cref="SelectionEvent.Slides"/>.</param>
internal readonly record struct RegionLaw(
    double StandardError,
    double Df,
    double Floor,
    double Lower,
    double Upper,
    int Power,
    double NullShift,
    double ZeroShift,
    bool Slides
)
{
    public static RegionLaw Of(SelectionEvent selection, double observed, double nullEffect)
    {
        double error = selection.StandardError;
        return new RegionLaw(
            error,
            selection.Df,
            selection.Floor,
            selection.Lower,
            selection.Upper,
            selection.Power,
            (nullEffect - observed) / error,
            -observed / error,
            selection.Slides
        );
    }
}

/// <summary>
/// One region's inference in progress. It keeps the estimated weight, from which limits at any
/// level follow.
/// </summary>
internal sealed class RegionTest(RegionLaw law, SelectionEvent? selection, StreamKey key)
{
    private double[]? _knots;
    private WeightEstimate? _weight;
    private MovingWeight? _moving = selection?.Drift is { } drift ? new(drift, effort: 0) : null;

    public RegionLaw Law => law;

    public int Effort { get; private set; }

    public bool WeightMoves => _moving is not null;

    private double[] Places =>
        _knots ??= law.Slides
            ? Knots.PlaceSliding(WeightRequest.KnotCount(Effort), -law.Floor, -law.NullShift)
            : Knots.Place(
                WeightRequest.KnotCount(Effort),
                -law.Floor,
                law.Floor - law.NullShift,
                law.Df
            );

    /// <summary>False if more effort cannot help.</summary>
    public bool RaiseEffort()
    {
        if (selection?.Slice is null || Effort == WeightRequest.MostEffort)
            return false;
        Effort++;
        _weight = null;
        _knots = null;
        _moving = selection.Drift is { } drift ? new(drift, Effort) : null;
        return true;
    }

    /// <summary>Whether the weight at this true mean has yet to be estimated.</summary>
    public bool Awaits(double shift)
    {
        if (_moving is not null)
            return _moving.Anchor(shift) < 0;
        return selection?.Slice is not null && _weight is null;
    }

    public WeightRequest Request(double shift)
    {
        SliceProblem slice = selection!.Drift?.At(MovingWeight.Held(shift)) ?? selection.Slice!;
        if (law.Slides)
        {
            // The slice counts from the floor, and sliding knots from an origin of their own.
            double[] mean = [.. slice.Mean];
            Vectors.AddScaled(mean, Knots.SlidingOrigin - law.Floor, slice.Slope);
            slice = slice with { Mean = mean };
        }

        return new WeightRequest(slice, Places, Effort, key);
    }

    public void Receive(double shift, WeightEstimate estimate)
    {
        if (_moving is null)
            _weight = estimate;
        else
            _moving.Add(shift, Places, estimate);
    }

    /// <summary>
    /// Points a pivot and its table, which are reused from region to region, at this one.
    /// </summary>
    /// <param name="pivot">The pivot.</param>
    /// <param name="table">Its table.</param>
    /// <param name="shift">The true mean, which matters only if <see cref="WeightMoves"/>.</param>
    public void Load(SelectivePivot pivot, WeightTable table, double shift)
    {
        WeightTable? weight = null;
        if (_moving is not null || _weight is not null)
        {
            table.Place(
                Places,
                law.Slides ? Knots.SlidingOrigin : law.Floor,
                law.Power,
                law.Slides
            );
            weight = _moving?.Fit(table, shift) ?? table.Fit(_weight!.LogH, _weight.Replicates);
        }

        pivot.Reset(law.Df, law.Lower, law.Upper, weight);
    }

    public Saved Save()
    {
        // Limits at another level mostly lie within reach of the estimates already made.
        _moving?.Compact();
        return new Saved(this);
    }

    /// <summary>
    /// What further limits need. A genome's tests all wait for the multiplicity step, and as plain
    /// values in one array they cost the garbage collector nothing. The few that do not fit are
    /// kept whole.
    /// </summary>
    internal readonly struct Saved
    {
        private readonly RegionLaw _law;
        private readonly RegionTest? _whole;
        private readonly bool _hasWeight;
        private readonly FirstWeights _logWeights;

        public Saved(RegionTest test)
        {
            _law = test.Law;
            _whole = test.WeightMoves || test.Effort > 0 ? test : null;
            _hasWeight = _whole is null && test._weight is not null;
            for (int k = 0; _hasWeight && k < WeightRequest.FirstKnots; k++)
                _logWeights[k] = (float)test._weight!.LogH[k];
        }

        public RegionTest Restore() =>
            _whole
            ?? new RegionTest(_law, null, default)
            {
                _weight = _hasWeight
                    ? new WeightEstimate([
                        [.. _logWeights],
                    ])
                    : null,
            };
    }

    [InlineArray(WeightRequest.FirstKnots)]
    private struct FirstWeights
    {
        private float _element;
    }
}
