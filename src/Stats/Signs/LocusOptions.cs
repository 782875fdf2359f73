namespace GpuSelective.Stats.Signs;

/// <summary>Settings of <see cref="LocusAnalysis"/>. The rate is that of the sign analysis.</summary>
public sealed record LocusOptions
{
    /// <summary>In bases. A variant this near to a stronger one belongs to that one's locus.</summary>
    public long Window { get; init; } = 500_000;

    /// <summary>A replication study's sample size over this one's.</summary>
    public double ReplicationRatio { get; init; } = 1;

    /// <summary>The two-sided p-value that a replication must reach, with the same sign.</summary>
    public double ReplicationP { get; init; } = 0.05;

    /// <summary>Refuses settings that are wrong whatever the data, as an analysis would.</summary>
    /// <exception cref="InvalidInputException">One is out of range.</exception>
    public void Check()
    {
        InvalidInputException.RequireWithin("the window", Window, 1, 10_000_000_000);
        InvalidInputException.RequireBetween("the replication ratio", ReplicationRatio, 0, 1e6);
        InvalidInputException.RequireBetween("the replication's p-value", ReplicationP, 0, 1);
    }
}
