using System.Diagnostics;
using System.IO.Compression;
using System.Text;
using GpuSelective.Host.Runs;

namespace GpuSelective.Host.Tests;

internal sealed record Outcome(int Code, string Output, string Log)
{
    public List<Dictionary<string, string>> Rows => Checkout.Rows(Output);

    public Outcome Succeeded()
    {
        Assert.That(Code, Is.Zero, Log + Output);
        return this;
    }

    /// <summary>Exit 2, nothing on standard output, and a message with each of these parts.</summary>
    public void Refused(params string[] parts)
    {
        Assert.That((Code, Output), Is.EqualTo((2, "")), Log);
        foreach (string part in parts)
            Assert.That(Log, Does.Contain(part));
    }
}

/// <summary>Runs gpusel as a user does, with a fresh folder for each test.</summary>
internal abstract class ToolFixture
{
    private string _folder = "";

    public static string Executable { get; } =
        Path.Combine(
            AppContext.BaseDirectory,
            OperatingSystem.IsWindows() ? "gpusel.exe" : "gpusel"
        );

    protected static string Betas { get; } = Checkout.PathOf("examples/regions/betas.tsv");

    protected static string Sheet { get; } = Checkout.PathOf("examples/regions/samples.tsv");

    protected static string Genes { get; } = Checkout.PathOf("examples/regions/genes.tsv");

    protected static string Profiles { get; } = Checkout.PathOf("examples/changepoints/log2.tsv");

    protected static string Effects { get; } = Checkout.PathOf("examples/signs/effects.tsv");

    protected static string Problem { get; } = Checkout.PathOf("examples/sample/problem.json");

    [SetUp]
    public void CreateFolder() =>
        _folder = Directory.CreateTempSubdirectory("gpusel-test-").FullName;

    [TearDown]
    public void DeleteFolder()
    {
        foreach (
            string file in Directory
                .EnumerateFiles(_folder, "*", SearchOption.AllDirectories)
                .Where(_ => OperatingSystem.IsWindows())
        )
            File.SetAttributes(file, FileAttributes.Normal);
        Directory.Delete(_folder, recursive: true);
    }

    /// <summary>In this process.</summary>
    protected static Outcome Run(params string[] arguments) => Pipe([], arguments);

    protected static Outcome Pipe(byte[] input, params string[] arguments)
    {
        using var output = new MemoryStream();
        using var log = new StringWriter();
        int code = Cli.Run(
            arguments,
            new Terminal(() => new MemoryStream(input), output, log, Interactive: false)
        );
        return new Outcome(code, Encoding.UTF8.GetString(output.ToArray()), log.ToString());
    }

    /// <summary>
    /// Any program, as a process that starts in the repository's root unless told otherwise.
    /// </summary>
    protected static Outcome Execute(
        string program,
        string[] arguments,
        string? folder = null,
        params (string Name, string Value)[] variables
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder ?? Checkout.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // MSBuild's nodes would outlive their command and hold the pipes open. The compiler's server has its own.
        foreach ((string name, string value) in variables.Append(("MSBUILDDISABLENODEREUSE", "1")))
            start.Environment[name] = value;
        using Process process = Process.Start(start)!;
        (Task<string> output, Task<string> log) = (
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync()
        );
        if (!process.WaitForExit(TimeSpan.FromMinutes(6)))
            process.Kill(entireProcessTree: true);
        return new Outcome(process.HasExited ? process.ExitCode : -1, output.Result, log.Result);
    }

    protected static string[][] Cells(string path, int rows = int.MaxValue) =>
        [.. File.ReadLines(path).Take(rows).Select(line => line.Split('\t'))];

    protected static string Join(
        IEnumerable<IEnumerable<string>> rows,
        string delimiter = "\t",
        string end = "\n"
    ) => string.Concat(rows.Select(row => string.Join(delimiter, row) + end));

    protected static byte[] Gzip(string text)
    {
        using var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Fastest))
            zip.Write(Encoding.UTF8.GetBytes(text));
        return packed.ToArray();
    }

    /// <summary>A Python that can import these modules, or the test is skipped.</summary>
    protected static string PythonWith(string modules) =>
        ((string[])[Checkout.Program("python3"), "/usr/bin/python3"]).FirstOrDefault(python =>
            File.Exists(python) && Execute(python, ["-c", $"import {modules}"]).Code == 0
        ) ?? throw new IgnoreException($"No Python has {modules}.");

    /// <summary>What a script prints, run in the test's folder with these modules imported.</summary>
    protected string Python(string modules, string script) =>
        Execute(PythonWith(modules), ["-c", $"import {modules}\n{script}"], Temp(""))
            .Succeeded()
            .Output.Trim();

    protected static (string, string) OnPath(string program) =>
        ("PATH", $"{Path.GetDirectoryName(program)}:{Environment.GetEnvironmentVariable("PATH")}");

    /// <summary>What a command prints, run in a folder of the test's.</summary>
    protected string Shell(string folder, string command) =>
        Execute("bash", ["-c", command], Temp(folder)).Succeeded().Output;

    protected string Temp(string name) => Path.Combine(_folder, name);

    protected string Save(string name, string text) => Save(name, Encoding.UTF8.GetBytes(text));

    protected string Save(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Temp(name))!);
        File.WriteAllBytes(Temp(name), bytes);
        return Temp(name);
    }
}
