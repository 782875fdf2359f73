using GpuSelective.Host.Formats;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Counts;

/// <summary>Says how files of counts were read, and accounts for each of their rows.</summary>
internal sealed class CountLog(
    CountFile[][] samples,
    string[] names,
    CountChoices choices,
    RunContext run
)
{
    /// <summary>About a screenful. run.json has every file.</summary>
    private const int MostSamplesListed = 24;

    /// <summary>
    /// Even sparse RRBS samples share most of their sites with another. Positions that are off by
    /// one, or of another genome build, leave nearly all of a sample's to it alone.
    /// </summary>
    private const double MostAlone = 0.8;

    /// <summary>A sample with under this share of the median's sites is cut short, or failed.</summary>
    private const double LeastSites = 0.4;

    /// <summary>
    /// Nine in ten gaps between all cytosines are short. Between CpGs at most half are, or two thirds
    /// where each has a site for both strands.
    /// </summary>
    private const double MostShortGaps = 0.85;

    /// <summary>Fewer sites may be one island, or agree by chance.</summary>
    private const int ManySites = 100;

    private CountFile[] Files { get; } = [.. samples.SelectMany(own => own)];

    public void Formats()
    {
        string[] kinds =
        [
            .. Files
                .GroupBy(Kind)
                .Select(kind => $"{Words.Counted(kind.Count(), "file")} as {kind.Key}"),
        ];
        run.Info($"Reading {string.Join("; ", kinds)}");
        IEnumerable<string> keys = Files.Select(file => file.Layout!.Format.Key).Distinct();
        run.Record.Choices["format"] = string.Join(", ", keys);
        if (kinds.Length > 1)
            run.Warn(
                "the files are of several formats. Check that all or none have their strands "
                    + "merged, and that the groups do not differ by the pipeline that made them"
            );
        if (AnyHas(CountRole.Code))
            run.Info(ModificationRule());
        else
            run.WarnIfGiven("--modification", "these files do not tell 5mC from 5hmC");
    }

    public void Rows(FileCounts[] read)
    {
        foreach (FileCounts file in read)
        {
            run.Record.Inputs.AddRange(file.Record.Inputs);
            file.Record.Warnings.ForEach(run.Warn);
        }

        void Count(string name, Func<RowTally, long> count, string rule) =>
            run.Count(name, read.Sum(file => count(file.Tally)), rule);
        Count("rows", tally => tally.Rows, "row[|s] read");
        Count(
            "rows_other_modification",
            tally => tally.OtherModification,
            "[row of another modification is|rows of other modifications are] left out; see --modification"
        );
        Count(
            "rows_other_context",
            tally => tally.OtherContext,
            "[row of another context is|rows of other contexts are] left out; see --context"
        );
        Count(
            "rows_without_reads",
            tally => tally.WithoutReads,
            "row[|s] without reads [is|are] left out"
        );
        Count(
            "rows_context_unstated",
            tally => tally.ContextUnstated,
            choices.Context == CytosineContext.Cpg
                ? "[row names|rows name] no context, and [is taken for a|are taken for] CpG[|s]"
                : "[row names|rows name] no context, and [is kept whatever its own|are kept whatever theirs] is"
        );
    }

    public void Samples(SampleTally[] tallies)
    {
        run.Count(
            "rows_merged_across_strands",
            tallies.Sum(tally => tally.StrandsMerged),
            "[row was|rows were] added to the other strand of [its|their] CpG"
        );
        if (Files.Length > samples.Length)
            run.Count(
                "rows_pooled_across_files",
                tallies.Sum(tally => tally.Pooled),
                "[row was|rows were] added to the same site in another file of [its|their] sample"
            );
        long repeated = tallies.Sum(tally => tally.Repeated);
        run.Count("rows_repeated", repeated);
        if (repeated > 0)
            run.Warn(
                $"added up {Words.Counted(repeated, "row")} with the position and strand of another "
                    + $"in the same file, in {FilesWhere(tallies, tally => tally.Repeated > 0)}. "
                    + "If such rows are copies, their reads count twice"
            );
        run.Count("values", tallies.Sum(tally => tally.Sites));

        foreach ((int sample, SampleTally tally) in tallies.Index().Take(MostSamplesListed))
            run.Info(
                $"  {names[sample]} ({Listed(samples[sample])}): {Words.Counted(tally.Sites, "site")}, "
                    + $"mean depth {(double)tally.Reads / tally.Sites:0.0}, "
                    + $"{100.0 * tally.Methylated / tally.Reads:0.0}% methylated"
            );
        if (tallies.Length > MostSamplesListed)
            run.Info($"  and {tallies.Length - MostSamplesListed:N0} more");

        static bool IsApart(SampleTally tally) => tally.Alone > MostAlone * tally.Sites;
        if (tallies.Length > 1 && tallies.Any(IsApart))
            run.Warn(
                $"over {100 * MostAlone:0}% of the sites of "
                    + $"{FilesWhere(tallies, IsApart)} are in no "
                    + "other file. Do all have one genome build, and count from the same base?"
            );
        WarnOfOddSamples(tallies);
    }

    /// <summary>Checks the guess that rows without a context are CpGs.</summary>
    public void Spacing(long gaps, long shortGaps)
    {
        bool guessed =
            choices.Context == CytosineContext.Cpg
            && run.Record.Counts["rows_context_unstated"] > 0;
        if (guessed && gaps >= ManySites && shortGaps > MostShortGaps * gaps)
            run.Warn(
                $"these sites do not look like CpGs alone: {100.0 * shortGaps / gaps:0}% are within "
                    + $"{TileMerger.ShortGap} bases of the next, as all cytosines are. Unmethylated "
                    + "neighbours then break up every region. Call CpGs only, as with modkit pileup "
                    + "--cpg, or give --context all if this is meant"
            );
    }

    private static string Kind(CountFile file)
    {
        CountLayout layout = file.Layout!;
        string levels =
            layout.HasFractions && layout[CountRole.Percent] >= 0
                ? " with fractions for its percentages"
                : "";
        return $"{layout.Format.Title}{levels}, counted from {file.FirstBase}";
    }

    private static string Listed(CountFile[] own) =>
        own is [var only] ? only.Relative : Words.List(own.Select(file => file.Relative), most: 3);

    private void WarnOfOddSamples(SampleTally[] tallies)
    {
        long median = tallies.Select(tally => tally.Sites).Order().ElementAt(tallies.Length / 2);
        bool IsSparse(SampleTally tally) => tally.Sites < LeastSites * median;
        if (tallies.Any(IsSparse))
            run.Warn(
                $"under {100 * LeastSites:0}% of the usual {median:N0} sites are in "
                    + $"{FilesWhere(tallies, IsSparse)}. Is a file cut short, or did its library fail?"
            );

        foreach (
            var same in tallies
                .Where(tally => tally.Sites >= ManySites)
                .GroupBy(tally => (tally.Sites, tally.Reads, tally.Digest))
                .Where(same => same.Count() > 1)
        )
            run.Warn(
                $"{FilesWhere(tallies, same.Contains)} hold the same counts, but count as "
                    + "independent samples. If they are copies, remove all but one"
            );
    }

    private bool AnyHas(CountRole role) => Files.Any(file => file.Layout![role] >= 0);

    private string ModificationRule() =>
        choices.Modification switch
        {
            Modification.Hydroxymethyl => "A read counts as methylated if it has 5hmC",
            Modification.Both when AnyHas(CountRole.OtherModified) =>
                "A read counts as methylated if it has 5mC or another modification, such as 5hmC",
            Modification.Both =>
                "A read counts as methylated if it has 5mC, since these files' rows count no other",
            _ => "A read counts as methylated if it has 5mC, or in a row coded C any modification",
        };

    private string FilesWhere(SampleTally[] tallies, Func<SampleTally, bool> holds) =>
        Words.List(
            samples.Where((_, sample) => holds(tallies[sample])).Select(own => own[0].Relative)
        );
}
