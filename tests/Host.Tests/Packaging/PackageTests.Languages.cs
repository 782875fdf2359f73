using GpuSelective.Stats;

namespace GpuSelective.Host.Tests.Packaging;

/// <summary>
/// Installs the R and Python packages outside the checkout, and runs their own tests, which compare
/// them with the command line. They call the installed tool, which starts in under half the time.
/// </summary>
internal sealed partial class PackageTests
{
    [Test]
    public void ThePythonPackageInstallsAndPassesItsTests()
    {
        string python = PythonWith("pandas, setuptools, wheel, pip");
        Execute("cp", ["-R", Checkout.PathOf("packages/python"), Temp("source")]).Succeeded();
        Execute(
                python,
                [
                    "-m",
                    "pip",
                    "install",
                    "--no-index",
                    "--no-deps",
                    "--no-build-isolation",
                    "--target",
                    Temp("site"),
                    Temp("source"),
                ]
            )
            .Succeeded();
        Directory.Delete(Temp("source/src"), recursive: true);
        Assert.That(Temp($"site/gpusel-{Software.Version}.dist-info"), Does.Exist);
        Assert.That(Temp("site/gpusel/py.typed"), Does.Exist);

        Outcome tested = Execute(
            python,
            ["-m", "unittest", "discover", "source/tests"],
            Temp(""),
            OnPath(Installed),
            ("PYTHONPATH", Temp("site"))
        );
        Assert.That(tested.Succeeded().Log, Does.Match(@"Ran \d\d tests.*\s+OK\s*$"));
    }

    [Test]
    public void TheRPackageChecksClean()
    {
        string r = Checkout.Program("R");
        const string Suggested = "find.package(c('jsonlite', 'tinytest', 'SummarizedExperiment'))";
        if (Execute(r, ["--no-echo", "-e", Suggested]).Code != 0)
            Assert.Ignore("R lacks jsonlite, tinytest or SummarizedExperiment.");

        // The check looks for cycles in the index of its repositories. An empty one keeps it offline.
        Save("repository/src/contrib/PACKAGES", "");
        string profile = Save(
            "profile.R",
            $"options(repos = c(CRAN = 'file://{Temp("repository")}'))\n"
        );
        Execute(r, ["CMD", "build", Checkout.PathOf("packages/r")], Temp("")).Succeeded();
        Outcome check = Execute(
            r,
            ["CMD", "check", "--no-manual", $"gpusel_{Software.Version}.tar.gz"],
            Temp(""),
            OnPath(Installed),
            ("R_PROFILE_USER", profile)
        );
        Assert.That(check.Succeeded().Output, Does.Contain("Status: OK"));
        Assert.That(
            File.ReadAllText(Temp("gpusel.Rcheck/tests/tinytest.Rout")),
            Does.Match(@"All ok, \d\d+ results").And.Not.Contain("is not installed.")
        );
    }
}
