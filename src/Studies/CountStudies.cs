namespace GpuSelective.Studies;

/// <summary>Findings and conditional intervals on beta-binomial read counts.</summary>
internal static class CountStudies
{
    public static IEnumerable<StudyTable> Run(StudyInputs inputs)
    {
        var table = new StudyTable(
            "counts",
            "Findings on read counts",
            $"{CountTrials.Sites:N0} sites about 100 bases apart, with Poisson depths and a dispersion of {CountTrials.Dispersion}. In one run of {CountTrials.RunLength} sites "
                + $"in every {CountTrials.Stretch}, 0.2 to 0.5 of the cases' reads are converted. limma gets each site's shares, weighted as here.",
            "Depth, samples"
        );
        foreach (int depth in (int[])[5, 30])
        {
            foreach (int half in (int[])[2, 3, 6])
                Summarise(table, depth, half, inputs);
        }

        return [table];
    }

    public static void Summarise(StudyTable table, int depth, int half, StudyInputs inputs)
    {
        string row = $"{depth}, {half} + {half}";
        FindingOutcome[][] runs = FindingStudies.Repeat(inputs, random =>
            CountTrials.Draw(Layout.Groups(half, half), depth, random)
        );
        FindingStudies.Summarise(table, row, runs);
    }
}
