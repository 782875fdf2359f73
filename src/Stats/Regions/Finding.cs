namespace GpuSelective.Stats.Regions;

/// <summary>A row of the list to publish. Effects are signed, and on the input's scale.</summary>
public sealed record Finding
{
    internal Finding() { }

    /// <summary>From its first site to its last.</summary>
    public Locus Locus { get; internal init; }

    /// <summary>The number of sites.</summary>
    public int Sites { get; internal init; }

    /// <summary>1 or -1.</summary>
    public int Direction { get; internal init; }

    /// <summary>The sites' mean effect, corrected for selection.</summary>
    public double Effect { get; internal init; }

    /// <summary>Its lower limit. A limit at the null claims the direction, and no least size.</summary>
    public double Lower { get; internal init; }

    /// <summary>Its upper limit.</summary>
    public double Upper { get; internal init; }

    /// <summary>The least false discovery rate at which it would be on the list.</summary>
    public double Fdr { get; internal init; }

    /// <summary>The mean effect as measured.</summary>
    public double Observed { get; internal init; }

    /// <summary>The usual standard error of that, which takes no account of selection.</summary>
    public double StandardError { get; internal init; }

    /// <summary>
    /// Whether its probes' values fall into separate clumps that cut across the groups, as a genetic
    /// variant makes them. Null unless the values are an array's betas.
    /// </summary>
    public bool? IsClumped { get; internal init; }
}
