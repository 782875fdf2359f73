using CsCheck;
using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Stats.Tests.Signs;

internal sealed class ScoreTests
{
    /// <summary>From R: -qnorm(pt(-t, df, log.p = TRUE), log.p = TRUE).</summary>
    [TestCase(0.01, 1, 0.0079786643)]
    [TestCase(5.55, 7, 3.3327523)]
    [TestCase(40, 2.5, 3.8047346)]
    [TestCase(3, 99, 2.927635)]
    [TestCase(9, 100, 7.68449)]
    [TestCase(30, 150, 17.06072)]
    [TestCase(6, 1e+06, 5.9999445)]
    [TestCase(1e+08, 50, 40.533732)]
    [TestCase(300, 1000, 67.151637)]
    public void ATHasTheScoreOfItsTail(double t, double freedom, double score) =>
        Assert.That(Scores.OfT(-t, freedom), Is.EqualTo(score).Within(1e-3).Percent);

    [Test]
    public void ALogPGivesBackItsScore() =>
        Gen.Double[-2, 4]
            .Holds(2000, power =>
                Math.Pow(10, power) is var z
                && Math.Abs((Scores.OfLogP(Math.Log(2) + Normal.LogTail(z)) / z) - 1) < 1e-7
            );

    /// <summary>
    /// A t on five degrees of freedom, given the error that its normal score implies.
    /// </summary>
    [Test]
    public void ConvertedTStatisticsKeepTheRate(
        [Values(0, 0.2, 0.8)] double share,
        [Values(SignInterval.Mqc, SignInterval.Symmetric)] SignInterval interval
    )
    {
        const int Freedom = 5;
        const int Runs = 1500;
        const double Rate = 0.1;
        var random = new HostRandom(1, 0);
        double MissedShare(bool convert)
        {
            double[] truth =
            [
                .. Enumerable
                    .Range(0, 100)
                    .Select(_ => random.Uniform() < share ? 4 * random.Gaussian() : 0),
            ];
            double[] estimates = Array.ConvertAll(truth, mean => mean + random.Gaussian());
            double Error(double estimate)
            {
                double error = Math.Sqrt(
                    Enumerable.Range(0, Freedom).Average(_ => Math.Pow(random.Gaussian(), 2))
                );
                return convert
                    ? Scores.ErrorOf(estimate, Scores.OfT(estimate / error, Freedom))
                    : error;
            }

            SignResults results = SignAnalysis.Run(
                estimates,
                Array.ConvertAll(estimates, Error),
                new() { Fcr = Rate, Interval = interval },
                new() { Threads = 1 }
            );

            // A limit of zero belongs to the interval only until the two-sided test rejects.
            double cut = Normal.UpperQuantile(results.Alpha / 2);
            bool Misses(int i) =>
                results.Lower(i) > truth[i]
                || results.Upper(i) < truth[i]
                || (truth[i] == 0 && Math.Abs(results.Z[i]) >= cut);
            return results.Chosen.Count(Misses) / Math.Max(1.0, results.Selected);
        }

        double slack = 4 * Math.Sqrt(Rate * (1 - Rate) / Runs);
        double rate = Enumerable.Range(0, Runs).Average(_ => MissedShare(convert: true));
        TestContext.Out.WriteLine($"False coverage rate: {rate:0.000}");
        Assert.That(rate, Is.InRange((Rate * (1 - share)) - slack, Rate + slack));
        Assert.That(
            Enumerable.Range(0, Runs / 10).Average(_ => MissedShare(convert: false)),
            Is.GreaterThan(Rate + slack)
        );
    }
}
