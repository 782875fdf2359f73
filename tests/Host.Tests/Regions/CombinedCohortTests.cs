using StudentT = MathNet.Numerics.Distributions.StudentT;

namespace GpuSelective.Host.Tests.Regions;

[Platform(Exclude = "Win")]
[Category("Slow")]
internal sealed class CombinedCohortTests : ToolFixture
{
    /// <summary>Two halves of the example find its regions. The third cohort's labels are mixed, so it finds none.</summary>
    [Test]
    public void TheWorkflowCombinesCohortsOverTheUnionOfTheirFindings()
    {
        string[][] samples = Cells(Sheet)[1..];
        Save("first.tsv", Join(samples.Where((_, i) => i % 2 == 0).Prepend(Cells(Sheet)[0])));
        Save("second.tsv", Join(samples.Where((_, i) => i % 2 == 1).Prepend(Cells(Sheet)[0])));
        Save(
            "mixed.tsv",
            "sample\tgroup\n"
                + Join(
                    samples.Select((row, i) => new[] { row[0], i % 2 == 0 ? "case" : "control" })
                )
        );
        string[] cohorts = ["first", "second", "mixed"];
        Workflow(
            "cohort\tanalysis\tinput\tsamples\n"
                + Join(cohorts.Select(name => new[] { name, "regions", Betas, $"{name}.tsv" }))
        );
        var combined = Table("run/combined.tsv");

        foreach (string cohort in cohorts)
        {
            bool Holds(Dictionary<string, string> row, Dictionary<string, string> finding) =>
                row["chrom"] == finding["chrom"]
                && row.Number("start") <= finding.Number("start")
                && row.Number("end") >= finding.Number("end");
            var findings = Table($"run/results/{cohort}/findings.tsv");
            Assert.That(
                findings.Select(finding => combined.Count(row => Holds(row, finding))),
                Is.All.EqualTo(1)
            );
            Assert.That(
                combined.Select(row => row["selected_in"].Split(',').Contains(cohort)),
                Is.EqualTo(combined.Select(row => findings.Any(finding => Holds(row, finding))))
            );
        }

        int index = combined.FindIndex(row => row["selected_in"] == "first,second");
        var scores = Array.ConvertAll(cohorts, cohort =>
            Table($"run/combined/all/cohorts/{cohort}.tsv")[index]
        );
        double[] y = Array.ConvertAll(scores, row => row.Number("observed"));
        double[] w = Array.ConvertAll(scores, row => Math.Pow(row.Number("se"), -2));
        double Mean(double[] weights) => weights.Zip(y, (a, b) => a * b).Sum() / weights.Sum();
        double Q(double[] weights) =>
            weights.Zip(y, (a, b) => a * Math.Pow(b - Mean(weights), 2)).Sum();
        double tau2 = Math.Max(0, (Q(w) - 2) / (w.Sum() - (w.Sum(a => a * a) / w.Sum())));
        double[] random = Array.ConvertAll(w, a => 1 / ((1 / a) + tau2));
        double error = Math.Sqrt(Math.Max(1, Q(random) / 2) / random.Sum());
        Assert.That(
            "effect upper tau i2 heterogeneity_p others others_effect"
                .Split(' ')
                .Select(combined[index].Number),
            Is.EqualTo(
                    new[]
                    {
                        Mean(random),
                        Mean(random) + (error * StudentT.InvCDF(0, 1, 2, 0.95)),
                        Math.Sqrt(tau2),
                        Math.Max(0, 1 - (2 / Q(w))),
                        Math.Exp(-Q(w) / 2),
                        1,
                        y[2],
                    }
                )
                .Within(1e-6)
        );
    }

    [Test]
    public void OnlyANamedSetIsCombinedAndOneWithoutFindingsHasNoRows()
    {
        string Row(string name, string options, string set) =>
            $"{name}\tregions\t{Betas}\t{Sheet}\t{options}\t{set}\n";
        Workflow(
            "cohort\tanalysis\tinput\tsamples\toptions\tcombine\n"
                + Row("a", "--threshold 0.9", "none")
                + Row("b", "--threshold 0.9", "none")
                + Row("c", "", "")
        );
        Assert.That(File.ReadAllLines(Temp("run/combined.tsv")), Has.Length.EqualTo(1));
    }

    private void Workflow(string table) =>
        Execute(
                Checkout.Program("snakemake"),
                [
                    "--snakefile",
                    Checkout.PathOf("workflow/Snakefile"),
                    "--directory",
                    Temp("run"),
                    "--cores",
                    "2",
                    "--config",
                    $"cohorts={Save("cohorts.tsv", table)}",
                    $"gpusel={Executable}",
                ]
            )
            .Succeeded();

    private List<Dictionary<string, string>> Table(string name) =>
        Checkout.Rows(File.ReadAllText(Temp(name)));
}
