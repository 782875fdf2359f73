using GpuSelective.Stats.Clusters;
using GpuSelective.Stats.Regions;
using static GpuSelective.Stats.Tests.Clusters.Brains;

namespace GpuSelective.Stats.Tests.Clusters;

/// <summary>Each design's maps against least squares, and what must not change them.</summary>
internal sealed class ClusterDesignTests
{
    private const int N = 24;

    private static readonly double[] s_cases = Each(N, i => i % 2);
    private static readonly double[] s_ages = Each(N, i => 40 + (9 * Math.Sin(i * i)));
    private static readonly double[] s_ones = Each(N, _ => 1);
    private static readonly float[][] s_images = Images(s_cases.Select(x => 2.5 * x));
    private static readonly ClusterOptions s_quick = new() { Permutations = 199 };

    private static Design Groups => Design.TwoGroups([.. s_cases.Select(x => x > 0)]);

    private static IEnumerable<TestCaseData> Designs()
    {
        static TestCaseData Case(string name, Design design, params double[][] columns) =>
            new TestCaseData(design, columns).SetArgDisplayNames(name);
        static double[][] Sets(int size) =>
            [.. Enumerable.Range(0, N / size).Select(set => Each(N, i => i / size == set ? 1 : 0))];
        yield return Case("one sample", Design.OneSample(N), s_ones);
        yield return Case(
            "one sample and age",
            Design.OneSample(N).AdjustedFor("age", s_ages),
            s_ones,
            Each(N, i => s_ages[i] - s_ages.Average())
        );
        yield return Case(
            "groups and age",
            Groups.AdjustedFor("age", s_ages),
            s_cases,
            s_ones,
            s_ages
        );
        yield return Case("slope", Design.Numeric(s_ages), s_ages, s_ones);
        yield return Case(
            "pairs",
            Groups.PairedBy("subject", Labels(i => i / 2)),
            [s_cases, .. Sets(2)]
        );
        yield return Case(
            "pairs and age",
            Groups.AdjustedFor("age", s_ages).PairedBy("subject", Labels(i => i / 2)),
            [s_cases, s_ages, .. Sets(2)]
        );
        yield return Case(
            "three scanners",
            Groups.PairedBy("scanner", Labels(i => i / 8)),
            [s_cases, .. Sets(8)]
        );
        yield return Case(
            "interaction",
            Design.Contrast(
                Labels(i => i % 4),
                new Dictionary<string, double>
                {
                    ["0"] = 1,
                    ["1"] = -1,
                    ["2"] = -1,
                    ["3"] = 1,
                }
            ),
            Each(N, i => i % 4 == 3 ? 1 : 0),
            s_ones,
            s_cases,
            Each(N, i => i % 4 / 2)
        );
    }

    [TestCaseSource(nameof(Designs))]
    public void PooledMapsAreThoseOfLeastSquares(Design design, double[][] columns) =>
        AssertMaps(
            ClusterAnalysis.Run(s_images.Over(), design, s_quick with { Pooled = true }),
            LeastSquares(s_images, columns)
        );

    /// <summary>With as many scans each, a subject's mean is all that counts.</summary>
    [Test]
    public void ASubjectsScansCountAsOne()
    {
        double[] cases = Each(N / 2, subject => subject % 2);
        float[][] means =
        [
            .. s_images
                .Chunk(2)
                .Select(scans => scans[0].Zip(scans[1], (a, b) => (a + b) / 2).ToArray()),
        ];
        Design design = Design
            .TwoGroups([.. Enumerable.Range(0, N).Select(i => cases[i / 2] > 0)])
            .WithDonors("subject", Labels(i => i / 2));
        AssertMaps(
            ClusterAnalysis.Run(s_images.Over(), design, s_quick with { Pooled = true }),
            LeastSquares(means, cases, Each(N / 2, _ => 1))
        );
    }

