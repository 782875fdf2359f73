using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Studies;

/// <summary>A list of leads against the truth.</summary>
/// <param name="Rows">Its length.</param>
/// <param name="True">The leads that have an effect of their sign.</param>
/// <param name="Blocks">The blocks of LD that those lie in.</param>
/// <param name="Huge">The leads in the huge locus's block.</param>
internal readonly record struct LeadTally(int Rows, int True, int Blocks, int Huge)
{
    public double FalseShare => (Rows - True) / Math.Max(1.0, Rows);

    public static LeadTally Of(Gwas scan, IReadOnlyList<int> leads)
    {
        int[] real = [.. leads.Where(lead => scan.Truth[lead] * scan.Scores[lead] > 0)];
        return new(
            leads.Count,
            real.Length,
            real.DistinctBy(lead => scan.Blocks[lead]).Count(),
            leads.Count(lead => scan.Blocks[lead] == scan.Huge)
        );
    }
}

/// <summary>One generated scan, analysed and scored.</summary>
internal sealed class LocusTrial
{
    public LocusTrial(Gwas scan, SignOptions signs, LocusOptions options, Execution execution)
    {
        double[] z = scan.Scores;
        SignResults variants = SignAnalysis.Run(z, Array.ConvertAll(z, _ => 1.0), signs, execution);
        IReadOnlyList<AssociatedLocus> loci = LocusAnalysis
            .Run(variants, variant => scan.Place(variant), options)
            .Loci;
        IEnumerable<int> genomeWide = Enumerable
            .Range(0, z.Length)
            .Where(variant => Math.Abs(z[variant]) > AbsentItems.GenomeWide);
        Listed = LeadTally.Of(scan, [.. loci.Select(locus => locus.Lead)]);
        Usual = LeadTally.Of(scan, Clumps(scan, genomeWide, options.Window));
        Selected = LeadTally.Of(scan, Clumps(scan, variants.SelectedItems, options.Window));
        MissedShare =
            loci.Count(l => scan.Truth[l.Lead] < l.Lower || scan.Truth[l.Lead] > l.Upper)
            / Math.Max(1.0, loci.Count);

        double Outwards(AssociatedLocus locus, double value) => Math.Sign(z[locus.Lead]) * value;
        (double, double) Errors(Func<AssociatedLocus, double> estimate)
        {
            double[] errors = [.. loci.Select(l => Outwards(l, estimate(l) - scan.Truth[l.Lead]))];
            return (errors.Sum(), Vectors.Dot(errors, errors));
        }

        Corrected = Errors(locus => locus.Effect);
        Raw = Errors(locus => z[locus.Lead]);
        Forecast = loci.Sum(locus => locus.Replication);
        Replicated = loci.Sum(locus =>
            Normal.Tail(
                Scores.OfP(options.ReplicationP)
                    - (
                        Math.Sqrt(options.ReplicationRatio)
                        * Outwards(locus, scan.Truth[locus.Lead])
                    )
            )
        );
    }

    public LeadTally Listed { get; }

    /// <summary>Clumps of the variants past 5e-8.</summary>
    public LeadTally Usual { get; }

    /// <summary>Clumps of the variants that the sign analysis selects.</summary>
    public LeadTally Selected { get; }

    public double MissedShare { get; }

    /// <summary>The leads' errors, positive away from zero.</summary>
    public (double Sum, double Squares) Corrected { get; }

    public (double Sum, double Squares) Raw { get; }

    /// <summary>The number of loci that are forecast to replicate.</summary>
    public double Forecast { get; }

    /// <summary>The number that would, on average, given their true effects.</summary>
    public double Replicated { get; }

    /// <summary>The usual way: strongest first, each lead takes all within the window.</summary>
    private static List<int> Clumps(Gwas scan, IEnumerable<int> variants, long window)
    {
        List<int> leads = [];
        var taken = new bool[scan.Scores.Length];
        int reach = (int)(window / scan.Spacing);
        foreach (int lead in variants.OrderByDescending(v => Math.Abs(scan.Scores[v])))
        {
            if (taken[lead])
                continue;
            leads.Add(lead);
            for (int v = Math.Max(0, lead - reach); v <= lead + reach && v < taken.Length; v++)
                taken[v] |= scan.Place(v).Chromosome == scan.Place(lead).Chromosome;
        }

        return leads;
    }
}
