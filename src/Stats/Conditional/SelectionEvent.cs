using GpuSelective.Kernels.Samplers;

namespace GpuSelective.Stats.Conditional;

/// <summary>Why an event says less than it might. Where several apply, the last listed is kept.</summary>
internal enum EventStatus
{
    Ok,

    /// <summary>A site has no noise, and was taken as known.</summary>
    ConstantSite,

    /// <summary>The sites could not be sampled, and were conditioned on.</summary>
    ClosedForm,

    /// <summary>The mean has no room to move.</summary>
    AtThreshold,

    NoVariance,
}

/// <summary>
/// What a region's selection means for its mean: the interval that the mean must lie in, and the
/// chance of selection along it. Distances are in standard errors from the observed mean.
/// </summary>
internal sealed class SelectionEvent
{
    public EventStatus Status { get; private set; }

    public double StandardError { get; set; }

    /// <summary>The standard error's degrees of freedom.</summary>
    public double Df { get; set; }

    /// <summary>The mean at which every inside site is on the threshold.</summary>
    public double Floor { get; private set; }

    /// <summary>The least mean that could have been selected.</summary>
    public double Lower { get; private set; } = double.NegativeInfinity;

    public double Upper { get; private set; } = double.PositiveInfinity;

    /// <summary>The exponent with which the chance of selection rises from the floor.</summary>
    public int Power { get; private set; }

    /// <summary>
    /// The constraints that stay random, if the chance of selection varies along the line.
    /// </summary>
    public SliceProblem? Slice { get; private set; }

    /// <summary>
    /// How they move with the true mean, as when the flanks' means are held still; null if they do
    /// not, or only slide.
    /// </summary>
    public Drift? Drift { get; private set; }

    /// <summary>
    /// Whether the chance depends only on the mean's distance from the true one, as for a lone site
    /// whose flanks are held still. One table then serves every true mean, by sliding with it.
    /// </summary>
    public bool Slides { get; private set; }

    public bool IsTestable => Status < EventStatus.AtThreshold;

    /// <summary>An event with no constraints yet.</summary>
    public static SelectionEvent Along(MeanLine line)
    {
        var result = new SelectionEvent { StandardError = line.StandardError };
        if (line.NoisyInside < line.Inside)
            result.Note(EventStatus.ConstantSite);
        if (!(line.Variance > 0))
            result.Note(EventStatus.NoVariance);
        return result;
    }

    public void Note(EventStatus noted) => Status = noted > Status ? noted : Status;

    /// <summary>
    /// The inside sites' slacks shrink with the mean, and are all spent at the floor.
    /// </summary>
    public void SetFloor(MeanLine line)
    {
        double budget = 0;
        for (int k = 0; k < line.NoisyInside; k++)
            budget += line.Slack(line.Noisy[k]);
        Floor = -budget / (StandardError * line.Inside);
        Confine(Room.All with { Lower = Floor });
        Power = line.NoisyInside - 1;
    }

    /// <summary>Holds these sites' W at its observed value, so that each one bounds the mean.</summary>
    public void Hold(MeanLine line, ReadOnlySpan<int> sites)
    {
        foreach (int i in sites)
        {
            double rate = line.Side(i) * line.Slope[i] * StandardError;
            Confine(Room.Of(line.Slack(i), rate));
        }
    }

    public void Confine(Room room)
    {
        Lower = Math.Max(Lower, room.Lower);
        Upper = Math.Min(Upper, room.Upper);
        if (Lower == 0 || Upper == 0)
            Note(EventStatus.AtThreshold);
    }

    /// <param name="slice">
    /// The constraints that stay random, when the true mean is the observed one.
    /// </param>
    /// <param name="drift">How their means move with the true mean; null if they do not.</param>
    public void SetWeight(SliceProblem slice, double[]? drift)
    {
        Slice = slice;
        Slides = drift is not null && Power == 0;
        for (int k = 0; Slides && k < drift!.Length; k++)
            Slides = drift[k] == -slice.Slope[k];
        Drift = drift is null || Slides ? null : new Drift(slice, drift);
    }
}
