using GpuSelective.Stats.Findings;
using GpuSelective.Stats.Numerics;
using StudentT = MathNet.Numerics.Distributions.StudentT;

namespace GpuSelective.Stats.Tests.Findings;

/// <summary>The steps from a ranked candidate to its effect and limits, each against a closed form or a simulation.</summary>
internal sealed class FindingLimitsTests
{
    /// <summary>
    /// Nothing selected it, so its limits leave the stated tails of a t, less what the list's false
    /// findings take.
    /// </summary>
    [TestCase(0, 0.05, 0.04)]
    [TestCase(0.04, 0.03, 0.024)]
    [TestCase(0.2, 0.025, 0.02)]
    public void AStrongFindingGetsTheUsualLimits(double weakestRate, double near, double far)
    {
        var limits = new FindingLimits(level: 0.9, selectedShare: 0.01, weakestRate);
        Assert.That(limits.Near(100, new Student(12)), Is.EqualTo(Quantile(near, 12)).Within(2e-3));
        Assert.That(limits.Far(100, new Student(12)), Is.EqualTo(Quantile(far, 12)).Within(2e-3));
    }

    [Test]
    public void AMarginalFindingsLimitsAreBounded()
    {
        var limits = new FindingLimits(level: 0.9, selectedShare: 0.01, weakestRate: 0);
        Assert.That(limits.Near(0, new Student(12)), Is.EqualTo(Quantile(0.001, 12)).Within(2e-3));
        Assert.That(limits.Far(0, new Student(12)), Is.EqualTo(0.8));
    }

    /// <summary>
    /// Draws from the cut law at the near limit exceed the observed mean as often as promised.
    /// </summary>
    [Test]
    public void TheNearLimitHoldsUnderRejectionSampling()
    {
        const int Kept = 20_000;
        const double Room = 2;
        double distance = new FindingLimits(level: 0.9, selectedShare: 1e-6, weakestRate: 0).Near(
            Room,
            new Student(20)
        );
        IEnumerable<double> draws = StudentT
            .Samples(new Random(1), 0, 1, 20)
            .Where(x => x > distance - Room)
            .Take(Kept);
        Assert.That(
            draws.Count(x => x > distance) / (double)Kept,
            Is.EqualTo(0.05).Within(4 * Math.Sqrt(0.05 * 0.95 / Kept))
        );
    }

    /// <summary>Far above the threshold, it was still selected by the list's cutoff, if it only just made the list.</summary>
    [TestCase(1, 0.049)]
    [TestCase(11.999, 0.0001)]
    public void TheCutoffOfTheListWidensAnInterval(double cutoff, double tail)
    {
        Verdict verdict = Limits([new Evidence(0, 0, Variance: 1, Prior: 1, 0, Df: 98.5)], cutoff)[
            0
        ];
        Assert.That(12 - verdict.Near, Is.EqualTo(Quantile(tail, 100)).Within(2e-3));
    }

    /// <summary>With 1.5 degrees of freedom of its own, half of a variance is the other findings'.</summary>
    [Test]
    public void AVarianceIsModeratedTowardsTheOtherFindings()
    {
        Evidence Of(double variance) => new(0, 0, variance, Prior: 1, 0, Df: 98.5);
        Verdict verdict = Limits([Of(0.01), Of(0.49), Of(0.49)], cutoff: 1, df: 1.5)[0];
        Assert.That(verdict.Far - 12, Is.EqualTo(0.5 * Quantile(0.0392, 100)).Within(2e-3));
    }

    [Test]
    public void TheThresholdsBiasIsThatOfATruncatedNormal()
    {
        const int Kept = 40_000;
        double mean = MathNet
            .Numerics.Distributions.Normal.Samples(new Random(1), 0, 2)
            .Where(x => x > -1)
            .Take(Kept)
            .Average();
        Assert.That(
            EffectCorrection.ThresholdBias(distance: 1, error: 2),
            Is.EqualTo(mean).Within(4 * 2 / Math.Sqrt(Kept))
        );
    }

    /// <summary>On its floor a candidate's bias is √(2 / π) standard errors, of which it loses half over its sites.</summary>
    [Test]
    public void AnEffectLosesItsBiasesAndItsChanceOfBeingNoise()
    {
        var candidate = new Candidate(
            Size: 5,
            Sites: 2,
            Floor: 5,
            EdgeBias: 1,
            new Evidence(0, 0, Variance: 4, 0, 0, 0)
        );
        var ranking = new Ranking([], Rates: [0.5], LocalRates: [0.4], [], []);
        Assert.That(
            FindingInference.Effects([candidate], ranking)[0].Effect,
            Is.EqualTo((4 - (Math.Sqrt(2 / Math.PI) / 4)) * 0.8).Within(1e-9)
        );
    }

    private static double Quantile(double tail, double df) => StudentT.InvCDF(0, 1, df, 1 - tail);

    /// <summary>Findings of size and score 12 at a rate of 0.002, with one for every thousand sites.</summary>
    private static Verdict[] Limits(Evidence[] evidence, double cutoff, double df = 100)
    {
        Candidate[] candidates = Array.ConvertAll(evidence, own => new Candidate(
            Size: 12,
            Sites: 1,
            Floor: 0,
            EdgeBias: 0,
            own
        ));
        double[] rates = Array.ConvertAll(evidence, _ => 0.002);
        var ranking = new Ranking(
            Array.ConvertAll(evidence, _ => 12.0),
            rates,
            rates,
            Cuts: [cutoff],
            Expected: [0]
        );
        return FindingInference.WithLimits(
            FindingInference.Effects(candidates, ranking),
            candidates,
            ranking,
            new FindingRule(Rate: 0.05, Level: 0.9, Null: 0, Pooled: false),
            (1000 * evidence.Length, df),
            new Execution()
        );
    }
}
