namespace GpuSelective.Stats.Changepoints;

/// <summary>How a segment compares with its sample's baseline.</summary>
public enum SegmentCall
{
    /// <summary>It is not shown to differ by the least change.</summary>
    Neutral,

    /// <summary>It lies above.</summary>
    Gain,

    /// <summary>It lies below.</summary>
    Loss,

    /// <summary>It is a whole chromosome without reads, such as Y in a female sample.</summary>
    NoCoverage,
}

/// <summary>A stretch between the changepoints that were kept.</summary>
/// <param name="First">Its first point, counted from 0 as given.</param>
/// <param name="Last">Its last point.</param>
/// <param name="Points">How many points were used.</param>
/// <param name="Mean">Their mean, weighted and clipped as the noise model has them.</param>
public readonly record struct Segment(int First, int Last, int Points, double Mean)
{
    /// <summary>
    /// The lower limit for the mean. It takes the segment's ends as given, and not as found.
    /// </summary>
    public double? Lower { get; internal init; }

    /// <summary>The upper limit.</summary>
    public double? Upper { get; internal init; }

    /// <summary>The mean less the level that it was called against.</summary>
    public double? Change { get; internal init; }

    /// <summary>Null if the sample has no noise level to judge it by.</summary>
    public SegmentCall? Call { get; internal init; }
}
