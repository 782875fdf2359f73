using System.Globalization;
using GpuSelective.Bench;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
if (args is ["rewrite", var input, var output])
{
    SignBench.Rewrite(input, output);
    return 0;
}

(string Name, Action<Workbench> Run)[] suites =
[
    ("jobs", JobBench.Run),
    ("limma", JobBench.AgainstLimma),
    ("threads", JobBench.Threads),
    ("regions", RegionBench.Genome),
    ("counts", CountBench.AgainstDss),
    ("genome", CountBench.Genome),
    ("kernels", _ => KernelBench.Run()),
    ("changepoints", ChangepointBench.Run),
    ("normals", _ => RecurrentBench.Normals()),
    ("recurrent", RecurrentBench.Scale),
    ("recurrent-rates", _ => RecurrentBench.Rates()),
    ("signs", SignBench.Run),
    ("loci", SignBench.Loci),
    ("clusters", ClusterBench.AgainstNilearn),
    ("clusters-scale", ClusterBench.Scale),
    ("cohort", CohortBench.Run),
    ("sample", SampleBench.Run),
    ("probability", ProbabilityBench.Run),
    ("launches", LaunchBench.Run),
    ("splitter", _ => TextBench.Splitter()),
    ("json", _ => TextBench.Json()),
];
if (args.Length == 0 || args.Skip(1).Except(suites.Select(suite => suite.Name)).Any())
{
    Console.Error.WriteLine(
        $"usage: bench/run [{string.Join("] [", suites.Select(suite => suite.Name))}]"
    );
    return 2;
}

foreach (
    (string name, Action<Workbench> run) in suites.Where(suite =>
        args.Length == 1 || args.Contains(suite.Name)
    )
)
{
    Console.WriteLine($"\n{name}");
    using var bench = new Workbench(args[0]);
    try
    {
        run(bench);
    }
    catch (InvalidOperationException error)
    {
        Console.WriteLine($"  not finished: {error.Message}");
        Environment.ExitCode = 1;
    }
}

return Environment.ExitCode;
