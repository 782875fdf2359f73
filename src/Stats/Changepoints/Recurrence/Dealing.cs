namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// Deals each sample's chromosomes, or arms, out to one another, stretched to fit. An event keeps
/// its relative place, so whatever favours such places in all of them is kept too.
/// </summary>
internal sealed class Dealing : IScrambling
{
    /// <summary>Relative places are whole multiples of 2 to the minus this.</summary>
    private const int Bits = 30;

    /// <summary>The places that a part can be dealt to, twice over so that no index has to wrap.</summary>
    private readonly Place[] _places;

    private readonly Dealt[][] _runs;

    /// <param name="track">The scores.</param>
    /// <param name="parts">The markers of each chromosome or arm, in order.</param>
    /// <param name="backward">
    /// For arms, those whose telomere comes last. Null for chromosomes, which go either way round.
    /// </param>
    public Dealing(Track track, Stretch[] parts, bool[]? backward)
    {
        Place Of(int p, bool reversed) =>
            reversed ? new(parts[p].End, -parts[p].Length) : new(parts[p].Start, parts[p].Length);
        int[] numbers = [.. Enumerable.Range(0, parts.Length)];
        Place[] places = backward is null
            ? [.. numbers.Select(p => Of(p, false)), .. numbers.Select(p => Of(p, true))]
            : [.. numbers.Select(p => Of(p, backward[p]))];
        _places = [.. places, .. places];
        Dealt Relative(ScoreRun run, int p)
        {
            long Along(int marker) =>
                Math.Clamp(marker, parts[p].Start, parts[p].End) - places[p].Origin;
            int Share(int marker) => (int)((Along(marker) << Bits) / places[p].Length);
            (int a, int b) = (Share(run.Start), Share(run.End));
            return new Dealt(p, Math.Min(a, b), Math.Max(a, b), run.Score);
        }

        _runs = Array.ConvertAll(track.Runs, runs =>
            (
                from run in runs
                from p in numbers
                where parts[p].Overlaps(new(run.Start, run.End))
                select Relative(run, p)
            ).ToArray()
        );
    }

    [MethodImpl(AggressiveOptimization)]
    public void Add(int sample, double move, int[] steps)
    {
        ReadOnlySpan<Place> targets = _places.AsSpan((int)(move * (_places.Length / 2)));
        foreach (ref readonly Dealt run in _runs[sample].AsSpan())
        {
            // In a reversed place the ends change sides, and so do their steps.
            Place target = targets[run.Part];
            int score = run.Score * ((target.Length >> 31) | 1);
            steps[target.At(run.From)] += score;
            steps[target.At(run.To)] -= score;
        }
    }

    /// <summary>A part's matched end, and its length from there, which is negative if reversed.</summary>
    private readonly record struct Place(int Origin, int Length)
    {
        [MethodImpl(AggressiveInlining)]
        public int At(long share) =>
            Origin + (int)(((share * Length) + (1L << (Bits - 1))) >> Bits);
    }

    private readonly record struct Dealt(int Part, int From, int To, int Score);
}
