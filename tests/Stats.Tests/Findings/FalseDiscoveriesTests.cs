using GpuSelective.Kernels.Relabelling;
using GpuSelective.Stats.Findings;

namespace GpuSelective.Stats.Tests.Findings;

/// <summary>Worked by hand, with ten labellings of each kind and all their null scores in the first.</summary>
internal sealed class FalseDiscoveriesTests
{
    private static readonly double[] s_few = [9];
    private static readonly double[] s_many = [1.5, 2.5, 2.6, 9];

    [Test]
    public void RatesAreNullCountsOverRanksAndNeverFall()
    {
        Ranking ranking = Rank(s_many, null, null, 0);
        Assert.That(
            ranking.Rates,
            Is.EqualTo(new[] { 0.2 / 3, 0.4 / 4, 1, 0.2 / 3, 0.2 / 3 }).Within(1e-12)
        );
        Assert.That(
            ranking.LocalRates,
            Is.EqualTo(new[] { 0.2 / 3, 0.2, 1, 0.2 / 3, 0.2 / 3 }).Within(1e-12)
        );
        Assert.That(ranking.Cutoff(0.08), Is.InRange(2.6, 3));
    }

    [Test]
    public void TheLargerCountIsTaken([Values] bool byFlips) =>
        Assert.That(
            Rank(byFlips ? s_few : s_many, byFlips ? s_many : s_few, null, 0).Rates[1],
            Is.EqualTo(0.4 / 4).Within(1e-12)
        );

    /// <summary>Rotations that count fewer take nothing off.</summary>
    [TestCase(true, 0.3)]
    [TestCase(false, 0.4)]
    public void RotationsAddTheirShareOfWhatPermutationsLack(bool moreByRotations, double count) =>
        Assert.That(
            Rank(
                moreByRotations ? s_few : s_many,
                null,
                moreByRotations ? s_many : s_few,
                0.5
            ).Rates[1],
            Is.EqualTo(count / 4).Within(1e-12)
        );

    private static Ranking Rank(
        double[] permuted,
        double[]? flipped,
        double[]? rotated,
        double rotationShare
    )
    {
        static Labelling[] Ten(double[]? scores) =>
            [.. Enumerable.Repeat(new Labelling([], [], []), scores is null ? 0 : 10)];
        IEnumerable<LabellingTally> Tallies(double[]? scores, double[] cuts) =>
            Ten(scores)
                .Select(
                    (_, index) =>
                    {
                        var tally = new LabellingTally(cuts.Length, 0) { TopScore = 9 };
                        for (int k = 0; index == 0 && k < cuts.Length; k++)
                            tally.Counts[k] = scores!.Count(score => score > cuts[k]);
                        return tally;
                    }
                );

        return new FalseDiscoveries(Ten(permuted), Ten(flipped), Ten(rotated), rotationShare).Rank(
            [8, 2, -1, 7, 3],
            cuts =>
                [.. Tallies(permuted, cuts), .. Tallies(flipped, cuts), .. Tallies(rotated, cuts)]
        );
    }
}
