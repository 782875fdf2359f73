using GpuSelective.Host.Inputs.Effects;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Tests.Formats;

internal sealed class PValueCheckTests
{
    [Test]
    public void PValuesRevealTheFreedom(
        [Values(3, 12, 200, double.PositiveInfinity)] double freedom
    )
    {
        ScorePair Pair(double t) =>
            Scores.OfT(t, freedom) is var z ? new ScorePair(t, z - 1e-4, z + 1e-4) : default;
        PValueCheck check = PValueCheck.Of(
            Enumerable.Range(1, 40).Select(i => Pair(i / 10.0)),
            expectsT: false
        );
        Assert.That(check.Freedom, Is.EqualTo(freedom).Within(2).Percent);
        Assert.That(check.Agrees);
    }
}
