namespace GpuSelective.Stats.Changepoints;

/// <summary>One sample of a cohort, on its own bins.</summary>
/// <param name="Name">No other sample may have it.</param>
/// <param name="Values">Log ratios, with NaN where missing.</param>
/// <param name="Order">Their places in the genome. Samples may share one.</param>
public sealed record Profile(string Name, IReadOnlyList<double> Values, ProbeOrder Order)
{
    /// <summary>Its weights, depths and targets, in place of those in the options.</summary>
    public BinQuality? Bins { get; init; }

    /// <summary>Its sex, if that is known. Otherwise it is inferred from X and Y.</summary>
    public Sex? Sex { get; init; }

    /// <summary>Where it came from, such as a file, for the message of an error.</summary>
    public string? Source { get; init; }
}

/// <summary>What was found in one sample of a cohort.</summary>
/// <param name="Profile">The sample as it was segmented, after any correction by normals.</param>
/// <param name="Results">Its changepoints and segments.</param>
public sealed record ProfileResults(Profile Profile, ChangepointResults Results);
