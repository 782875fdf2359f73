using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;
using GpuSelective.Studies;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace GpuSelective.Stats.Tests.Regions;

/// <summary>Each check speaks when its fault is planted, and not otherwise.</summary>
internal sealed class StudyCheckTests
{
    [Test]
    public void AnOutlierAndADuplicateAreNamed([Values(3, 40)] int half, [Values] bool planted)
    {
        IReadOnlyList<SampleCheck> samples = Analyse(Cases.Groups(half, half), (_, random) =>
        {
            double[] row = Noise(2 * half, random);
            row[1] += planted ? 0.1 * random.Gaussian() : 0;
            row[^1] = planted ? row[^2] + (0.005 * random.Gaussian()) : row[^1];
            return row;
        }).Checks.Samples;

        Assert.That(
            samples
                .Take(half)
                .Index()
                .Where(pair => pair.Item.IsOutlier)
                .Select(pair => pair.Index),
            Is.EqualTo(planted ? new[] { 1 } : [])
        );
        Assert.That(
            samples.Select(sample => sample.DuplicateOf).OfType<int>(),
            Is.EqualTo(planted ? new[] { (2 * half) - 1, (2 * half) - 2 } : [])
        );
    }

    [Test]
    public void ADonorsOwnSamplesAreNoDuplicates()
    {
        Design design = Cases
            .Groups(8, 8)
            .WithDonors("donor", [.. Enumerable.Range(0, 16).Select(i => $"{i / 2}")]);
        RegionResults results = Analyse(design, (_, random) =>
            [
                .. Noise(8, random)
                    .SelectMany(value => new[] { value, value + (0.002 * random.Gaussian()) }),
            ]
        );
        Assert.That(results.Checks.Samples.Select(sample => sample.DuplicateOf), Is.All.Null);
    }

    [TestCase(6, 3, true, true)]
    [TestCase(6, 3, false, false)]
    [TestCase(6, 1, true, false)]
    [TestCase(15, 3, true, false)]
    public void ASmallGroupIsNamedWhenItIsBothNoisierAndSkewed(
        int cases,
        double size,
        bool skewed,
        bool expected
    )
    {
        RegionResults results = Analyse(Cases.Groups(15, cases), (site, random) =>
        {
            int side = site % 2 == 0 ? 1 : -1;
            double Draw() => skewed ? side * (-Math.Log(random.Uniform()) - 1) : random.Gaussian();
            return
            [
                .. Enumerable
                    .Range(0, 15 + cases)
                    .Select(i => 0.5 - (0.3 * side) + (0.02 * (i < 15 ? 1 : size) * Draw())),
            ];
        });
        Assert.That(results.Checks.HasSkewedSmallGroup(), Is.EqualTo(expected));
    }

    /// <summary>A deviation of 0.02 in 20 + 20 samples gives an error of 0.0063.</summary>
    [Test]
    public void SmallEffectsAreCountedUnderAFixedThresholdAndFoundByTheAutomaticOne()
    {
        RegionResults Small(RegionOptions options) =>
            Analyse(
                Cases.Groups(20, 20),
                (site, random) =>
                    [
                        .. Noise(40, random)
                            .Select((e, i) => e + (site % 10 == 0 && i >= 20 ? 0.05 : 0)),
                    ],
                options
            );
        RegionResults usual = Small(new());
        RegionResults auto = Small(new() { AutoThreshold = true });

        Assert.That(usual.Findings, Is.Empty);
        Assert.That(
            usual.Checks.Overlooked()!.Value.AutoThreshold,
            Is.EqualTo(0.019).And.EqualTo(auto.Options.Threshold)
        );
        Assert.That(usual.Checks.Overlooked()!.Value.Sites, Is.InRange(40, 46));
        Assert.That(usual.Checks.PassingUnderThreshold(stride: 3), Is.InRange(42, 51));
        Assert.That(auto.Findings, Has.Count.InRange(40, 46));
        Assert.That(auto.Checks.Overlooked(), Is.Null);
        Assert.That(Small(new() { Threshold = 0.03 }).Checks.Overlooked(), Is.Null);
    }

