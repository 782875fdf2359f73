using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Signs;
using GpuSelective.Studies;

namespace GpuSelective.Stats.Tests.Signs;

internal sealed class EffectPriorTests
{
    // A tenth of the effects have a variance of 8, so the posterior has a closed form.
    private const int Items = 200_000;
    private const double Share = 0.1;
    private const double Variance = 8;

    private static readonly double[] s_scores = Quantiles();

    [Test]
    public void EffectsAndReplicationAreThoseOfTheTruePrior([Values(1, 4)] double ratio)
    {
        SignResults results = Analyse(s_scores);
        const double Kept = Variance / (1 + Variance);

        // The last few scores say little of the density around them. The others are held to a
        // twentieth of a standard error, as the fit heeds the weak scores only in part.
        for (int item = 20; s_scores[item] > 0.5; item += 97)
        {
            double z = s_scores[item];
            double spread = Math.Sqrt(1 + Variance);
            double odds =
                Share * Normal.Density(z / spread) / spread / ((1 - Share) * Normal.Density(z));
            double real = odds / (1 + odds);
            double cut = Normal.UpperQuantile(0.005);
            double again = Normal.Tail(
                (cut - (Math.Sqrt(ratio) * Kept * z)) / Math.Sqrt(1 + (ratio * Kept))
            );

            Assert.That(results.Effect(item), Is.EqualTo(real * Kept * z).Within(0.05));
            Assert.That(
                results.Replication(item, ratio, 0.01),
                Is.EqualTo((real * again) + ((1 - real) * 0.005)).Within(0.015)
            );
        }
    }

    /// <summary>At the maximum, each weight is its component's expected share of the items.</summary>
    [Test]
    public void TheWeightsAreAFixedPointOfEm([Range(1, 6)] int seed)
    {
        var random = new HostRandom(seed, 0);
        int size = 2 + random.Index(20);
        (double Count, double[] Likelihoods)[] rows =
        [
            .. Enumerable
                .Range(0, 40)
                .Select(_ =>
                    (
                        Math.Ceiling(Math.Pow(10, seed * random.Uniform())),
                        Array.ConvertAll(Simulation.Normals(size, random), Math.Exp)
                    )
                ),
        ];
        double[] weights = MixtureWeights.Fit(rows);
        for (int k = 0; k < size; k++)
        {
            double expected = rows.Sum(row =>
                row.Count * weights[k] * row.Likelihoods[k] / Vectors.Dot(row.Likelihoods, weights)
            );
            Assert.That(
                weights[k],
                Is.EqualTo((expected + (1.0 / size)) / (rows.Sum(row => row.Count) + 1))
                    .Within(0.5)
                    .Percent
            );
        }
    }

    [Test]
    public void AnyScoresGetEffectsThatRiseWithThemAndLieNearerToZero([Range(1, 30)] int seed)
    {
        var random = new HostRandom(seed, 1);
        double scale = Math.Pow(10, (seed % 10) - 3);
        double[] z = [.. Simulation.Normals(1 + random.Index(60), random).Select(x => scale * x)];
        z = [.. z.Concat(seed % 4 == 0 ? [0, 1e200] : []).Order()];
        SignResults results = Analyse(z, new() { Tested = seed % 3 == 0 ? 1_000_000_000 : null });
        double[] effects = [.. z.Select((_, item) => results.Effect(item))];
        Assert.That(effects, Is.Ordered);
        Assert.That(effects.Zip(z, (e, raw) => raw == 0 ? e : e / raw), Is.All.InRange(0, 1));
        Assert.That(z.Select((_, item) => results.Replication(item)), Is.All.InRange(0.0249, 1));
    }

    [Test]
    public void AnUntestedItemHasNoEffectAndChangesNoOther()
    {
        SignResults results = SignAnalysis.Run([5, double.NaN, 1, 3], [1, 1, 1, 0]);
        Assert.That(results.Effect(0), Is.EqualTo(Analyse([5, 1]).Effect(0)));
        Assert.That(
            (double[])[results.Effect(1), results.Effect(3), results.Replication(1)],
            Is.All.NaN
        );
    }

    [Test]
    public void ACorrelationIsCorrectedOnFishersScale()
    {
        double[] z = [8, 3, -1, 0.5, -4];
        SignResults results = SignAnalysis.RunCorrelations(
            Array.ConvertAll(z, score => Math.Tanh(score / 5)),
            Array.ConvertAll(z, _ => 28.0)
        );
        Assert.That(
            results.Effect(0),
            Is.EqualTo(Math.Tanh(Analyse(z).Effect(0) / 5)).Within(1e-3)
        );
    }

