using GpuSelective.Stats.Clusters;
using GpuSelective.Stats.Regions;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static GpuSelective.Stats.Tests.Clusters.Brains;

namespace GpuSelective.Stats.Tests.Clusters;

internal sealed class ClusterAnalysisTests
{
    private static readonly ClusterOptions s_quick = new() { Permutations = 199 };

    [Test]
    public void RatesAreThoseOfEveryFlipOfEightSubjects()
    {
        float[][] images = Images(8);
        ClusterResults results = ClusterAnalysis.Run(
            images.Over(),
            options: new ClusterOptions { VoxelP = 0.05 }
        );
        double[][] nulls =
        [
            .. Enumerable
                .Range(0, 128)
                .Select(bits =>
                    Masses(
                        LeastSquares(images, Each(8, i => ((bits >> i) & 1) == 0 ? 1 : -1)).T,
                        results.Threshold
                    )
                ),
        ];
        Assert.That(
            results.Threshold,
            Is.EqualTo(2.364624).Within(1e-5),
            "t on 7 degrees of freedom"
        );
        Assert.That(results.Clusters, Has.Count.GreaterThan(4));
        double least = 1;
        for (int c = results.Clusters.Count - 1; c >= 0; c--)
        {
            TestedCluster tested = results.Clusters[c];
            double[] counts = Array.ConvertAll(nulls, masses =>
                (double)masses.Count(mass => mass >= tested.Cluster.Mass - 1e-6)
            );
            double chance = counts.Average(count => Math.Min(count, 1));
            least = Math.Min(least, counts.Average() / (c + 1));
            Assert.That(
                tested.Fwer,
                Is.EqualTo(chance).Within((4 * Math.Sqrt(chance * (1 - chance) / 5000)) + 1e-3)
            );
            Assert.That(
                tested.Fdr,
                Is.EqualTo(least)
                    .Within((4 * counts.StandardDeviation() / Math.Sqrt(5000) / (c + 1)) + 1e-3)
            );
        }
    }

    [Test]
    public void LimitsSpanHalfToTwiceTheBias([Values(0.8, 0.9)] double level)
    {
        float[][] images = Images(20);
        TestedCluster top = ClusterAnalysis
            .Run(images.Over(), options: s_quick with { Level = level })
            .Clusters[0];
        (ClusterFinding finding, int sign) = (top.Finding!, top.Cluster.Direction);
        double[] means = Array.ConvertAll(images, image =>
            top.Cluster.Voxels.Average(v => (double)image[v])
        );
        double[] peaks = Array.ConvertAll(images, image => (double)image[top.Cluster.Peaks[0]]);
        foreach (
            (CorrectedValue value, double[] own) in ((CorrectedValue, double[])[])
                [(finding.Mean, means), (finding.Peak, peaks)]
        )
        {
            double bias = own.Mean() - value.Effect;
            double half =
                sign
                * StudentT.InvCDF(0, 1, 19, (1 + level) / 2)
                * own.StandardDeviation()
                / Math.Sqrt(20);
            Assert.That(sign * bias, Is.Positive);
            Assert.That(
                new[] { value.Lower, value.Upper },
                Is.EqualTo(
                        new[]
                        {
                            own.Mean() - (2 * bias) - half,
                            own.Mean() - (bias / 2) + half,
                        }.Order()
                    )
                    .Within(1e-6)
            );
        }

        const double Hedges = 0.9599103;
        Assert.That(finding.SubjectMeans, Is.EqualTo(means).Within(1e-9));
        Assert.That(
            finding.D.Effect,
            Is.EqualTo(Hedges * finding.Mean.Effect / means.StandardDeviation()).Within(1e-5)
        );
    }

    [Test]
    public void NothingIsCorrectedPastZero() =>
        Assert.That(
            ClusterCorrection.Corrected(-1, bias: 1.5, halfWidth: 0.5, direction: -1),
            Is.EqualTo(new CorrectedValue(-1, 0, -0.75, 0))
        );

