using System.Security.Cryptography;
using System.Text.Json;

namespace GpuSelective.Host.Tests.Regions;

internal sealed class RegionsCommandTests : RegionsFixture
{
    [Test]
    public void TheExampleWritesItsFilesAndFindsItsTruth()
    {
        Outcome outcome = Run(
                "regions",
                Betas,
                "--samples",
                Sheet,
                "--permutations",
                "20",
                "--out",
                Temp("out")
            )
            .Succeeded();
        Assert.That(
            Directory.GetFileSystemEntries(Temp("out")).Select(Path.GetFileName),
            Is.EquivalentTo(
                new[]
                {
                    "samples.tsv",
                    "covariates.tsv",
                    "findings.tsv",
                    "findings.bed",
                    "regions.tsv",
                    "regions.bed",
                    "report.html",
                    "run.json",
                }
            )
        );
        Assert.That(outcome.Log, Does.Contain("The effect is case (8 samples) minus control (8)"));
        Assert.That(
            string.Join(' ', Cells(Temp("out/regions.tsv"))[0]),
            Is.EqualTo(
                "chrom start end direction sites observed estimate lower upper p_value log10_p q_value p_bonferroni selected fcr_lower fcr_upper mc_error status fwer fwer_area effect effect_fdr finding effect_lower effect_upper"
            )
        );

        var rows = Checkout.Rows(File.ReadAllText(Temp("out/regions.tsv")));
        var truth = Checkout.Rows(File.ReadAllText(Checkout.PathOf("examples/regions/truth.tsv")));
        double Effect(Dictionary<string, string> r) =>
            truth
                .Where(t =>
                    t["chrom"] == r["chrom"]
                    && t.Number("pos") >= r.Number("start")
                    && t.Number("pos") <= r.Number("end")
                )
                .Average(t => t.Number("effect"));
        Assert.That(
            rows.Count(r => r.Number("lower") <= Effect(r) && Effect(r) <= r.Number("upper"))
                / (double)rows.Count,
            Is.EqualTo(0.9).Within(4 * Math.Sqrt(0.09 / rows.Count))
        );
        Assert.That(
            Cells(Temp("out/regions.bed")).Select(bed => long.Parse(bed[1], provider: null) + 1),
            Is.EqualTo(rows.Select(r => r.Number("start")))
        );

        JsonElement record = JsonDocument.Parse(File.ReadAllText(Temp("out/run.json"))).RootElement;
        Assert.That(record.GetProperty("format_version").GetInt32(), Is.EqualTo(1));
        Assert.That(
            record.GetProperty("counts").GetProperty("regions").GetInt32(),
            Is.EqualTo(rows.Count)
        );
        Assert.That(
            record
                .GetProperty("inputs")
                .EnumerateArray()
                .Select(input => input.GetProperty("sha256").GetString()),
            Does.Contain(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Betas))))
        );
    }

    [Test]
    public void OutputIsTheSameForAnyRowOrderAndThreadCount()
    {
        string[][] matrix = Cells(Betas),
            sheet = Cells(Sheet);
        new Random(1).Shuffle(matrix.AsSpan(1));
        sheet.AsSpan(1).Reverse();
        Assert.That(
            Run(
                "regions",
                Save("m", Join(matrix)),
                "--samples",
                Save("s", Join(sheet)),
                "--threads",
                "5"
            ).Output,
            Is.EqualTo(Clean)
        );
        Assert.That(
            Run("regions", Betas, "--samples", Sheet, "--threads", "1").Output,
            Is.EqualTo(Clean)
        );
    }

    [TestCase("DOTNET_EnableAVX512")]
    [TestCase("DOTNET_EnableAVX2")]
    public void OutputIsTheSameOnANarrowerProcessor(string feature) =>
        Assert.That(
            Execute(
                    Executable,
                    ["regions", Betas, "--samples", Sheet],
                    null,
                    (feature, "0"),
                    ("LC_ALL", "de_DE.UTF-8")
                )
                .Succeeded()
                .Output,
            Is.EqualTo(Clean)
        );

    [Test]
    public void NoRegionsIsASuccessWithAHeader()
    {
        Outcome outcome = Run(
                "regions",
                Betas,
                "--samples",
                Sheet,
                "--threshold",
                "0.9",
                "--out",
                Temp("out")
            )
            .Succeeded();
        Assert.That(File.ReadAllLines(Temp("out/regions.tsv")), Has.Length.EqualTo(1));
        Assert.That(outcome.Log, Does.Contain("No regions were found: the largest effect"));
    }
}
