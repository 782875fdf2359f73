using GpuSelective.Kernels;
using GpuSelective.Kernels.Devices;
using GpuSelective.Kernels.Samplers;

namespace GpuSelective.Stats;

/// <summary>
/// How an analysis runs. Results depend on the seed, and never on the number of threads.
/// </summary>
public sealed record Execution
{
    /// <summary>Keys every random number.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The most threads to use; all cores by default.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Where kernels run.</summary>
    public ComputeDevice Device { get; init; } = ComputeDevice.Cpu;

    /// <summary>Told the stage and its completed fraction, from any thread.</summary>
    public Action<string, double>? Progress { get; init; }

    /// <summary>Stops the analysis with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>If set, is told what ran where.</summary>
    public WorkLedger? Ledger { get; init; }

    /// <summary>For work inside one item of a parallel loop.</summary>
    public Execution Serial => this with { Threads = 1, Progress = null };

    private ParallelOptions Parallel =>
        new() { MaxDegreeOfParallelism = Math.Max(1, Threads), CancellationToken = Cancellation };

    /// <summary>
    /// Runs body(0) to body(count - 1) on these threads. If any throw, the exception of the lowest
    /// index is rethrown.
    /// </summary>
    public void For(int count, Action<int> body) => Work.For(count, Parallel, body);

    /// <summary>
    /// Runs body(from, to) over consecutive ranges that cover 0 to <paramref name="count"/>.
    /// </summary>
    public void ForRanges(int count, int size, Action<int, int> body) =>
        For((int)(((long)count + size - 1) / size), i =>
            body(i * size, (int)Math.Min(count, (i + 1L) * size))
        );

    /// <summary>As <see cref="For"/>, keeping each result.</summary>
    public T[] Map<T>(int count, Func<int, T> body)
    {
        var results = new T[count];
        For(count, i => results[i] = body(i));
        return results;
    }

    /// <summary>
    /// On the device that suits this much of a kernel. Under auto, work that is not routed stays on
    /// the processor.
    /// </summary>
    /// <param name="operations">Roughly, in all.</param>
    /// <param name="chains">The most that could run side by side.</param>
    internal Execution Route<TKernel>(double operations, double chains)
        where TKernel : struct, IChainKernel =>
        this with
        {
            Device = Device.For<TKernel>(new WorkSize(operations, chains, Threads), Ledger),
        };

    internal void Launch<TKernel>(IReadOnlyList<ChainGroup> groups)
        where TKernel : struct, IChainKernel =>
        Device.Backend.Run<TKernel>(groups, Parallel, Ledger);
}
