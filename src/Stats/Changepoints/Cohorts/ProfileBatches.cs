using System.Runtime.ExceptionServices;

namespace GpuSelective.Stats.Changepoints;

/// <summary>Shares a stream of samples among threads, with a bounded number in memory.</summary>
internal static class ProfileBatches
{
    /// <summary>Points that are held together, at up to 200 bytes each.</summary>
    private const int BatchPoints = 1_000_000;

    /// <summary>
    /// With this many samples a thread, threads take whole samples and not single jumps.
    /// </summary>
    private const int SamplesPerThread = 2;

    /// <param name="profiles">The samples.</param>
    /// <param name="threads">A batch has enough samples for so many, however long they are.</param>
    public static IEnumerable<Profile[]> Of(IEnumerable<Profile> profiles, int threads)
    {
        List<Profile> batch = [];
        long points = 0;
        foreach (Profile profile in profiles)
        {
            batch.Add(profile);
            points += profile.Values.Count;
            if (points < BatchPoints || batch.Count < SamplesPerThread * threads)
                continue;
            yield return [.. batch];
            batch.Clear();
            points = 0;
        }

        if (batch.Count > 0)
            yield return [.. batch];
    }

    /// <summary>
    /// Gives each sample's step its place and its share of the threads. Of several errors the first
    /// sample's is thrown, whatever the threads.
    /// </summary>
    public static T[] Map<T>(Profile[] batch, Execution execution, Func<int, Execution, T> step)
    {
        bool bySample = batch.Length >= SamplesPerThread * execution.Threads;
        var errors = new InvalidInputException?[batch.Length];
        T[] results = (bySample ? execution : execution.Serial).Map(batch.Length, i =>
        {
            try
            {
                return step(i, bySample ? execution.Serial : execution);
            }
            catch (InvalidInputException error)
            {
                string source = batch[i].Source is { } given ? $"{given}, " : "";
                errors[i] = new($"{source}sample '{batch[i].Name}': {error.Message}", error);
                return default!;
            }
        });
        if (Array.Find(errors, error => error is not null) is { } first)
            ExceptionDispatchInfo.Throw(first);
        return results;
    }
}
