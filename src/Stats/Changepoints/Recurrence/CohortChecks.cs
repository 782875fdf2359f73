namespace GpuSelective.Stats.Changepoints;

/// <summary>Signs that a cohort's segments are not what the analysis takes them for.</summary>
internal static class CohortChecks
{
    /// <summary>With fewer markers, a focal event is a large part of the genome.</summary>
    private const int FewestMarkers = 500;

    /// <summary>The build, as given or as the positions show it.</summary>
    /// <exception cref="InvalidInputException">Some samples fit only hg19, and some only hg38.</exception>
    public static HumanBuild? Build(CentredSegments segments, HumanBuild? given)
    {
        (string, long)[] Ends(int sample) =>
            [
                .. from c in segments.Autosomes
                where segments.On(sample, c).Length > 0
                select (segments.Names[c], segments.On(sample, c)[^1].End),
            ];
        ILookup<HumanBuild?, string> only = segments
            .Samples.Index()
            .ToLookup(own => HumanGenome.Only(Ends(own.Index)), own => own.Item);
        (string, long)[] all =
        [
            .. segments.Autosomes.Select(c => (segments.Names[c], segments.Spans[c].Last)),
        ];
        if (only.Contains(HumanBuild.Hg19) && only.Contains(HumanBuild.Hg38))
            throw new InvalidInputException(
                $"the samples are on different genome builds: the positions of {Some(only[HumanBuild.Hg19])} fit only hg19, "
                    + $"and those of {Some(only[HumanBuild.Hg38])} only hg38. Lift one set over to the other's build"
            );
        if (given is not { } build)
            return HumanGenome.Only(all);
        InvalidInputException.Require(
            HumanGenome.Fits(build, all),
            $"the build is given as {HumanGenome.Name(build)}, but the segments run past the ends of its chromosomes"
        );
        return build;
    }

    public static IEnumerable<string> Doubts(CentredSegments segments, MarkerGrid grid)
    {
        long span = segments.Autosomes.Sum(c =>
            segments.Spans[c].Last - segments.Spans[c].First + 1
        );
        string[] sparse =
        [
            .. segments.Samples.Where(
                (_, s) =>
                    2
                        * segments.Autosomes.Sum(c =>
                            segments.On(s, c).Sum(plate => plate.End - plate.Start + 1)
                        )
                    < span
            ),
        ];
        if (sparse.Length > 0)
            yield return $"the segments of {Some(sparse)} cover under half of the cohort's genome. A sample is centred on its median, so its neutral segments must be listed too";
        if (grid.Count < FewestMarkers)
            yield return $"the autosomes hold only {grid.Count:N0} markers, {grid.Spacing:N0} bases apart. For a genome this small, give a closer spacing and a shorter focal length";
    }

    private static string Some(IEnumerable<string> samples) =>
        samples.Count() is > 1 and var count
            ? $"'{samples.First()}' and {count - 1:N0} more"
            : $"'{samples.First()}'";
}