    /// <summary>Every third site is tested first, and none of the 40 rare effects is at one of those.</summary>
    [TestCase(7, 17_143, 0.03)]
    [TestCase(3000, 40, 0.15)]
    public void ManySmallEffectsAreEstimatedAndFewAreCounted(int spacing, int planted, double error)
    {
        var random = new HostRandom(1, 0);
        int[] sites = [.. Enumerable.Range(0, 120_000)];
        double[] Row(int site) =>
            [
                .. Noise(12, random)
                    .Select((e, i) => (e / 4) + (site % spacing == 1 && i >= 6 ? 0.05 : 0)),
            ];
        RegionResults results = RegionAnalysis.Run(
            SiteMatrix.FromRows(
                Array.ConvertAll(sites, site => new Site("1", site + 1)),
                Array.ConvertAll(sites, Row)
            ),
            Cases.Groups(6, 6)
        );

        // One in twenty of those that pass is false.
        Assert.That(
            results.Checks.Overlooked()!.Value.Sites / (planted / 0.95),
            Is.EqualTo(1).Within(error)
        );
    }

    /// <summary>Ten times the noise. Only a difference of betas has a natural cap.</summary>
    [TestCase(0, false, 0.1)]
    [TestCase(5, false, 0.19)]
    [TestCase(0, true, 0.19)]
    public void TheAutomaticThresholdIsCappedForADifferenceOfBetas(
        double shift,
        bool slope,
        double expected
    )
    {
        Design design = slope
            ? Design.Numeric(Cases.Groups(20, 20).Model.Interest)
            : Cases.Groups(20, 20);
        RegionResults results = Analyse(
            design,
            (_, random) => [.. Noise(40, random).Select(e => shift + 0.5 + (10 * (e - 0.5)))],
            new() { AutoThreshold = true }
        );
        Assert.That(results.Options.Threshold, Is.EqualTo(expected));
    }

    [TestCase(new[] { 0.05, 0.06, 0.5, 0.04, 0.52, 0.95, 0.49, 0.96 }, true)]
    [TestCase(new[] { 0.05, 0.06, 0.07, 0.04, 0.52, 0.55, 0.49, 0.5 }, false)]
    [TestCase(new[] { 0.05, 0.15, 0.25, 0.35, 0.3, 0.55, 0.65, 0.78 }, false)]
    [TestCase(new[] { 0.05, 0.06, double.NaN, 0.35, 0.36, 0.65, 0.95, 0.96 }, false)]
    public void ClumpsAreFewAndTightAndCutAcrossTheGroups(double[] betas, bool expected) =>
        Assert.That(Clumps.AtProbe(betas, [0, 0, 0, 0, 1, 1, 1, 1]), Is.EqualTo(expected));

    [Test]
    public void ACovariatesRelationIsThatOfPearsonOrOfTheAnalysisOfVariance()
    {
        double[] y = [1, 2, 4, 3, 7, 9];
        double[] x = [2, 1, 4, 6, 5, 8];
        double r = Correlation.Pearson(x, y);
        (double share, double p) = StudyChecks.Relate(y, x);
        Assert.That(
            new[] { share, p },
            Is.EqualTo(
                    new[] { r * r, 2 * StudentT.CDF(0, 1, 4, -r * Math.Sqrt(4 / (1 - (r * r)))) }
                )
                .Within(1e-9)
        );

        // The sums of squares are 3 within and 133 / 3 between.
        (share, p) = StudyChecks.Relate(y, ["a", "a", "b", "b", "c", "c"]);
        Assert.That(
            new[] { share, p },
            Is.EqualTo(new[] { 133.0 / 142, 1 - FisherSnedecor.CDF(2, 3, 133.0 / 6) }).Within(1e-9)
        );
    }

    private static double[] Noise(int samples, HostRandom random) =>
        Array.ConvertAll(Simulation.Normals(samples, random), e => 0.5 + (0.02 * e));

    private static RegionResults Analyse(
        Design design,
        Func<int, HostRandom, double[]> row,
        RegionOptions? options = null
    )
    {
        var random = new HostRandom(1, 0);
        return RegionAnalysis.Run(
            Cases.Adjacent([.. Enumerable.Range(0, 400).Select(site => row(site, random))]),
            design,
            (options ?? new()) with
            {
                MaxGap = 0,
                ConditionalTests = false,
            }
        );
    }
}
