using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;
using GpuSelective.Stats.Tests.Regions;
using GpuSelective.Studies;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace GpuSelective.Stats.Tests.Linear;

internal sealed class HiddenFactorTests
{
    private const int Half = 15;

    /// <summary>Three controls and twelve cases are in the batch.</summary>
    private static readonly double[] s_batch =
    [
        .. Enumerable.Range(0, 2 * Half).Select(i => i is < 3 or >= 18 ? 1.0 : 0),
    ];

    [Test]
    public void ComponentsAreThoseOfTheSingularValueDecomposition([Values(7, 90)] int samples)
    {
        var random = new HostRandom(1, 0);
        double[][] rows =
        [
            .. Enumerable
                .Range(0, 300)
                .Select(_ =>
                    Simulation
                        .Normals(samples, random)
                        .Select((e, i) => e * (1 + (9.0 / (i + 1))))
                        .ToArray()
                ),
        ];
        var svd = Matrix<double>.Build.DenseOfRowArrays(rows).Svd();
        foreach (
            (int k, Component component) in PrincipalComponents
                .Of(rows, [.. Enumerable.Range(0, samples)], 3)
                .Index()
        )
        {
            Assert.That(component.Squares, Is.EqualTo(svd.S[k] * svd.S[k]).Within(1e-6).Percent);
            Assert.That(
                Math.Abs(Vectors.Dot(component.Scores, [.. svd.VT.Row(k)])),
                Is.EqualTo(1).Within(1e-8)
            );
        }
    }

    /// <summary>
    /// The batch is weak, so noise is a third of its loadings. Left in, that would take the factor's
    /// correlation with the groups from 0.6 to 0.45.
    /// </summary>
    [Test]
    public void AConfoundedBatchIsFoundWithItsShareOfTheEffect()
    {
        RegionResults results = Analyse(batch: 0.03, factors: null);
        double[] found = [.. results.Checks.Samples.Select(sample => sample.HiddenFactors[0])];
        Assert.That(Math.Abs(Correlation.Pearson(found, s_batch)), Is.GreaterThan(0.98));
        Assert.That(results.Map.Data.Hidden!.Correlation, Is.EqualTo(0.6).Within(0.06));
        Assert.That(results.Methods(""), Does.Contain("hidden factor"));
    }

    [Test]
    public void AdjustingForItRemovesItsFindingsAndKeepsTheTrueOnes()
    {
        static bool IsPlanted(Region region) => region.Start % 5000 == 100;
        RegionResults plain = Analyse(batch: 0.2, factors: 0);
        RegionResults adjusted = Analyse(batch: 0.2, factors: null);

        Assert.That(plain.Findings.Count(region => !IsPlanted(region)), Is.GreaterThan(200));
        Assert.That(plain.Checks.FactorCorrelation(), Is.EqualTo(0.6).Within(0.06));
        Assert.That(adjusted.Findings.Count(region => !IsPlanted(region)), Is.LessThan(8));
        Assert.That(adjusted.Findings.Count(IsPlanted), Is.EqualTo(40));
        Assert.That(adjusted.Checks.FactorCorrelation(), Is.Null);
    }

    [Test]
    public void IndependentSitesShowNoFactorUnlessSomeAreAskedFor()
    {
        Assert.That(Analyse(batch: 0, factors: 0).Checks.FactorCorrelation(), Is.Null);
        Assert.That(Analyse(batch: 0, factors: null).Checks.HiddenFactors, Is.Zero);
        Assert.That(Analyse(batch: 0, factors: 3).Checks.HiddenFactors, Is.EqualTo(3));
    }

    [Test]
    public void MoreFactorsThanTheDesignHasRoomForAreRefused() =>
        Assert.That(
            () =>
                RegionAnalysis.Run(
                    Cases.Genome(100, 3),
                    Cases.Groups(3, 3),
                    new() { HiddenFactors = 3 }
                ),
            Throws.TypeOf<InvalidInputException>().With.Message.Contains("at most 2 hidden factors")
        );

    /// <summary>Every fiftieth site has an effect of 0.3, and each a normal loading on the batch.</summary>
    private static RegionResults Analyse(double batch, int? factors)
    {
        var random = new HostRandom(2, 0);
        double[] Row(int site)
        {
            double loading = batch * random.Gaussian();
            return
            [
                .. s_batch.Select(
                    (inBatch, i) =>
                        (0.05 * random.Gaussian())
                        + (loading * inBatch)
                        + (site % 50 == 0 && i >= Half ? 0.3 : 0)
                ),
            ];
        }

        return RegionAnalysis.Run(
            Cases.Adjacent([.. Enumerable.Range(0, 2000).Select(Row)]),
            Cases.Groups(Half, Half),
            new()
            {
                HiddenFactors = factors,
                MaxGap = 0,
                ConditionalTests = false,
            }
        );
    }
}
