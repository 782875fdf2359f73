using GpuSelective.Stats.Changepoints;
using GpuSelective.Stats.Studies;

namespace GpuSelective.Stats.Tests.Studies;

/// <summary>Quick versions of the studies. Each bound is the promised figure, with four standard errors of room.</summary>
internal sealed class CalibrationTests
{
    private static readonly Execution s_execution = new();

    private static IEnumerable<string> TestNames => ChangepointStudies.Tests.Select(test => test.Name);

    [Test]
    public void ChangepointTestsAreUniformAndCover([ValueSource(nameof(TestNames))] string test, [Values] Algorithm algorithm)
    {
        const int Replicates = 400;
        ChangepointOptions options = ChangepointStudies.Tests.Single(entry => entry.Name == test).Options with { Algorithm = algorithm, Draws = 32, ChainSteps = 11 };
        options = algorithm == Algorithm.FusedLasso ? options with { Threshold = null } : options;
        var nulls = ChangepointStudies.Replicate(new double[50], options, Replicates, s_execution);
        foreach (double cut in (double[])[0.1, 0.5])
            AssertAtMost(Finding.Share(nulls, o => o.Jump.PValue <= cut), cut);
        AssertAtLeast(ChangepointStudies.Coverage(ChangepointStudies.Replicate(ChangepointStudies.Mutation(50, 1.5), options, Replicates, s_execution)), 0.9);
    }

    [TestCase(1, 0.72)]
    [TestCase(2, 0.97)]
    public void TheMarginalTestHasItsPower(double delta, double least)
    {
        double[] means = ChangepointStudies.Mutation(200, delta);
        AssertAtLeast(ChangepointStudies.Power(means, ChangepointStudies.Replicate(means, new() { Steps = 2, Sigma = 1, Test = ChangepointTest.Marginal }, 400, s_execution)), least);
    }

    [Test]
    public void RobustRegionsCoverInBothExperiments()
    {
        StudyTable[] tables = [RegionExperiments.First(60, s_execution).First(), .. RegionExperiments.Second(20, s_execution)];
        foreach (var cell in tables.SelectMany(table => table.Cells).Where(cell => cell.Column is "robust" or "polyhedral" or "robust, known"))
            AssertAtLeast(cell.Finding, 0.9);
        Assert.That(tables[0]["correlated, 4 + 4", "paper, λ = 0"].Value, Is.LessThan(0.86));
    }

    [Test]
    public void SignsKeepTheirRateUnderIndependence()
    {
        foreach (var cell in SignStudies.Run(60, s_execution).First().Cells.Where(cell => cell.Row.StartsWith("independent", StringComparison.Ordinal)))
            AssertAtMost(cell.Finding, 0.1);
    }

    private static void AssertAtMost(Finding finding, double bound) => Assert.That(finding.Value, Is.LessThanOrEqualTo(bound + (4 * finding.StandardError!.Value)));

    private static void AssertAtLeast(Finding finding, double bound) => Assert.That(finding.Value, Is.GreaterThanOrEqualTo(bound - (4 * finding.StandardError!.Value)));
}
