using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Signs;

/// <summary>The items that a study tested and left out of a table of top hits.</summary>
/// <param name="Count">How many; 0 if the table is whole, or a fair part of the whole.</param>
/// <param name="FirstWholeBin">The bin of <see cref="ScoreCounts"/> from which none is absent.</param>
internal readonly record struct AbsentItems(long Count, int FirstWholeBin)
{
    /// <summary>
    /// The score of p = 0.001. Loci and their effects rest on what lies past it, so a table that is
    /// cut there has those of the whole study.
    /// </summary>
    public const double UsualCut = 3.2905267;

    /// <summary>The score of p = 5e-8.</summary>
    public const double GenomeWide = 5.4513104;

    /// <summary>So many of a table's rows may be weaker than its cut, as by another test.</summary>
    private const double StrayShare = 0.02;

    /// <summary>A row is a stray if it lies this far in z under the rest.</summary>
    private const double StrayGap = 0.1;

    /// <summary>The variants of an imputed human genome.</summary>
    private const double MostGuessed = 1e7;

    /// <summary>
    /// Noise alone would put n of M items past z(n / 2M). Next to none of the n top hits fall short
    /// of that, and 1 - n/M of a fair part do; the table is taken for whichever it is nearer to.
    /// </summary>
    public static AbsentItems Of(ScoreCounts counts, long studySize)
    {
        if (studySize <= counts.Total || counts.Total == 0)
            return default;
        double present = (double)counts.Total / studySize;
        if (counts.Quantile((1 - present) / 2) < Normal.UpperQuantile(present / 2))
            return default;

        // The cut runs through a bin, which is therefore not whole.
        return new(studySize - counts.Total, ScoreCounts.Bin(Cut(counts)) + 1);
    }

    /// <summary>
    /// The size of a study that noise alone would give so many top hits. True effects add hits, so
    /// this errs towards too large a study, and so towards caution.
    /// </summary>
    public static long GuessStudySize(ScoreCounts counts)
    {
        double size = Math.Min(MostGuessed, counts.Total / (2 * Normal.Tail(Cut(counts))));
        return Math.Max(counts.Total, (long)size);
    }

    /// <summary>A short table's weakest row may lie far above its cut, which is then the usual one.</summary>
    private static double Cut(ScoreCounts counts)
    {
        double weakest = counts.Quantile(0) + ScoreCounts.Size(0.5);
        if (StrayShare * counts.Total < 1)
            return Math.Min(weakest, GenomeWide);
        double rest = counts.Quantile(StrayShare);
        return rest - weakest > StrayGap ? rest : weakest;
    }
}
