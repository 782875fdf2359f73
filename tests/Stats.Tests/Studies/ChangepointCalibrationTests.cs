using GpuSelective.Stats.Changepoints;
using GpuSelective.Studies;
using static GpuSelective.Stats.Tests.Studies.Promise;

namespace GpuSelective.Stats.Tests.Studies;

/// <summary>
/// Quick versions of the studies. Each bound is the promised figure, with four standard errors of
/// room.
/// </summary>
internal sealed class ChangepointCalibrationTests
{
    private static readonly Execution s_execution = new();

    private static IEnumerable<string> NoiseNames =>
        ProfileNoise.Generated.Select(noise => noise.Name);

    private static IEnumerable<string> TestNames =>
        ChangepointStudies.Tests.Select(test => test.Name);

    [Test]
    [Category("Slow")]
    public void ChangepointTestsAreUniformAndCover(
        [ValueSource(nameof(TestNames))] string test,
        [Values] Algorithm algorithm
    )
    {
        const int Replicates = 400;
        ChangepointOptions options = ChangepointStudies
            .Tests.Single(entry => entry.Name == test)
            .Options with
        {
            Algorithm = algorithm,
            Draws = 32,
            ChainSteps = 11,
        };
        options = algorithm == Algorithm.FusedLasso ? options with { Threshold = null } : options;
        var nulls = ChangepointStudies.Replicate(new double[50], options, Replicates, s_execution);
        foreach (double cut in (double[])[0.1, 0.5])
            AssertNear(Figure.Share(nulls, o => o.Jump.PValue <= cut), cut);
        AssertNear(
            ChangepointStudies.Coverage(
                ChangepointStudies.Replicate(
                    ChangepointStudies.Mutation(50, 1.5),
                    options,
                    Replicates,
                    s_execution
                )
            ),
            0.9
        );
    }

    [Test]
    [Category("Slow")]
    public void TheDefaultKeepsItsPromisesOnRoughNoise(
        [ValueSource(nameof(NoiseNames))] string name
    )
    {
        ProfileNoise noise = ProfileNoise.Generated.Single(noise => noise.Name == name);
        StudyTable[] tables = GenomeStudies.RealNoise([noise], 120, s_execution);
        StudyTable errors = tables[0];
        StudyTable estimates = tables[1];

        // The scan is a bound, and the range of a place is conservative, so these are one-sided.
        AssertAtMost(errors[name, "changepoint"], 0.05);
        AssertAtMost(errors[name, "call"], 0.05);
        AssertAtLeast(estimates[name, "place covered"], 0.9);
        AssertNear(estimates[name, "jump covered"], 0.9);
        AssertAtMost(estimates[name, "squared error"], 1);
        AssertAtLeast(estimates[name, "found"], estimates[name, "found, uniform"].Value);
    }

    [Test]
    public void NullPValuesAreUniformUnderLocalNoise()
    {
        var options = new ChangepointOptions { Threshold = 3 };
        var nulls = ChangepointStudies.Replicate(new double[1000], options, 150, s_execution);
        foreach (double cut in (double[])[0.1, 0.5])
            AssertNear(Figure.Share(nulls, o => o.Jump.PValue <= cut), cut);
    }

    [TestCase(1, 0.72)]
    [TestCase(2, 0.97)]
    [Category("Slow")]
    public void TheMarginalTestHasItsPower(double delta, double least)
    {
        double[] means = ChangepointStudies.Mutation(200, delta);
        AssertAtLeast(
            ChangepointStudies.Power(
                means,
                ChangepointStudies.Replicate(
                    means,
                    new()
                    {
                        Steps = 2,
                        Sigma = 1,
                        Test = ChangepointTest.Marginal,
                    },
                    400,
                    s_execution
                )
            ),
            least
        );
    }
}
