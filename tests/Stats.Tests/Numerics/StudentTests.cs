using CsCheck;
using GpuSelective.Stats.Numerics;
using MathNet.Numerics.Distributions;

namespace GpuSelective.Stats.Tests.Numerics;

internal sealed class StudentTests
{
    [Test]
    public void QuantilesMatchMathNet() =>
        Gen.Select(Gen.Double[1, 9], Gen.Double[1, 300])
            .ForAll(300, input =>
            {
                (double digits, double df) = input;
                double tail = 4 * Math.Pow(10, -digits);
                Assert.That(
                    StudentT.CDF(0, 1, df, -new Student(df).UpperQuantile(tail)),
                    Is.EqualTo(tail).Within(0.01).Percent
                );
            });
}
