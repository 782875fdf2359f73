namespace GpuSelective.Kernels.Devices;

/// <summary>What one kernel did on one device.</summary>
public sealed class KernelWork
{
    private readonly Dictionary<int, int> _launchesByThreads = [];

    internal KernelWork(DeviceKind device, string kernel) => (Device, Kernel) = (device, kernel);

    /// <summary>Where it ran.</summary>
    public DeviceKind Device { get; }

    /// <summary>The kernel's name.</summary>
    public string Kernel { get; }

    /// <summary>How often it was launched.</summary>
    public long Launches { get; private set; }

    /// <summary>The estimate by which launches are planned.</summary>
    public double Operations { get; private set; }

    /// <summary>Summed over a processor's threads. A card's include its transfers.</summary>
    public double Seconds { get; private set; }

    /// <summary>The threads of the median launch among these.</summary>
    public static int MedianThreadsOf(IReadOnlyList<KernelWork> work)
    {
        long left = work.Sum(part => part.Launches) / 2;
        var sizes = work.SelectMany(part => part._launchesByThreads).OrderBy(size => size.Key);
        foreach ((int threads, int launches) in sizes)
        {
            left -= launches;
            if (left < 0)
                return threads;
        }

        return 0;
    }

    internal void Add(int launches, int threads, double operations, double seconds)
    {
        Launches += launches;
        Operations += operations;
        Seconds += seconds;
        _launchesByThreads[threads] = _launchesByThreads.GetValueOrDefault(threads) + launches;
    }
}

/// <summary>How much of one analysis ran where, and why not where it was meant to.</summary>
public sealed class WorkLedger
{
    private readonly List<KernelWork> _work = [];
    private readonly List<string> _notes = [];
    private readonly Lock _gate = new();

    /// <summary>To be read once the analysis is over.</summary>
    public IReadOnlyList<KernelWork> Work => _work;

    /// <summary>Why work that was meant for a card ran on the processor.</summary>
    public IReadOnlyList<string> Notes => _notes;

    internal void Add(
        DeviceKind device,
        Type kernel,
        int launches,
        int threads,
        double operations,
        double seconds
    )
    {
        lock (_gate)
        {
            KernelWork? work = _work.Find(own => own.Device == device && own.Kernel == kernel.Name);
            if (work is null)
                _work.Add(work = new KernelWork(device, kernel.Name));
            work.Add(launches, threads, operations, seconds);
        }
    }

    /// <returns>False if it was noted before.</returns>
    internal bool Note(string text)
    {
        lock (_gate)
        {
            if (_notes.Contains(text))
                return false;
            _notes.Add(text);
            return true;
        }
    }
}
