namespace GpuSelective.Stats.Changepoints;

/// <summary>Consecutive markers of one chromosome at which a sample has one score.</summary>
internal readonly record struct ScoreRun(int Start, int End, int Score);

/// <summary>One search's scores: each sample's runs in genome order, without those of 0.</summary>
internal sealed record Track(PeakKind Kind, int Direction, ScoreRun[][] Runs)
{
    /// <summary>The sum of some samples' scores at each marker.</summary>
    public int[] Totals(int markers, IEnumerable<int> samples)
    {
        var totals = new int[markers + 1];
        foreach (int sample in samples)
        {
            foreach (ScoreRun run in Runs[sample])
            {
                totals[run.Start] += run.Score;
                totals[run.End] -= run.Score;
            }
        }

        for (int m = 1; m < markers; m++)
            totals[m] += totals[m - 1];
        return totals[..markers];
    }

    public int[] Totals(int markers) => Totals(markers, Enumerable.Range(0, Runs.Length));
}

/// <summary>A cohort on its markers.</summary>
/// <param name="Searches">Broad gains and losses, and then focal gains and losses.</param>
/// <param name="Measured">How many samples have a value at each marker.</param>
internal sealed record Tracks(Track[] Searches, int[] Measured)
{
    private const int SamplesPerTask = 16;

    public Track Broad(int direction) => Searches[direction > 0 ? 0 : 1];

    public static Tracks Of(
        MarkerGrid grid,
        int samples,
        RecurrenceOptions options,
        Execution execution
    )
    {
        Track New(PeakKind kind, int direction) => new(kind, direction, new ScoreRun[samples][]);
        Track[] searches =
        [
            New(PeakKind.Broad, 1),
            New(PeakKind.Broad, -1),
            New(PeakKind.Focal, 1),
            New(PeakKind.Focal, -1),
        ];
        var measured = new int[grid.Count];
        Array.Fill(measured, samples);
        execution.ForRanges(samples, SamplesPerTask, (from, to) =>
        {
            var changes = new double[grid.Count];
            for (int s = from; s < to; s++)
            {
                grid.Lay(s, changes);
                foreach (Track track in searches)
                    track.Runs[s] = Score(grid, changes, track, options);
                for (int m = 0; m < changes.Length; m++)
                {
                    if (double.IsNaN(changes[m]))
                        Interlocked.Decrement(ref measured[m]);
                }
            }
        });
        return new Tracks(searches, measured);
    }

    [MethodImpl(AggressiveOptimization)]
    private static ScoreRun[] Score(
        MarkerGrid grid,
        double[] changes,
        Track track,
        RecurrenceOptions options
    )
    {
        List<ScoreRun> runs = [];
        foreach ((_, Stretch markers) in grid.Chromosomes)
        {
            var scores = new int[markers.Length];
            for (int m = 0; m < scores.Length; m++)
                scores[m] =
                    track.Direction * changes[markers.Start + m] > options.MinChange ? 1 : 0;
            if (track.Kind == PeakKind.Focal && scores.Contains(1))
            {
                var gains = new double[scores.Length];
                for (int m = 0; m < gains.Length; m++)
                    gains[m] = track.Direction * changes[markers.Start + m] is > 0 and var gain
                        ? gain
                        : 0;
                FocalScore.Of(
                    gains,
                    options.FocalLength / (2 * grid.Spacing),
                    options.MinChange,
                    scores
                );
            }

            for (int start = 0, end; start < scores.Length; start = end)
            {
                int length = scores.AsSpan(start).IndexOfAnyExcept(scores[start]);
                end = length < 0 ? scores.Length : start + length;
                if (scores[start] > 0)
                    runs.Add(
                        new ScoreRun(markers.Start + start, markers.Start + end, scores[start])
                    );
            }
        }

        return [.. runs];
    }
}