    [Test]
    public void TopHitsGetTheWholeStudysEffectsAndIntervals([Values(1e-3, 5e-8)] double p)
    {
        SignResults whole = Analyse(s_scores, new() { Fcr = 1e-7 });
        double[] hits = [.. s_scores.TakeWhile(z => z > Scores.OfP(p))];
        SignResults top = Analyse(hits, new() { Fcr = 1e-7, Tested = Items });
        Assert.That(top.TopHitsCut, Is.EqualTo(p).Within(25).Percent);
        Assert.That(top.Inflation, Is.Null);
        Assert.That(top.Selected, Is.Positive.And.EqualTo(whole.Selected));
        Assert.That(top.Lower(0), Is.EqualTo(whole.Lower(0)));
        Assert.That(
            hits.Select((_, item) => Math.Abs(top.Effect(item) - whole.Effect(item))).Max(),
            Is.LessThan(0.1)
        );
    }

    [Test]
    public void AFairPartOfAStudyIsNotTakenForItsTopHits()
    {
        double[] part = [.. s_scores.Where((_, item) => item % 20 == 0)];
        SignResults told = Analyse(part, new() { Tested = Items });
        Assert.That(told.TopHitsCut, Is.Null);
        Assert.That(told.Effect(100), Is.EqualTo(Analyse(part).Effect(100)));
        Assert.That(told.Alpha, Is.EqualTo(0.05 * told.Selected / Items).Within(1e-15));
    }

    [Test]
    public void TheTopHitsOfNoiseShowTheStudysSize()
    {
        double[] hits =
        [
            .. Enumerable.Range(0, 1000).Select(rank => Scores.OfP((rank + 0.5) / 1e6)),
        ];
        SignResults results = Analyse(hits);
        Assert.That(results.StudySize, Is.EqualTo(1e6).Within(5).Percent);
        Assert.That(results.Effect(0), Is.LessThan(hits[0] / 2));
    }

    [TestCase(1.05, false)]
    [TestCase(1.3, true)]
    public void InflationIsTheVarianceOfNoiseAndCanBeUndone(double variance, bool warned)
    {
        double[] z =
        [
            .. Enumerable
                .Range(0, Items)
                .Select(i => Math.Sqrt(variance) * Scores.OfP((i + 0.5) / Items)),
        ];
        SignResults results = Analyse(z);
        Assert.That(results.Inflation, Is.EqualTo(variance).Within(1e-3));
        Assert.That(results.LookInflated, Is.EqualTo(warned));
        Assert.That(
            Analyse(z, new() { Inflation = variance }).Inflation,
            Is.EqualTo(1).Within(1e-3)
        );
    }

    [Test]
    public void InflationWidensTheErrorsOfCorrelationsAndGenotypes()
    {
        var options = new SignOptions { Inflation = 4 };
        Assert.That(
            SignAnalysis.RunCorrelations([0.5], [103], options).StandardError(0),
            Is.EqualTo(0.2)
        );
        GenotypeTable[] tables = [new(100, 500, 900, 900, 500, 100)];
        options = options with { Model = GenotypeModel.DominanceRecessiveness };
        SignResults wide = SignAnalysis.RunGenotypes(tables, options);
        SignResults plain = SignAnalysis.RunGenotypes(tables, options with { Inflation = 1 });
        static double Side(SignResults results) =>
            results.Genotypes![0].FirstLimits!.Value.Upper
            - results.Genotypes[0].FirstLimits!.Value.Lower;
        Assert.That(wide.StandardError(0), Is.EqualTo(2 * plain.StandardError(0)));
        Assert.That(Side(wide), Is.EqualTo(2 * Side(plain)).Within(1e-9));
    }

    private static SignResults Analyse(double[] z, SignOptions? options = null) =>
        SignAnalysis.Run(z, Array.ConvertAll(z, _ => 1.0), options);

    /// <summary>The sizes of the scores without sampling error, largest first.</summary>
    private static double[] Quantiles()
    {
        static IEnumerable<double> Of(double count, double variance) =>
            Enumerable
                .Range(0, (int)count)
                .Select(i => Math.Sqrt(variance) * Scores.OfP((i + 0.5) / count));
        return
        [
            .. Of(Share * Items, 1 + Variance).Concat(Of((1 - Share) * Items, 1)).OrderDescending(),
        ];
    }
}
