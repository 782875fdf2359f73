namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// Turns each sample round the autosomes, laid out as one circle. Its events keep their lengths and
/// their order.
/// </summary>
internal sealed class Turning(Track track, int markers) : IScrambling
{
    [MethodImpl(AggressiveOptimization)]
    public void Add(int sample, double move, int[] steps)
    {
        int shift = (int)(move * markers);
        foreach (ScoreRun run in track.Runs[sample])
        {
            int start = run.Start + shift;
            start -= start >= markers ? markers : 0;
            int end = start + run.End - run.Start;
            if (end > markers)
            {
                steps[markers] -= run.Score;
                steps[0] += run.Score;
                end -= markers;
            }

            steps[start] += run.Score;
            steps[end] -= run.Score;
        }
    }
}
