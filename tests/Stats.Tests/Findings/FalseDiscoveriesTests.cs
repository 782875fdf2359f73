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
        Ranking ranking = Rank(s_many, null, null);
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
            Rank(byFlips ? s_few : s_many, byFlips ? s_many : s_few, null).Rates[1],
            Is.EqualTo(0.4 / 4).Within(1e-12)
        );

    /// <summary>Ten permutations lack 9 of 19. Rotations that count fewer take nothing off.</summary>
    [TestCase(true, 0.2 + (0.2 * 9 / 19))]
    [TestCase(false, 0.4)]
    public void RotationsAddTheirShareOfWhatPermutationsLack(bool moreByRotations, double count) =>
        Assert.That(
            Rank(moreByRotations ? s_few : s_many, null, moreByRotations ? s_many : s_few).Rates[1],
            Is.EqualTo(count / 4).Within(1e-12)
        );

    /// <summary>
    /// One flip in twenty has 3 null scores beside the 4 listed, so 4 - 3/20 are taken as real. The rate is that
    /// flip's share over twenty, and the unseen twentieth of a candidate over 4.
    /// </summary>
    [Test]
    public void ManyFlipsAreChargedTheirMeanShareOfTheList() =>
        Assert.That(
            Rank(null, s_many, null, each: 20).Rates[1],
            Is.EqualTo((3 / (3 + 3.85) / 20) + (1.0 / 20 / 4)).Within(1e-12)
        );

    /// <summary>Here the flip's 4 null scores make up half of the list, but noise alone fills it once in twenty.</summary>
    [Test]
    public void NoRateIsUnderTheChanceOfSoLongANullList() =>
        Assert.That(
            Rank(null, [2.5, 2.6, 2.7, 9], null, each: 20).Rates[1],
            Is.EqualTo((1.0 / 20) + (1.0 / 20 / 4)).Within(1e-12)
        );

    private static Ranking Rank(
        double[]? permuted,
        double[]? flipped,
        double[]? rotated,
        int each = 10
    )
    {
        int Count(double[]? scores) => scores is null ? 0 : each;
        IEnumerable<LabellingTally> Tallies(double[]? scores, double[] cuts) =>
            Enumerable
                .Range(0, Count(scores))
                .Select(index =>
                {
                    var tally = new LabellingTally(cuts.Length, 0) { TopScore = 9 };
                    for (int k = 0; index == 0 && k < cuts.Length; k++)
                        tally.Counts[k] = scores!.Count(score => score > cuts[k]);
                    return tally;
                });

        return new FalseDiscoveries(Count(permuted), Count(flipped)).Rank([8, 2, -1, 7, 3], cuts =>
            [.. Tallies(permuted, cuts), .. Tallies(flipped, cuts), .. Tallies(rotated, cuts)]
        );
    }
}
