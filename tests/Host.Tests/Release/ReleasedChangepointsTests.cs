namespace GpuSelective.Host.Tests.Release;

internal sealed class ReleasedChangepointsTests : ReleaseFixture
{
    /// <summary>Options that 0.1.0 lacks, and that select its method today.</summary>
    private const string AsReleased = "--noise uniform";

    [TestCase("folder", "@log2.tsv --out OUT --seed 1 --threads 2 --device cpu")]
    [TestCase("cnr", "@tumour.cnr --out OUT")]
    [TestCase(
        "threshold",
        "@log2.tsv --only b --threshold 3 --level 0.8 --alpha 0.2 --correction bh"
    )]
    [TestCase("outliers", "@log2.tsv --only a --outliers keep --correction by")]
    [TestCase("steps", "@log2.tsv --steps 3 --sigma 0.15 --outliers remove --two-sided")]
    [TestCase("auto", "@log2.tsv --only b --steps auto --sigma-rule paper --declutter 2")]
    [TestCase("cbs", "@log2.tsv --only a --algorithm cbs --steps 2 --condition order")]
    [TestCase("lasso", "@series.txt --algorithm fused-lasso --steps 2 --contrast spike")]
    [TestCase("wbs", "@series.txt --algorithm wbs --steps 2 --interval-count 40 --seed 5")]
    [TestCase("intervals", "@series.txt --steps 2 --intervals @intervals.tsv --sigma 0.15")]
    [TestCase("contrasts", "@series.txt --algorithm bs --steps 1 --contrasts @contrasts.tsv")]
    [TestCase("locations", "@series.txt --steps 2 --condition locations")]
    [TestCase("window", "@series.txt --algorithm seeded --condition window --window 8")]
    [TestCase("marginal", "@series.txt --steps 2 --test marginal --added-noise 0.4 --draws 256")]
    [TestCase("selected", "@series.txt --steps 2 --test selected --draws 64 --chain-steps 50")]
    [TestCase("bootstrap", "@series.txt --steps 2 --test bootstrap")]
    [TestCase("split", "@series.txt --steps 2 --test split")]
    public void OptionsGiveTheReleasedResults(string name, string arguments) =>
        Check($"0.1.0/changepoints-{name}", $"changepoints {arguments}", AsReleased);

    [TestCase("folder", "@cohort.tsv --genes @arrays/genes.tsv --out OUT")]
    [TestCase("cnr", "@tumour.cnr --format cnvkit --out OUT")]
    [TestCase("calls", "@log2.tsv --noise local --min-change 0.3 --dead-bins keep --out OUT")]
    [TestCase("uniform", "@log2.tsv --noise uniform --out OUT")]
    [TestCase("quality", "@tumour.cnr --depth-column none --weight-column weight --first-base 1")]
    [TestCase(
        "stacked",
        "@stacked.tsv --chrom-column c --pos-column from --end-column to --value-column v "
            + "--sample-column who --scale ratio"
    )]
    public void OptionsGiveTheResultsOfTheSecondRelease(string name, string arguments) =>
        Check($"0.2.0/changepoints-{name}", $"changepoints {arguments}");
}