    [Test]
    public void FindingsAreThoseWithinTheRateAskedFor(
        [Values(0.01, 0.5)] double rate,
        [Values] bool byFdr
    )
    {
        ClusterOptions options = byFdr ? s_quick with { Fdr = rate } : s_quick with { Fwer = rate };
        ClusterResults results = ClusterAnalysis.Run(
            Images(12, height: 0.8).Over(),
            options: options
        );
        Assert.That(
            results.Clusters.Select(own => own.Finding is not null),
            Is.EqualTo(results.Clusters.Select(own => (byFdr ? own.Fdr : own.Fwer) <= rate))
        );
        Assert.That(results.Clusters.Count(own => own.Fwer is > 0.01 and <= 0.5), Is.Positive);
    }

    [Test]
    public void OrdinaryImagesGiveNoWarning() => Assert.That(Warnings(Images(20)), Is.Empty);

    [Test]
    public void WhatIsWrongWithSomeImagesIsSaid()
    {
        static float[][] With(Func<float[][], float[]> third)
        {
            float[][] images = Images(20);
            images[2] = third(images);
            return images;
        }

        Assert.That(
            Warnings(With(images => Array.ConvertAll(images[2], y => y + 3))),
            Does.Not.Contain("skewed"),
            "one subject's offset is no skew"
        );
        Assert.That(
            Warnings(With(images => images[7])),
            Does.Contain("copies of others: subject 3 and subject 8.")
        );
        Assert.That(
            Warnings(With(images => Array.ConvertAll(images[2], y => 30 * y))),
            Does.Contain("as the others: subject 3.")
        );
        Assert.That(
            Warnings(With(images => [.. images[2].Select((y, v) => v % 9 == 0 ? 0 : y)])),
            Does.Contain("of the mask: subject 3.")
        );
        Assert.That(
            () =>
                Warnings(With(images => [.. images[2].Select((y, v) => v == 701 ? float.NaN : y)])),
            Throws
                .TypeOf<InvalidInputException>()
                .With.Message.StartsWith("subject 3 has a missing")
        );
    }

    [Test]
    public void WhatIsOutsideTheMethodIsSaid()
    {
        static float[][] Mapped(Func<float, int, float> change) =>
            [.. Images(20).Select(image => image.Select(change).ToArray())];
        Assert.That(
            Warnings(Mapped((y, _) => MathF.Exp(y) - 2)),
            Does.Contain("skewed").And.Contain("False negative")
        );
        Assert.That(
            Warnings(Mapped((y, _) => y + 5)),
            Does.Contain("one cluster fills").And.Contain("compare groups")
        );
        Assert.That(Warnings(Mapped((y, v) => v < 10 ? 3 : y)), Does.StartWith("10 of "));
        Assert.That(
            Warnings(Images(20), options: s_quick with { VoxelP = 0.05 }),
            Does.Contain("calibrated for")
        );
        Assert.That(
            Warnings(Images(20), options: s_quick with { Permutations = 10 }),
            Does.Contain("at least 19")
        );
        Assert.That(
            Warnings(
                Images(40),
                Design.TwoGroups([true, .. new bool[39]]),
                s_quick with
                {
                    Fwer = 0.1,
                }
            ),
            Does.Contain("one subject decides")
        );
    }

    [TestCase(5, 0, false)]
    [TestCase(6, 0, true)]
    [TestCase(3, 3, false)]
    [TestCase(4, 4, true)]
    public void TooFewSubjectsForTheRateAreToldSo(int cases, int controls, bool areEnough)
    {
        bool[] isCase = [.. Enumerable.Range(0, cases + controls).Select(i => i < cases)];
        ClusterResults results = ClusterAnalysis.Run(
            Images(isCase.Select(own => own ? 30.0 : 0)).Over(),
            controls > 0 ? Design.TwoGroups(isCase) : null
        );
        Assert.That(results.Clusters[0].Finding is not null, Is.EqualTo(areEnough));
        Assert.That(
            results.Warnings.Any(text =>
                text.Contains("too few subjects", StringComparison.Ordinal)
            ),
            Is.Not.EqualTo(areEnough)
        );
    }

    private static string Warnings(
        float[][] images,
        Design? design = null,
        ClusterOptions? options = null
    ) => string.Join('\n', ClusterAnalysis.Run(images.Over(), design, options ?? s_quick).Warnings);
}
