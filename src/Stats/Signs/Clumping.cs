namespace GpuSelective.Stats.Signs;

/// <summary>A variant strong enough to matter to a locus.</summary>
/// <param name="Chromosome">Its chromosome's rank.</param>
/// <param name="Position">Its position.</param>
/// <param name="Strength">Its |z|, less any least effect.</param>
/// <param name="Item">Its index among all items.</param>
internal readonly record struct Hit(int Chromosome, long Position, double Strength, int Item)
    : IComparable<Hit>
{
    /// <summary>Genome order.</summary>
    public int CompareTo(Hit other)
    {
        if (Chromosome != other.Chromosome)
            return Chromosome.CompareTo(other.Chromosome);
        return Position != other.Position
            ? Position.CompareTo(other.Position)
            : Item.CompareTo(other.Item);
    }
}

/// <summary>
/// Groups variants into signals without a reference for their linkage disequilibrium (LD). A
/// variant within a window of a stronger one follows it. Long LD also lifts the whole stretch
/// between two peaks, so peaks are one signal if steps of at most a window lead from one to the
/// other over variants that stand out from the trait's background: the bridge.
/// </summary>
internal static class Clumping
{
    public const double LeastBridge = AbsentItems.UsualCut;

    /// <summary>
    /// The share of windows that hold a bridge. It keeps a polygenic trait's chromosomes from
    /// joining end to end; docs/loci.md has what other shares do.
    /// </summary>
    private const double BridgingShare = 0.35;

    /// <summary>So many always may, so that a table of one region is not its own background.</summary>
    private const int LeastBridging = 40;

    /// <summary>The strength that the strongest third or so of the genome's windows reach.</summary>
    /// <param name="hits">In genome order.</param>
    /// <param name="window">In bases.</param>
    [MethodImpl(AggressiveOptimization)]
    public static double Bridge(ReadOnlySpan<Hit> hits, long window)
    {
        List<double> peaks = [];
        double windows = 0;
        (int Chromosome, long Window) last = (-1, 0);
        foreach (Hit hit in hits)
        {
            if (hit.Strength < LeastBridge)
                continue;
            (int Chromosome, long Window) own = (hit.Chromosome, hit.Position / window);
            if (own == last)
            {
                peaks[^1] = Math.Max(peaks[^1], hit.Strength);
                continue;
            }

            windows += own.Chromosome == last.Chromosome ? own.Window - last.Window : 1;
            peaks.Add(hit.Strength);
            last = own;
        }

        double bridging = Math.Max(LeastBridging, BridgingShare * windows);
        peaks.Sort();
        return bridging < peaks.Count ? peaks[^(int)bridging] : LeastBridge;
    }

    /// <summary>For each hit, the index of its signal's strongest. Of equals, the first leads.</summary>
    /// <param name="hits">In genome order.</param>
    /// <param name="window">In bases.</param>
    /// <param name="bridge">The least strength of a step between peaks.</param>
    public static int[] Leads(ReadOnlySpan<Hit> hits, long window, double bridge)
    {
        int[] follows = NearestStronger(hits, window);
        JoinBridged(hits, window, bridge, follows);
        for (int i = 0; i < follows.Length; i++)
        {
            int lead = i;
            while (follows[lead] != lead)
                lead = follows[lead];
            for (int on = i; on != lead; )
                (follows[on], on) = (lead, follows[on]);
        }

        return follows;
    }

    private static long Distance(in Hit a, in Hit b) =>
        a.Chromosome == b.Chromosome ? Math.Abs(a.Position - b.Position) : long.MaxValue;

    /// <summary>Within the window, or else the hit itself. The stack's strengths never rise.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static int[] NearestStronger(ReadOnlySpan<Hit> hits, long window)
    {
        var follows = new int[hits.Length];
        Stack<int> open = [];
        for (int i = 0; i < hits.Length; i++)
        {
            while (open.TryPeek(out int weaker) && hits[weaker].Strength < hits[i].Strength)
            {
                open.Pop();
                long distance = Distance(hits[weaker], hits[i]);
                bool nearer =
                    follows[weaker] == weaker
                    || distance < Distance(hits[weaker], hits[follows[weaker]]);
                if (distance <= window && nearer)
                    follows[weaker] = i;
            }

            follows[i] =
                open.TryPeek(out int before) && Distance(hits[before], hits[i]) <= window
                    ? before
                    : i;
            open.Push(i);
        }

        return follows;
    }

    /// <summary>Makes each chain of bridging hits follow its strongest.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void JoinBridged(
        ReadOnlySpan<Hit> hits,
        long window,
        double bridge,
        int[] follows
    )
    {
        int last = -1;
        int strongest = -1;
        for (int i = 0; i < hits.Length; i++)
        {
            if (hits[i].Strength < bridge)
                continue;
            if (last < 0 || Distance(hits[last], hits[i]) > window)
                strongest = i;
            else if (hits[i].Strength > hits[strongest].Strength)
                strongest = follows[strongest] = i;
            follows[i] = strongest;
            last = i;
        }
    }
}
