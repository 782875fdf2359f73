namespace GpuSelective.Stats.Changepoints;

/// <summary>A stretch that one group of tumours gains, or loses, more often than another.</summary>
public sealed class GroupDifference
{
    internal GroupDifference() { }

    /// <summary>1 for gains, and -1 for losses.</summary>
    public int Direction { get; internal init; }

    /// <summary>Its chromosome.</summary>
    public string Chromosome { get; internal init; } = "";

    /// <summary>The first base at which the difference is significant.</summary>
    public long Start { get; internal init; }

    /// <summary>The last.</summary>
    public long End { get; internal init; }

    /// <summary>Where it is clearest.</summary>
    public long Position { get; internal init; }

    /// <summary>The share of cases that carry it there.</summary>
    public double Cases { get; internal init; }

    /// <summary>The share of controls.</summary>
    public double Controls { get; internal init; }

    /// <summary>Their difference, less half of the bias of its having been picked.</summary>
    public double Effect { get; internal init; }

    /// <summary>A lower limit for the difference, which holds at all markers at once.</summary>
    public double Lower { get; internal init; }

    /// <summary>The upper limit.</summary>
    public double Upper { get; internal init; }

    /// <summary>The chance of so clear a difference anywhere, were the groups alike.</summary>
    public double Fwer { get; internal init; }

    /// <summary>The plain difference, cases less controls.</summary>
    public double Observed => Cases - Controls;
}
