using System.CommandLine;
using GpuSelective.Host.Runs;
using GpuSelective.Kernels;

namespace GpuSelective.Host.Commands;

/// <summary>A command that computes tables. The command line and the service both reach it through <see cref="Analyse"/>.</summary>
internal abstract class AnalysisCommand(string name, string description, string example) : ToolCommand(name, description, example)
{
    private Option<string?> _out = null!;
    private Option<long> _seed = null!;
    private Option<int?> _threads = null!;
    private Func<ParseResult, DeviceKind?> _device = null!;

    /// <summary>Options that belong to whoever owns the machine, and so are closed to the service's clients.</summary>
    public static IReadOnlyList<string> MachineOptions { get; } = ["--out", "--threads", "--device"];

    /// <summary>Files that a run writes only sometimes. One left by an earlier run would pass for this run's.</summary>
    protected virtual IEnumerable<string> OccasionalFiles => [];

    public override int Execute(ParseResult parsed, Session session)
    {
        int threads = parsed.GetValue(_threads) ?? Environment.ProcessorCount;
        InvalidInputException.RequireWithin("--threads", threads, 1, 4096);
        using ComputeDevice device = ComputeDevice.Open(_device(parsed)!.Value, text => session.Log.Warning("{Text:l}", text));
        var execution = new Execution { Threads = threads, Device = device, Cancellation = session.Cancellation, Progress = session.Display.Progress };
        Analyse(parsed, new RunContext(session.Log, execution) { Terminal = session.Terminal, ClearProgress = session.Display.Dispose }, parsed.GetValue(_out));
        return 0;
    }

    /// <summary>Runs the analysis and publishes all of its files, or none.</summary>
    public void Analyse(ParseResult parsed, RunContext run, string? folder)
    {
        using OutputFolder? output = folder is null ? null : new OutputFolder(folder);
        using CancellationTokenRegistration abandon = run.Execution.Cancellation.Register(() => output?.Dispose());
        run.Begin(parsed, parsed.GetValue(_seed), output);
        Run(parsed, run);
        run.Finish(OccasionalFiles);
    }

    protected abstract void Run(ParseResult parsed, RunContext run);

    /// <summary>Called last in a constructor, so that these follow the command's own options in the help.</summary>
    protected void AddCommonOptions()
    {
        _out = Optional<string?>("--out", "DIR", "Write the table, its companions and run.json here. Without it the table goes to standard output");
        _seed = Value("--seed", "N", new Execution().Seed, "Seed of all random numbers");
        _threads = Optional<int?>("--threads", "N", "Threads to use [default: all cores]");
        _device = Choice<DeviceKind>("--device", DeviceKind.Auto, "Where kernels run");
    }
}
