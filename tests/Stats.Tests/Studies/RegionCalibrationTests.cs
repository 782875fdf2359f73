using GpuSelective.Studies;
using static GpuSelective.Stats.Tests.Studies.Promise;

namespace GpuSelective.Stats.Tests.Studies;

internal sealed class RegionCalibrationTests
{
    private static readonly Execution s_execution = new();

    [Test]
    [Category("Slow")]
    public void RobustRegionsCoverInBothExperiments()
    {
        StudyTable[] tables =
        [
            FirstExperiment.Run(60, s_execution).First(),
            .. SecondExperiment.Run(20, s_execution),
        ];
        foreach (
            var cell in tables
                .SelectMany(table => table.Cells)
                .Where(cell => cell.Column is "robust" or "polyhedral" or "robust, known")
        )
            AssertAtLeast(cell.Figure, 0.9);
        Assert.That(tables[0]["correlated, 4 + 4", "paper, λ = 0"].Value, Is.LessThan(0.86));
    }

    [TestCase(3, 6)]
    [TestCase(8, 10)]
    [TestCase(5, 40)]
    public void FlatRegionsAreCoveredAtAnyLength(int half, int sites) =>
        AssertNear(
            FlatRegions.Coverage(
                FlatRegions.Trial(effect: 0.3, half, sites, copies: 300, seed: 1),
                new(),
                s_execution
            ),
            0.9
        );
}
