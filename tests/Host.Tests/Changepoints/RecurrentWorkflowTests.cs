namespace GpuSelective.Host.Tests.Changepoints;

[Platform(Exclude = "Win")]
[Category("Slow")]
internal sealed class RecurrentWorkflowTests : RecurrentFixture
{
    [Test]
    public void ACohortGoesFromItsBinsToItsPeaksAndAgainWhenTheyChange()
    {
        string table = Save(
            "data/cohorts.tsv",
            "cohort\tanalysis\tinput\tgenes\toptions\n"
                + "bins\tchangepoints\tlog2.tsv\n"
                + $"peaks\trecurrent\tbins\t{CohortGenes}\t--build hg38 --permutations 199\n"
                + $"given\trecurrent\t{Cohort}\t\t--permutations 199\n"
        );
        foreach (string samples in (string[])["4", "6"])
        {
            Save("data/log2.tsv", Run("simulate", "changepoints", "--samples", samples).Output);
            Execute(
                    Checkout.Program("snakemake"),
                    [
                        "--snakefile",
                        Checkout.PathOf("workflow/Snakefile"),
                        "--directory",
                        Temp("run"),
                        "--config",
                        $"cohorts={table}",
                        $"gpusel={Executable}",
                        "--cores",
                        "1",
                    ]
                )
                .Succeeded();
            var summary = Checkout.Rows(File.ReadAllText(Temp("run/summary.tsv")));
            Assert.That(
                summary.Select(row => row["samples"]),
                Is.EqualTo([samples, samples, "40"])
            );
            Assert.That(summary[2].Number("found"), Is.EqualTo(Recurrent(Cohort).Rows.Count));
        }
    }
}
