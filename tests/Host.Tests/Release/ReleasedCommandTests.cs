using System.CommandLine;
using GpuSelective.Host.Changepoints;
using GpuSelective.Host.Regions;
using GpuSelective.Host.Sampling;
using GpuSelective.Host.Service;
using GpuSelective.Host.Signs;
using GpuSelective.Host.Studies;

namespace GpuSelective.Host.Tests.Release;

internal sealed class ReleasedCommandTests : ReleaseFixture
{
    [TestCase("folder", "@effects.tsv --out OUT --seed 1 --threads 2 --device cpu")]
    [TestCase("qc", "@effects.tsv --interval qc --psi 0.7 --fcr 0.1 --dependence arbitrary")]
    [TestCase("symmetric", "@ratios.tsv --interval symmetric")]
    [TestCase("margin", "@p-values.tsv --min-effect 0.05")]
    [TestCase("conditional", "@effects.tsv --interval conditional --lambda 0.4")]
    [TestCase("named", "@unusual.tsv --estimate-column slope --se-column spread")]
    [TestCase("correlations", "@correlations.tsv")]
    [TestCase("weights", "@counts.tsv --weights 0,1,1")]
    [TestCase("rectangles", "@counts.tsv --model dominance-recessiveness --second-share 0.7")]
    public void SignsAreAsReleased(string name, string arguments) =>
        Check($"0.1.0/signs-{name}", $"signs {arguments}");

    [TestCase("folder", "--draws 200 --out OUT --threads 2 --device cpu")]
    [TestCase("hit-and-run", "--method hit-and-run --draws 8 --chains 2 --burn-in 5 --seed 4")]
    public void DrawsAreAsReleased(string name, string options) =>
        Check($"0.1.0/sample-{name}", $"sample @problems.json {options}");

    [TestCase("regions", "--rows 12 --samples 4 --out OUT")]
    [TestCase("changepoints", "--rows 16 --samples 1 --seed 2")]
    [TestCase("signs", "--rows 8")]
    public void SimulationsAreAsReleased(string name, string options) =>
        Check($"0.1.0/simulate-{name}", $"simulate {name} {options}");

    [TestCase("signs-folder", "signs @effects.tsv --format table --out OUT")]
    [TestCase("signs-t", "signs @effects.tsv --df 12 --scale linear")]
    [TestCase("signs-p", "signs @p-values.tsv --p-column p --p-scale p")]
    [TestCase("signs-map", "signs @t-map.nii --mask @mask.nii --out OUT")]
    [TestCase("signs-correlations", "signs @correlations.tsv --n-column n --scale correlation")]
    [TestCase("signs-counts", "signs @counts.tsv --count-columns 2,3,4,5,6,7")]
    [TestCase(
        "signs-limits",
        "signs @ratios.tsv --lower-column L95 --upper-column U95 --limit-level 0.9"
    )]
    [TestCase(
        "signs-columns",
        "signs @lettered.tsv --id-column a --chrom-column b --pos-column c --allele-column d "
            + "--other-allele-column e --estimate-column f --statistic-column g --df-column h"
    )]
    [TestCase("sample-mixed", "sample @box.json --draws 400 --min-ess 100 --out OUT")]
    [TestCase("sample-npy", "sample @box.json --draws 400 --format npy --out OUT")]
    [TestCase("sample-probability", "sample @box.json --probability --error 0.01")]
    [TestCase("simulate-counts", "simulate counts --rows 20 --samples 4 --depth 9 --out OUT")]
    public void CommandsAreAsInTheSecondRelease(string name, string line) =>
        Check($"0.2.0/{name}", line);

    [Test]
    public void EveryReleasedOptionIsKnown()
    {
        const string Name = "0.2.0/options";
        if (Recording.Tool(Name) is { } released)
        {
            string Options(string command) =>
                string.Join(
                    '\t',
                    Execute(released, [command, "--help"])
                        .Output.Split('\n')
                        .Where(line => line.StartsWith("  --", StringComparison.Ordinal))
                        .Select(line => line.Split(' ')[2])
                );
            string commands = "regions changepoints signs sample simulate calibrate serve";
            Recording.Check(Name, commands.Split(' ').ToDictionary(command => command, Options));
        }

        Command[] today =
        [
            new RegionsCommand(),
            new ChangepointsCommand(),
            new SignsCommand(),
            new SampleCommand(),
            new SimulateCommand(),
            new CalibrateCommand(),
            new ServeCommand(),
        ];
        foreach ((string name, string text) in Recording.Read(Name))
            Assert.That(
                today.Single(command => command.Name == name).Options.Select(o => o.Name),
                Is.SupersetOf(text.Split('\n')[0].Split('\t'))
            );
    }

    [Test]
    public void TheSignStudiesAreAsReleased() =>
        Check("0.1.0/calibrate-signs", "calibrate --studies signs --replicates 4 --out OUT");

    /// <summary>These studies measure the defaults, which may improve, so no figure is pinned.</summary>
    [Test]
    public void CalibrateTakesTheUsersOwnData()
    {
        string Input(string name) => Path.Combine(Recording.Inputs, name);
        Outcome outcome = Run([
            "calibrate",
            "--studies",
            "tails",
            "--replicates",
            "4",
            "--matrix",
            Betas,
            "--samples",
            Sheet,
            "--profile",
            Input("tumour.cnr"),
        ]);
        Assert.That(outcome.Succeeded().Output, Does.Contain("resampled residuals"));
    }

    [Test]
    public void DevicesListsTheReleasedBackEnds()
    {
        List<Dictionary<string, string>> rows = Run("devices").Succeeded().Rows;
        Assert.That(rows[0].Keys.Take(3), Is.EqualTo(["device", "usable", "detail"]));
        Assert.That(
            rows.Select(row => row["device"]),
            Is.SupersetOf(["cpu", "cuda", "opencl", "ilgpu-cpu"])
        );
        Assert.That(rows[0]["usable"], Is.EqualTo("true"));
    }
}
