using GpuSelective.Stats.Regions;
using GpuSelective.Stats.Tests.Regions;

namespace GpuSelective.Stats.Tests.Linear;

internal sealed class ModeratedTestsTests
{
    /// <summary>
    /// The expected values are from lmFit and eBayes of limma 3.54.1, on the same formula.
    /// </summary>
    [Test]
    public void TheSitesGetLimmasOwnPValues()
    {
        static double Value(int site, int sample) =>
            ((1 + (site % 5)) * Math.Sin(site * sample * sample)) + (sample > 3 ? site / 10.0 : 0);
        double[][] rows =
        [
            .. Enumerable
                .Range(1, 60)
                .Select(site =>
                    Enumerable.Range(1, 7).Select(sample => Value(site, sample)).ToArray()
                ),
        ];

        FittedSites sites = RegionAnalysis.Run(Cases.Adjacent(rows), Cases.Groups(3, 4)).Sites;
        Assert.That(
            new[] { 0, 19, 39, 59 }.Select(site => sites.Test(site).PValue),
            Is.EqualTo(new[] { 0.21406538, 0.049832546, 0.0029920526, 0.00021140161 })
                .Within(0.01)
                .Percent
        );
    }
}
