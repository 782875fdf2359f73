namespace GpuSelective.Host.Tests.Release;

internal sealed class ReleasedRegionsTests : ReleaseFixture
{
    /// <summary>The default of 0.1.0, which covered too seldom.</summary>
    private const string AsReleased = "--profile covariance";

    [TestCase("folder", "--out OUT --seed 1 --threads 2 --device cpu")]
    [TestCase("levels", "--group tissue --case lung --control liver --sample-column sample")]
    [TestCase("adjusted", "--adjust age,weight --categorical batch --drop-incomplete")]
    [TestCase("paired", "--pair patient --max-gap 200 --max-sites 2")]
    [TestCase("slope", "--group age --threshold 0.002")]
    [TestCase("quantile", "--threshold-quantile 0.85 --smooth 3")]
    [TestCase("polyhedral", "--method polyhedral --correction bonferroni --null 0.05")]
    [TestCase("uniform", "--profile uniform --pooled --permutations 20 --seed 7")]
    [TestCase("observed", "--profile observed --flanks conditioned")]
    [TestCase("hybrid", "--interval hybrid")]
    [TestCase("known", "--covariance @covariance.tsv")]
    [TestCase("gibbs", "--sampler gibbs --threshold 0.27")]
    public void OptionsGiveTheReleasedResults(string name, string options) =>
        Check(
            $"0.1.0/regions-{name}",
            $"regions @betas.tsv --samples @samples.tsv {options}",
            options.Contains("--profile") ? "" : AsReleased
        );

    [Test]
    public void ThePapersMethodGivesTheReleasedResults() =>
        Check(
            "0.1.0/regions-paper",
            "regions @betas.tsv --samples @samples.tsv --method paper --lambda 0.3 --level 0.8 --fdr 0.1 --correction by"
        );

    [TestCase("percent", "@percent.tsv --values percent")]
    [TestCase("m-values", "@m-values.tsv --values m")]
    public void OtherScalesGiveTheReleasedResults(string name, string input) =>
        Check(
            $"0.1.0/regions-{name}",
            $"regions {input} --samples @samples.tsv --positions @positions.tsv --min-match 0.7",
            AsReleased
        );

    [TestCase("findings", "--genes @arrays/genes.tsv")]
    [TestCase("adjusted", "--adjust age --fdr 0.1 --level 0.8")]
    [TestCase("paired", "--pair patient")]
    [TestCase("slope", "--group dose --threshold 0.15")]
    [TestCase("unbalanced", "--group arm --case b --control a")]
    [TestCase("no-findings", "--no-findings --format table --first-base 0")]
    [TestCase("columns", "--no-findings --id-column 1 --chrom-column chrom --pos-column pos")]
    public void ArraysGiveTheResultsOfTheSecondRelease(string name, string options) =>
        Check(
            $"0.2.0/regions-{name}",
            $"regions @arrays/betas.tsv --samples @arrays/samples.tsv --out OUT {options}"
        );

    [TestCase("folder", "")]
    [TestCase("depth", "--min-depth 8 --smooth 3 --max-gap 500 --format bismark")]
    [TestCase("robust", "--method robust --context all --modification both")]
    public void ReadCountsGiveTheResultsOfTheSecondRelease(string name, string options) =>
        Check($"0.2.0/counts-{name}", $"regions @reads --out OUT {options}");
}
