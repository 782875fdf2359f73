namespace GpuSelective.Host.Tests.Release;

/// <summary>Runs scripts that call every function of the R and Python packages of 0.2.0.</summary>
[Category("Slow")]
[Platform(Exclude = "Win")]
internal sealed class ReleasedLanguageTests : ReleaseFixture
{
    [Test]
    public void PythonFunctionsAnswerAsReleased()
    {
        const string Name = "0.2.0/python";
        Check(Name, PythonWith("pandas"), "calls.py", ("PYTHONPATH", Package(Name, "python/src")));
    }

    [Test]
    public void RFunctionsAnswerAsReleased()
    {
        const string Name = "0.2.0/r";
        string r = Checkout.Program("Rscript");
        if (Execute(r, ["-e", "find.package('SummarizedExperiment')"]).Code != 0)
            Assert.Ignore("R lacks SummarizedExperiment.");
        string library = Directory.CreateDirectory(Temp("library")).FullName;
        Execute(Checkout.Program("R"), ["CMD", "INSTALL", "-l", library, Package(Name, "r")])
            .Succeeded();
        Check(Name, r, "calls.R", ("R_LIBS", library));
    }

    private static string Package(string name, string folder) =>
        Path.Combine(Recording.Sources(name) ?? Checkout.Root, "packages", folder);

    private void Check(string name, string program, string script, (string, string) library)
    {
        Execute(
                program,
                [
                    Checkout.PathOf($"tests/Host.Tests/Release/{script}"),
                    Directory.CreateDirectory(Temp("out")).FullName,
                    Temp("kept"),
                ],
                Recording.Inputs,
                library,
                ("PYTHONDONTWRITEBYTECODE", "1"),
                OnPath(Recording.Tool(name) ?? Executable)
            )
            .Succeeded();
        Recording.Check(name, Results());
    }
}
