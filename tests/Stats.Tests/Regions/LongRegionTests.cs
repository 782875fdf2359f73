using GpuSelective.Stats.Conditional;
using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Stats.Tests.Regions;

internal sealed class LongRegionTests
{
    [TestCase(MarginalConditioning.MostSampledSites, RegionStatus.RankDeficient)]
    [TestCase(MarginalConditioning.MostSampledSites + 1, RegionStatus.Polyhedral)]
    public void PastSomeLengthTheClosedFormIsUsed(int sites, RegionStatus status)
    {
        double[][] rows = [.. Enumerable.Range(0, sites).Select(i => Cases.Row(0.5, 4, (uint)i))];
        Region region = RegionAnalysis
            .Run(Cases.Adjacent(rows), Cases.Groups(4, 4))
            .Regions.Single();
        Assert.That(region.Status, Is.EqualTo(status));
    }

    /// <summary>
    /// Stretches of 200 sites in 6 + 6 samples. A site's effect has a standard error of 0.023, so at the lower
    /// true effects noise breaks them into runs, which selection then raises.
    /// </summary>
    [TestCase(0.13, 0.19)]
    [TestCase(0.25, 0.3)]
    public void TheirIntervalsCoverAtTheirLevel(double least, double most)
    {
        const int Stretches = 1000;
        const int Length = 200;
        const int Half = 6;
        var random = new HostRandom(2, 0);
        var truths = new double[Stretches];
        List<Site> sites = [];
        List<double[]> rows = [];
        for (int stretch = 0; stretch < Stretches; stretch++)
        {
            double truth = truths[stretch] = double.Lerp(least, most, random.Uniform());
            double shared = stretch % 2 == 0 ? 0.2 : 0.6;
            double[] levels =
            [
                .. Enumerable.Range(0, 2 * Half).Select(_ => Math.Sqrt(shared) * random.Gaussian()),
            ];
            for (int site = 0; site < Length; site++)
            {
                sites.Add(new Site("1", (100_000L * stretch) + site + 1));
                rows.Add([
                    .. levels.Select(
                        (level, i) =>
                            0.3
                            + (i < Half ? 0 : truth)
                            + (0.04 * (level + (Math.Sqrt(1 - shared) * random.Gaussian())))
                    ),
                ]);
            }
        }

        // Sampling the shorter runs would take minutes, and they are not the subject.
        Region[] regions =
        [
            .. RegionAnalysis
                .Run(
                    SiteMatrix.FromRows(sites, rows),
                    Cases.Groups(Half, Half),
                    new() { Findings = false, Method = RegionMethod.Polyhedral }
                )
                .Regions.Where(region => region.Sites > MarginalConditioning.MostSampledSites),
        ];
        double covered = regions.Average(region =>
            truths[region.Start / 100_000] is var truth
            && region.Lower <= truth
            && truth <= region.Upper
                ? 1.0
                : 0
        );
        TestContext.Out.WriteLine($"{covered:0.000} of {regions.Length}");
        Assert.That(covered, Is.EqualTo(0.9).Within(4 * Math.Sqrt(0.9 * 0.1 / Stretches)));
    }
}
