namespace GpuSelective.Stats.Changepoints;

/// <summary>What <see cref="ChangepointAnalysis"/> found in one sample.</summary>
public sealed class ChangepointResults
{
    internal ChangepointResults() { }

    /// <summary>In genome order, followed by any given contrasts.</summary>
    public IReadOnlyList<Changepoint> Changepoints { get; internal init; } = [];

    /// <summary>In genome order.</summary>
    public IReadOnlyList<Segment> Segments { get; internal init; } = [];

    /// <summary>
    /// The deviation of a typical point, waves aside; null if the sample was too small or too flat
    /// to have one.
    /// </summary>
    public double? Sigma { get; internal init; }

    /// <summary>The level that segments were called against.</summary>
    public double? Baseline { get; internal init; }

    /// <summary>As given, or else as inferred. Null where X and Y do not show it.</summary>
    public Sex? Sex { get; internal init; }

    /// <summary>The level that X was called against, which depends on the sex.</summary>
    public double? XBaseline { get; internal init; }

    /// <summary>How many values were left out because normals show an event there too.</summary>
    public int Masked { get; internal init; }

    /// <summary>How many outliers were clipped.</summary>
    public int Clipped { get; internal init; }

    /// <summary>
    /// How many times waves widen the standard error of a jump between long segments.
    /// </summary>
    public double Waviness { get; internal init; } = 1;

    /// <summary>How many points each rule touched.</summary>
    public IReadOnlyDictionary<string, long> Counts { get; internal init; } =
        new Dictionary<string, long>();

    /// <summary>Doubts about the assumptions, in words.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The points used, in genome order.</summary>
    public IReadOnlyList<int> Used { get; internal init; } = [];
}
