using System.Collections.Concurrent;
using GpuSelective.Stats.Sampling;

namespace GpuSelective.Host.Service;

/// <summary>
/// Runs whatever requests have gathered during one batch as the next, so that a lone request never
/// waits for company.
/// </summary>
internal sealed class SampleBatcher : IDisposable
{
    private readonly BlockingCollection<(
        PreparedProblem Problem,
        TaskCompletionSource<Draws> Answer
    )> _waiting = [];
    private readonly Thread _thread;

    public SampleBatcher(Execution execution)
    {
        _thread = new Thread(() => Drain(execution)) { IsBackground = true, Name = "sampling" };
        _thread.Start();
    }

    public long Requests { get; private set; }

    public long Batches { get; private set; }

    public Task<Draws> RunAsync(PreparedProblem problem)
    {
        var answer = new TaskCompletionSource<Draws>(
            TaskCreationOptions.RunContinuationsAsynchronously
        );
        _waiting.Add((problem, answer));
        return answer.Task;
    }

    public void Dispose()
    {
        _waiting.CompleteAdding();
        _thread.Join();
        _waiting.Dispose();
    }

    private void Drain(Execution execution)
    {
        foreach (var first in _waiting.GetConsumingEnumerable())
        {
            List<(PreparedProblem Problem, TaskCompletionSource<Draws> Answer)> batch = [first];
            while (_waiting.TryTake(out var next))
                batch.Add(next);
            Requests += batch.Count;
            Batches++;
            try
            {
                foreach (
                    (Draws draws, var request) in TruncatedNormalSampler
                        .Stream(batch.ConvertAll(request => request.Problem), execution)
                        .Zip(batch)
                )
                    request.Answer.SetResult(draws);
            }
            catch (Exception error)
            {
                batch.ForEach(request => request.Answer.TrySetException(error));
            }
        }
    }
}
