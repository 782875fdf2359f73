namespace GpuSelective.Host.Tests.Packaging;

/// <summary>Each way of getting the product, tried outside the checkout.</summary>
[Platform(Exclude = "Win")]
[Category("Slow")]
internal sealed partial class PackageTests : ToolFixture
{
    private string _root = "";
    private string _progress = "";

    private string Clone => Path.Combine(_root, "clone");

    private string Installed => Path.Combine(_root, "tool", "gpusel");

    [OneTimeSetUp]
    public void InstallFromAGitUrl()
    {
        _root = Directory.CreateTempSubdirectory("gpusel-installed-").FullName;

        // The files as they stand, committed or not, become a repository to clone.
        Outcome listed = Execute(
            Checkout.Program("git"),
            ["ls-files", "--cached", "--others", "--exclude-standard"]
        );
        if (listed.Code != 0)
            Assert.Ignore("This is not a git checkout.");
        foreach (
            string file in listed
                .Output.Split('\n')
                .Where(file => File.Exists(Checkout.PathOf(file)))
        )
            Save($"{_root}/origin/{file}", File.ReadAllBytes(Checkout.PathOf(file)));
        Shell(
            $"{_root}/origin",
            "git init -q && git add -A && git -c user.name=test -c user.email=test@test.invalid -c commit.gpgsign=false commit -qm snapshot"
        );
        _progress = Shell(
            _root,
            $"git clone -q 'file://{_root}/origin' clone && bash clone/tools/install tool 2>&1"
        );
    }

    [OneTimeTearDown]
    public void Uninstall() => Directory.Delete(_root, recursive: true);

    [Test]
    public void FromAGitUrlThePackagesAndTheArchiveBuildAndTheReadmesCommandRuns()
    {
        Assert.That(_progress, Does.Match(@"(?m)^3/4 Building the tool.* \.+ \d+ s$"));
        string platform = System.Runtime.InteropServices.RuntimeInformation.RuntimeIdentifier;
        Shell(
            "",
            $"mkdir unpacked && tar -xzf \"$(bash '{Clone}/tools/archive' {platform})\" -C unpacked --strip-components 1"
        );
        Shell(
            Clone,
            File.ReadLines(Checkout.PathOf("README.md"))
                .First(line => line.StartsWith("dotnet run ", StringComparison.Ordinal))
        );
        string expected = File.ReadAllText($"{Clone}/results/regions.tsv");
        string findings = File.ReadAllText($"{Clone}/results/findings.tsv");
        Directory.Move($"{Clone}/artifacts/packages", Temp("packages"));
        Directory.Delete(Clone, recursive: true);
        string[] example = ["regions", Betas, "--samples", Sheet, "--genes", Genes];
        Assert.That(
            Execute(Installed, example).Succeeded().Output,
            Is.EqualTo(expected).And.EqualTo(Run(example).Output)
        );

        // The installed tool is compiled otherwise than the tested one, and again without AVX2.
        string[][] jobs =
        [
            ["regions", Checkout.PathOf("examples/counts"), "--permutations", "20"],
            ["changepoints", Profiles],
            ["recurrent", Checkout.PathOf("examples/recurrent/cohort.seg")],
            ["signs", Effects],
            ["clusters", Checkout.PathOf("examples/clusters/subjects.nii.gz")],
            ["sample", Problem],
        ];
        foreach (string[] job in jobs)
            Assert.That(
                Execute(Installed, job).Succeeded().Output,
                Is.EqualTo(Run(job).Output),
                job[0]
            );
        Assert.That(
            Execute(Installed, example, null, ("DOTNET_EnableAVX2", "0")).Succeeded().Output,
            Is.EqualTo(expected)
        );

        // With no variable set there is no PATH, and a runtime of its own is the only one that it looks for.
        Assert.That(
            File.ReadAllText(Temp("unpacked/bin/gpusel.runtimeconfig.json")),
            Does.Contain("includedFrameworks")
        );
        Shell(
            "unpacked",
            "e=examples/regions; env -i bin/gpusel regions $e/betas.tsv --samples $e/samples.tsv --genes $e/genes.tsv --out results"
        );
        Assert.That(File.ReadAllText(Temp("unpacked/results/regions.tsv")), Is.EqualTo(expected));

        // A private package folder, so that an older build of the same version cannot be picked up.
        Save("app/Program.cs", File.ReadAllBytes(Checkout.PathOf("examples/library/Program.cs")));
        Save(
            "app/app.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings>
                <RestoreAdditionalProjectSources>{Temp(
                "packages"
            )}</RestoreAdditionalProjectSources><RestorePackagesPath>{Temp(
                "restored"
            )}</RestorePackagesPath>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="GpuSelective.Stats" Version="{Stats.Software.Version}" /></ItemGroup>
            </Project>
            """
        );
        Assert.That(
            Shell("app", $"dotnet run -- '{Betas}'")
                .Split('\n')
                .Where(line => line.StartsWith("chr", StringComparison.Ordinal))
                .Select(line => line.Split(' ')[0]),
            Is.EqualTo(
                Checkout.Rows(findings).Select(row => $"{row["chrom"]}:{row["start"]}-{row["end"]}")
            ).And.Not.Empty
        );
        Assert.That(
            Directory.GetFiles(Temp("restored"), "GpuSelective.*.xml", SearchOption.AllDirectories),
            Has.Length.EqualTo(2)
        );
    }
}
