using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using GpuSelective.Host;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Runs;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
using var cancellation = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop);

// A reader that wants no more is no failure.
using var output = new PipedOutput(Console.OpenStandardOutput(), () => Environment.Exit(0));

// Not the locale's encoding, which may lack a sample's letters, and which a calling program cannot know.
TextWriter log =
    OperatingSystem.IsWindows() && !Console.IsErrorRedirected
        ? Console.Error
        : TextWriter.Synchronized(
            new StreamWriter(Console.OpenStandardError(), new UTF8Encoding(false))
            {
                AutoFlush = true,
            }
        );
var terminal = new Terminal(
    Console.OpenStandardInput,
    output,
    log,
    Interactive: !Console.IsErrorRedirected
);
return Cli.Run(args, terminal, cancellation.Token);

// Cancelling removes unfinished files at once. A run blocked on a pipe never sees it, hence the
// deadline.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = true;
    cancellation.Cancel();
    new Thread(GiveUp) { IsBackground = true }.Start();
}

static void GiveUp()
{
    Thread.Sleep(TimeSpan.FromSeconds(1.5));
    (int code, string message) = Failures.Explain(new OperationCanceledException());
    Console.Error.WriteLine($"error: {message}");
    Environment.Exit(code);
}