    [Test]
    public void ANoisierSmallGroupIsWeightedSoThatTHasItsUsualSpread([Values] bool pooled)
    {
        bool[] isCase = [.. Enumerable.Range(0, 40).Select(i => i < 8)];
        float[][] images =
        [
            .. Images(40, height: 0)
                .Select((image, i) => Array.ConvertAll(image, y => isCase[i] ? 3 * y : y)),
        ];
        ClusterResults results = ClusterAnalysis.Run(
            images.Over(),
            Design.TwoGroups(isCase),
            s_quick with
            {
                Pooled = pooled,
            }
        );
        Assert.That(
            Math.Sqrt(results.T.Average(t => t * t)),
            pooled ? Is.GreaterThan(1.4) : Is.InRange(0.8, 1.25)
        );
        Assert.That(
            results.Warnings.Any(text => text.Contains("Do not pool", StringComparison.Ordinal)),
            Is.EqualTo(pooled)
        );
        Assert.That(
            results.Methods.Contains("sign flips of the residuals", StringComparison.Ordinal),
            Is.Not.EqualTo(pooled)
        );
    }

    [Test]
    public void PairsAreOneSampleOfDifferences()
    {
        float[][] differences =
        [
            .. s_images.Chunk(2).Select(pair => pair[1].Zip(pair[0], (a, b) => a - b).ToArray()),
        ];
        ClusterFinding paired = ClusterAnalysis
            .Run(s_images.Over(), Groups.PairedBy("subject", Labels(i => i / 2)), s_quick)
            .Clusters[0]
            .Finding!;
        ClusterFinding plain = ClusterAnalysis
            .Run(differences.Over(), options: s_quick)
            .Clusters[0]
            .Finding!;
        Assert.That(
            (paired.Mean.Observed, paired.D.Observed),
            Is.EqualTo((plain.Mean.Observed, plain.D.Observed)).Within(1e-5)
        );
        Assert.That(paired.Mean.Effect, Is.EqualTo(plain.Mean.Effect).Within(3).Percent);
    }

    [Test]
    public void NeitherOrderNorCaseNorScaleNorThreadsMatter()
    {
        static double[] Numbers(ClusterResults results, double factor) =>
            [
                .. results.Clusters.SelectMany(tested =>
                    (double[])
                        [
                            tested.Cluster.Mass,
                            tested.Fwer,
                            tested.Fdr,
                            (tested.Finding?.Mean.Effect ?? 0) / factor,
                            (tested.Finding?.Peak.Effect ?? 0) / factor,
                        ]
                ),
            ];
        ClusterResults first = ClusterAnalysis.Run(
            s_images.Over(),
            Groups.AdjustedFor("age", s_ages),
            s_quick
        );
        int[] order = [.. Enumerable.Range(0, N).Select(i => ((7 * i) + 3) % N)];
        float[][] images = Array.ConvertAll(order, i => Array.ConvertAll(s_images[i], y => 4 * y));
        Design swapped = Design
            .TwoGroups(Array.ConvertAll(order, i => s_cases[i] == 0))
            .AdjustedFor("age", Array.ConvertAll(order, i => s_ages[i]));
        ClusterResults second = ClusterAnalysis.Run(
            images.Over(),
            swapped,
            s_quick,
            new Execution { Threads = 1 }
        );
        Assert.That(first.Clusters[0].Finding, Is.Not.Null);
        Assert.That(Numbers(second, -4), Is.EqualTo(Numbers(first, 1)).Within(1e-3));
    }

    private static string[] Labels(Func<int, int> label) =>
        [.. Enumerable.Range(0, N).Select(i => $"{label(i)}")];

    private static void AssertMaps(ClusterResults results, (double[] Effects, double[] T) expected)
    {
        Assert.That(
            results.T.Zip(expected.T).Max(pair => Math.Abs(pair.First - pair.Second)),
            Is.LessThan(1e-5)
        );
        Assert.That(
            results.Effects.Zip(expected.Effects).Max(pair => Math.Abs(pair.First - pair.Second)),
            Is.LessThan(1e-5)
        );
    }
}
