using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Signs;
using GpuSelective.Studies;

namespace GpuSelective.Stats.Tests.Signs;

internal sealed class LocusTests
{
    private const int Kilobase = 1000;

    /// <summary>Of 1,000 tests, the third lead's p of 1.2e-4 passes 3q/m, and the fourth's does not pass 4q/m.</summary>
    [Test]
    public void TheStepUpCountsLociAndNotVariants()
    {
        (string, long, double)[] variants =
        [
            ("1", 100, 9),
            ("chr1", 400, -8),
            ("1", 800, 7),
            ("1", 900, 3.5),
            ("2", 100, -3.85),
            ("2", 700, 3.86),
            ("3", 100, 3.7),
        ];
        LocusResults found = Find(variants, new() { Tested = 1000 });
        Assert.That(
            found.Loci.Select(l => (l.Lead, l.Start / Kilobase, l.End / Kilobase, l.Variants)),
            Is.EqualTo([(0, 100, 800, 3), (5, 700, 700, 1), (4, 100, 100, 1)])
        );
        Assert.That(
            Enumerable.Range(0, 7).Select(found.LocusOf),
            Is.EqualTo((int?[])[0, 0, 0, null, 2, 1, null])
        );

        // The normal quantile of 0.05 × 3 / 1,000 / 2.
        const double Half = 3.791069;
        Assert.That(found.Alpha, Is.EqualTo(1.5e-4).Within(1e-15));
        Assert.That(found.Loci[0].Lower, Is.EqualTo(9 - Half).Within(1e-5));
        Assert.That(found.Loci[2].Lower, Is.EqualTo(-3.85 - Half).Within(1e-5));
    }

    [TestCase(3.3, 1)]
    [TestCase(3.2, 2)]
    public void PeaksAreOneLocusIfTheStretchBetweenThemIsLifted(double between, int loci) =>
        Assert.That(
            Find(
                [("6", 1, 12), ("6", 501, between), ("6", 1001, -between), ("6", 1501, 11)],
                new() { Tested = 1_000_000 }
            ).Loci,
            Has.Count.EqualTo(loci)
        );

    [Test]
    public void APolygenicBackgroundDoesNotJoinAChromosomeEndToEnd()
    {
        var random = new HostRandom(1, 0);
        (string, long, double)[] variants =
        [
            .. Enumerable
                .Range(1, 1000)
                .Select(i => ("1", 250L * i, i % 100 == 0 ? 20 : 3.3 + random.Uniform())),
        ];
        LocusResults found = Find(variants, new() { Tested = 10_000_000 });
        Assert.That(found.Loci, Has.Count.EqualTo(10));
        Assert.That(found.BridgeP, Is.LessThan(1e-4));
    }

    [Test]
    public void ClumpsAreThoseOfTheDefinition([Range(1, 40)] int seed)
    {
        const int Window = 10;
        var random = new HostRandom(seed, 0);
        Hit[] hits =
        [
            .. Enumerable
                .Range(0, 80)
                .Select(item => new Hit(
                    random.Index(3),
                    random.Index(5 * seed),
                    random.Index(12),
                    item
                ))
                .Order(),
        ];
        int bridge = random.Index(13);
        bool Near(int a, int b) =>
            hits[a].Chromosome == hits[b].Chromosome
            && Math.Abs(hits[a].Position - hits[b].Position) <= Window;
        bool Beats(int a, int b) => (hits[a].Strength, -a).CompareTo((hits[b].Strength, -b)) > 0;
        int[] all = [.. Enumerable.Range(0, hits.Length)];
        int[] leads = Clumping.Leads(hits, Window, bridge);
        foreach (int h in all)
        {
            // Everything within reach, going on only from one bridge to another.
            HashSet<int> chain = [h];
            for (int size = 0; hits[h].Strength >= bridge && size < chain.Count; )
            {
                size = chain.Count;
                chain.UnionWith([
                    .. all.Where(b => hits[b].Strength >= bridge && chain.Any(a => Near(a, b))),
                ]);
            }

            bool beaten = all.Any(b => Beats(b, h) && (chain.Contains(b) || Near(b, h)));
            Assert.That(leads[h] != h, Is.EqualTo(beaten));
            Assert.That(chain.Select(b => leads[b]), Is.All.EqualTo(leads[h]));
            Assert.That(!beaten || all.Any(b => Beats(b, h) && leads[b] == leads[h]));
        }
    }

    /// <summary>Leads this weak are no bridges, and are still found.</summary>
    [Test]
    public void VariantsFarApartAreSelectedAsBySymmetricIntervals(
        [Values] Dependence dependence,
        [Values(0, 0.7)] double least
    )
    {
        var random = new HostRandom(2, 0);
        double[] z = [.. Simulation.Normals(300, random).Select(x => 3 * x)];
        SignResults variants = SignAnalysis.Run(
            z,
            Array.ConvertAll(z, _ => 0.5 + random.Uniform()),
            new()
            {
                Interval = SignInterval.Symmetric,
                Fcr = 0.1,
                Dependence = dependence,
                MinEffect = least,
            }
        );
        LocusResults found = LocusAnalysis.Run(variants, item => ("1", 1_000_000L * item));
        Assert.That(
            found.Loci.Select(l => l.Lead),
            Is.Not.Empty.And.EquivalentTo(variants.SelectedItems)
        );
        Assert.That(found.Alpha, Is.EqualTo(variants.Alpha));
        foreach (AssociatedLocus locus in found.Loci)
        {
            Assert.That(locus.Lower, Is.EqualTo(variants.Lower(locus.Lead)).Within(1e-8));
            Assert.That(locus.Upper, Is.EqualTo(variants.Upper(locus.Lead)).Within(1e-8));
        }
    }

