using GpuSelective.Stats.Clusters;
using GpuSelective.Studies;

namespace GpuSelective.Stats.Tests.Studies;

[Category("Slow")]
internal sealed class ClusterCalibrationTests
{
    private static readonly Lazy<ClusterTrials> s_trials = new(() =>
        new ClusterTrials(voxels: 1500, pool: 300, new Execution())
    );

    /// <summary>At a rate of 0.2, a few hundred runs can show it to be too low as well as too high.</summary>
    [Test]
    public void TheFamilyWiseRateIsAsStated(
        [Values("one sample", "pairs", "covariate", "unlike groups")] string name
    )
    {
        ClusterTrial[] runs = s_trials.Value.Run(
            name,
            runs: 300,
            random =>
                name switch
                {
                    "one sample" => ImageDesign.OneSample(12),
                    "pairs" => ImageDesign.Pairs(10),
                    "covariate" => ImageDesign.Adjusted(ImageDesign.Groups(10, 10), random),
                    _ => ImageDesign.Groups(7, 16, ratio: 2),
                },
            height: 0,
            new ClusterOptions { Fwer = 0.2, VoxelP = 0.005 }
        );
        Promise.AssertNear(Figure.Mean(runs.Select(run => run.Findings.Length > 0 ? 1.0 : 0)), 0.2);
    }

    [Test]
    public void IntervalsCoverAndEffectsBeatTheRawMean()
    {
        var table = new StudyTable("", "", "", "");
        ClusterStudies.AddEffects(
            table,
            "",
            s_trials.Value.Run(
                "effects",
                runs: 200,
                _ => ImageDesign.OneSample(20),
                height: 1,
                new ClusterOptions()
            )
        );
        Promise.AssertNear(table["", "FCR"], 0.1);
        Assert.That(
            table["", "FCR, raw"].Value,
            Is.GreaterThan(
                table["", "FCR"].Value + (4 * table["", "FCR, raw"].StandardError!.Value)
            )
        );
        Figure error = table["", "Squared error over raw"];
        Assert.That(error.Value + (4 * error.StandardError!.Value), Is.LessThan(1));
    }
}
