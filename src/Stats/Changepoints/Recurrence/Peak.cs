namespace GpuSelective.Stats.Changepoints;

/// <summary>Which events a peak is made of.</summary>
public enum PeakKind
{
    /// <summary>Gains or losses of any length.</summary>
    Broad,

    /// <summary>Those that are short, and stand out from their own surroundings.</summary>
    Focal,
}

/// <summary>A place that more tumours gain, or lose, than chance would have it.</summary>
public sealed class Peak
{
    internal Peak() { }

    /// <summary>The search that found it.</summary>
    public PeakKind Kind { get; internal init; }

    /// <summary>1 for gains, and -1 for losses.</summary>
    public int Direction { get; internal init; }

    /// <summary>Its chromosome.</summary>
    public string Chromosome { get; internal init; } = "";

    /// <summary>The first base of the stretch that is not clearly lower than the summit.</summary>
    public long Start { get; internal init; }

    /// <summary>The last.</summary>
    public long End { get; internal init; }

    /// <summary>The summit.</summary>
    public long Position { get; internal init; }

    /// <summary>The samples beyond the least change there, as places in the cohort's list.</summary>
    public IReadOnlyList<int> Carriers { get; internal init; } = [];

    /// <summary>How many samples have a value there.</summary>
    public int Samples { get; internal init; }

    /// <summary>How many carriers have an event of its kind that no higher peak explains.</summary>
    public int Support { get; internal init; }

    /// <summary>The share of carriers, corrected for this being a peak.</summary>
    public double Frequency { get; internal init; }

    /// <summary>Its lower limit.</summary>
    public double Lower { get; internal init; }

    /// <summary>Its upper limit.</summary>
    public double Upper { get; internal init; }

    /// <summary>The chance of so strong a peak, of any kind, in a cohort where nothing recurs.</summary>
    public double Fwer { get; internal init; }

    /// <summary>Whether its carriers share both ends of a short segment, as with an inherited variant.</summary>
    public bool MayBeGermline { get; internal init; }

    /// <summary>The plain share of carriers, which selection has biased.</summary>
    public double Observed => (double)Carriers.Count / Samples;
}
