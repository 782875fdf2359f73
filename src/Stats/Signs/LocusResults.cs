namespace GpuSelective.Stats.Signs;

/// <summary>What <see cref="LocusAnalysis"/> found.</summary>
public sealed class LocusResults
{
    private const int WordBits = 6;

    private readonly Dictionary<int, int> _members;

    /// <summary>A bit for each item, which spares ten million look-ups.</summary>
    private readonly ulong[] _isMember;

    internal LocusResults(AssociatedLocus[] loci, Dictionary<int, int> members, int items)
    {
        Loci = loci;
        _members = members;
        _isMember = new ulong[(items >> WordBits) + 1];
        foreach (int item in members.Keys)
            _isMember[item >> WordBits] |= 1UL << item;
    }

    /// <summary>The list to publish, strongest first.</summary>
    public IReadOnlyList<AssociatedLocus> Loci { get; }

    /// <summary>
    /// The cut that the leads' p-values passed, and one minus the coverage of each interval. With no
    /// locus, the cut that one would have had to pass.
    /// </summary>
    public double Alpha { get; internal init; }

    /// <summary>Variants with a p-value under this join into one locus across the window.</summary>
    public double BridgeP { get; internal init; }

    /// <summary>The items that pass the cut but have no position, and so are in no locus.</summary>
    public IReadOnlyList<int> Unplaced { get; internal init; } = [];

    /// <summary>What was done, as sentences to follow <see cref="SignResults.Methods"/>.</summary>
    public string Methods { get; internal init; } = "";

    /// <summary>The place in <see cref="Loci"/> of an item that passes the cut, or null.</summary>
    [MethodImpl(AggressiveInlining)]
    public int? LocusOf(int item) =>
        (_isMember[item >> WordBits] & (1UL << item)) == 0 ? null : _members[item];
}
