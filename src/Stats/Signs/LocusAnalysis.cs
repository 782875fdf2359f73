using GpuSelective.Stats.Inference;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Signs;

/// <summary>
/// Lists a genome's associated loci under a rate that counts loci. Of m variants, R leads are
/// listed: the largest r for which the r-th strongest lead has p ≤ r q / m. Each has the symmetric
/// interval at R q / m. A strong locus thus raises the cut by one step, however many variants it has.
/// </summary>
public static class LocusAnalysis
{
    /// <summary>
    /// The rate, the dependence, the least effect and the number tested are those of the sign
    /// analysis.
    /// </summary>
    /// <param name="variants">The analysis of every variant.</param>
    /// <param name="place">An item's place, or null. It is asked only about the stronger items.</param>
    /// <param name="options">The settings.</param>
    /// <exception cref="InvalidInputException">An option is out of range.</exception>
    public static LocusResults Run(
        SignResults variants,
        Func<int, (string Chromosome, long Position)?> place,
        LocusOptions? options = null
    )
    {
        options ??= new LocusOptions();
        options.Check();
        double step = Multiplicity.Cut(
            variants.Options.Correction,
            variants.Options.Fcr,
            1,
            Math.Max(1, variants.StudySize)
        );
        (Hit[] hits, string[] names, List<int> unplaced) = Hits(
            variants,
            place,
            LeastStrength(variants, step)
        );
        double bridge = Clumping.Bridge(hits, options.Window);
        int[] leadOf = Clumping.Leads(hits, options.Window, bridge);
        int[] leads = Listed(hits, leadOf, step);

        double alpha = step * Math.Max(1, leads.Length);
        double cut = Cut(alpha);
        Dictionary<int, int> ranks = leads.Index().ToDictionary(p => p.Item, p => p.Index);
        Dictionary<int, int> members = [];
        var extents = new (long Start, long End, int Count)[leads.Length];
        for (int h = 0; h < hits.Length; h++)
        {
            if (hits[h].Strength < cut || !ranks.TryGetValue(leadOf[h], out int rank))
                continue;
            members[hits[h].Item] = rank;
            (long start, _, int count) = extents[rank];
            extents[rank] = (count == 0 ? hits[h].Position : start, hits[h].Position, count + 1);
        }

        AssociatedLocus Describe(int rank)
        {
            Hit lead = hits[leads[rank]];
            (double lower, double upper) = Limits(variants, lead.Item, cut);
            return new AssociatedLocus
            {
                Chromosome = names[lead.Chromosome],
                Start = extents[rank].Start,
                End = extents[rank].End,
                Variants = extents[rank].Count,
                Lead = lead.Item,
                Position = lead.Position,
                Effect = variants.Effect(lead.Item),
                Lower = lower,
                Upper = upper,
                Replication = variants.Replication(
                    lead.Item,
                    options.ReplicationRatio,
                    options.ReplicationP
                ),
            };
        }

        double bridgeP = 2 * Normal.Tail(bridge);
        return new LocusResults(
            [.. Enumerable.Range(0, leads.Length).Select(Describe)],
            members,
            variants.Count
        )
        {
            Alpha = alpha,
            BridgeP = bridgeP,
            Unplaced = unplaced.FindAll(item => Strength(variants, item) >= cut),
            Methods = SignMethods.Loci(options, variants, bridgeP),
        };
    }

    private static double Cut(double alpha) => Normal.UpperQuantile(alpha / 2);

    /// <summary>By how many standard errors an item clears the least effect; NaN if untested.</summary>
    [MethodImpl(AggressiveInlining)]
    private static double Strength(SignResults variants, int item) =>
        Math.Abs(variants.Z[item]) - (variants.LeastEffect / variants.Errors[item]);

    /// <summary>
    /// Nothing weaker can be a bridge or pass the cut, since there are no more loci than variants
    /// that the same step-up would take.
    /// </summary>
    private static double LeastStrength(SignResults variants, double step)
    {
        ScoreCounts counts = variants.Counts;
        long stronger = counts.Total;
        for (int bin = 0; ScoreCounts.Size(bin) < Clumping.LeastBridge && stronger > 0; bin++)
        {
            if (ScoreCounts.Size(bin + 1) >= Cut(step * stronger))
                return ScoreCounts.Size(bin);
            stronger -= counts[bin];
        }

        return Clumping.LeastBridge;
    }

    /// <summary>The items of at least this strength in genome order, and those that have no place.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static (Hit[] Hits, string[] Names, List<int> Unplaced) Hits(
        SignResults variants,
        Func<int, (string Chromosome, long Position)?> place,
        double least
    )
    {
        int most = 0;
        for (int bin = ScoreCounts.Bin(least) - 1; bin < variants.Counts.Bins; bin++)
            most += bin < 0 ? 0 : variants.Counts[bin];
        var hits = new Hit[most];
        int count = 0;
        List<int> unplaced = [];
        OrderedDictionary<string, int> spellings = [];
        double[] z = variants.Z;
        for (int item = 0; item < z.Length; item++)
        {
            if (!(Math.Abs(z[item]) >= least && Strength(variants, item) >= least))
                continue;
            if (place(item) is not var (chromosome, position))
            {
                unplaced.Add(item);
                continue;
            }

            spellings.TryAdd(chromosome, 0, out int spelling);
            hits[count++] = new Hit(spelling, position, Strength(variants, item), item);
        }

        Array.Resize(ref hits, count);
        (Dictionary<string, int> ranks, string[] names) = Chromosomes.Rank(spellings.Keys);
        int[] rankOf = [.. spellings.Keys.Select(name => ranks[name])];
        bool sorted = true;
        for (int h = 0; h < count; h++)
        {
            hits[h] = hits[h] with { Chromosome = rankOf[hits[h].Chromosome] };
            sorted &= h == 0 || hits[h - 1].CompareTo(hits[h]) < 0;
        }

        if (!sorted)
            Array.Sort(hits);
        return (hits, names, unplaced);
    }

    /// <summary>The leads that the step-up takes, strongest first.</summary>
    private static int[] Listed(Hit[] hits, int[] leadOf, double step)
    {
        int[] leads =
        [
            .. Enumerable
                .Range(0, hits.Length)
                .Where(h => leadOf[h] == h)
                .OrderByDescending(h => hits[h].Strength),
        ];
        int listed = leads.Length;
        while (listed > 0 && hits[leads[listed - 1]].Strength < Cut(step * listed))
            listed--;
        return leads[..listed];
    }

    /// <summary>
    /// The symmetric interval, stretched towards zero in the rare case that it would leave out the
    /// corrected effect. A longer interval misses no more often.
    /// </summary>
    private static (double Lower, double Upper) Limits(SignResults variants, int item, double cut)
    {
        double size = Math.Abs(variants.Z[item]);
        double error = variants.Errors[item];
        double near = variants.OnInputScale(Math.Max((size - cut) * error, variants.LeastEffect));
        near = Math.Min(
            near,
            Math.Max(Math.Abs(variants.Effect(item)), variants.Options.MinEffect)
        );
        double far = variants.OnInputScale((size + cut) * error);
        return variants.Z[item] > 0 ? (near, far) : (-far, -near);
    }
}