    [Test]
    public void ACorrelationsLimitsAreCorrelations()
    {
        SignResults variants = SignAnalysis.RunCorrelations([0.9], [28]);
        AssociatedLocus locus = LocusAnalysis.Run(variants, _ => ("1", 1)).Loci.Single();
        Assert.That(
            locus.Upper,
            Is.EqualTo(Math.Tanh(Math.Atanh(0.9) + (1.959964 / 5))).Within(1e-6)
        );
    }

    [Test]
    public void OrderSignAndTheVariantsIntervalDoNotMatter()
    {
        var scan = new Gwas(20_000, Trait.Polygenic with { HasHugeLocus = true }, seed: 1);
        int[] order = [.. Enumerable.Range(0, scan.Scores.Length)];
        IEnumerable<(int, long, long, int, double, double)> Listed(
            int sign,
            SignInterval interval
        ) =>
            Of(scan, order, sign, new() { Interval = interval })
                .Select(l =>
                    (order[l.Lead], l.Start, l.End, l.Variants, sign * l.Effect, l.Upper - l.Lower)
                )
                .ToArray();
        var expected = Listed(1, SignInterval.Mqc);
        new HostRandom(1, 0).Shuffle<int>(order);
        Assert.That(Listed(-1, SignInterval.Conditional), Is.Not.Empty.And.EqualTo(expected));
    }

    [Test]
    public void TopHitsGiveTheWholeScansLoci([Range(1, 3)] int seed)
    {
        Trait[] traits = [Trait.Sparse with { HasHugeLocus = true }, Trait.Weak, Trait.Polygenic];
        var scan = new Gwas(100_000, traits[seed - 1], seed);
        int[] all = [.. Enumerable.Range(0, scan.Scores.Length)];
        int[] hits = Array.FindAll(all, v => Math.Abs(scan.Scores[v]) > Scores.OfP(0.001));
        IReadOnlyList<AssociatedLocus> whole = Of(scan, all, 1, new());
        IReadOnlyList<AssociatedLocus> top = Of(scan, hits, 1, new() { Tested = all.Length });
        Assert.That(
            top.Select(l => (hits[l.Lead], l.Start, l.End, l.Variants, l.Lower, l.Upper)),
            Is.Not.Empty.And.EqualTo(
                whole.Select(l => (l.Lead, l.Start, l.End, l.Variants, l.Lower, l.Upper))
            )
        );
        Assert.That(top.Select(l => l.Effect), Is.EqualTo(whole.Select(l => l.Effect)).Within(0.1));
    }

    [Test]
    public void AnIntervalHoldsItsCorrectedEffect()
    {
        // Noise, whose largest score is a little larger than it should be.
        double[] z = [.. Enumerable.Range(0, 100_000).Select(i => Scores.OfP((i + 0.5) / 1e5))];
        z[0] = 5.05;
        SignResults variants = SignAnalysis.Run(z, Array.ConvertAll(z, _ => 1.0));
        AssociatedLocus locus = LocusAnalysis.Run(variants, i => ("1", i)).Loci.Single();
        Assert.That(locus.Effect, Is.InRange(locus.Lower, locus.Upper).And.LessThan(z[0] - 0.5));
    }

    [Test]
    public void NothingTestedOrNothingPlacedGivesNoLocus()
    {
        Assert.That(LocusAnalysis.Run(SignAnalysis.Run([], []), _ => ("1", 1)).Loci, Is.Empty);
        LocusResults found = LocusAnalysis.Run(SignAnalysis.Run([0.1, 9], [1, 1]), _ => null);
        Assert.That(found.Loci, Is.Empty);
        Assert.That(found.Unplaced, Is.EqualTo([1]));
    }

    private static IReadOnlyList<AssociatedLocus> Of(
        Gwas scan,
        int[] rows,
        int sign,
        SignOptions options
    ) =>
        LocusAnalysis
            .Run(
                SignAnalysis.Run(
                    Array.ConvertAll(rows, v => sign * scan.Scores[v]),
                    Array.ConvertAll(rows, _ => 1.0),
                    options
                ),
                row => scan.Place(rows[row])
            )
            .Loci;

    private static LocusResults Find(
        (string Chromosome, long Kilobases, double Z)[] variants,
        SignOptions options
    ) =>
        LocusAnalysis.Run(
            SignAnalysis.Run(
                Array.ConvertAll(variants, v => v.Z),
                Array.ConvertAll(variants, _ => 1.0),
                options
            ),
            item => (variants[item].Chromosome, Kilobase * variants[item].Kilobases)
        );
}
