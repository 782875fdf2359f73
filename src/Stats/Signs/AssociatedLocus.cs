namespace GpuSelective.Stats.Signs;

/// <summary>One signal: its strongest variant, and the others that it lifts past the cut.</summary>
public sealed class AssociatedLocus
{
    internal AssociatedLocus() { }

    /// <summary>Its chromosome.</summary>
    public string Chromosome { get; internal init; } = "";

    /// <summary>The position of its first variant that passes the cut.</summary>
    public long Start { get; internal init; }

    /// <summary>That of its last.</summary>
    public long End { get; internal init; }

    /// <summary>How many pass.</summary>
    public int Variants { get; internal init; }

    /// <summary>The strongest, as an item of the <see cref="SignResults"/>.</summary>
    public int Lead { get; internal init; }

    /// <summary>The lead's position.</summary>
    public long Position { get; internal init; }

    /// <summary>The lead's effect, corrected for selection.</summary>
    public double Effect { get; internal init; }

    /// <summary>Its lower limit.</summary>
    public double Lower { get; internal init; }

    /// <summary>Its upper limit.</summary>
    public double Upper { get; internal init; }

    /// <summary>The chance that a new study replicates the lead.</summary>
    public double Replication { get; internal init; }
}
