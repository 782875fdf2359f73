using GpuSelective.Kernels.Relabelling;
using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;
using GpuSelective.Stats.Tests.Regions;

namespace GpuSelective.Stats.Tests.Linear;

/// <summary>Which other labellings a design gets.</summary>
internal sealed class LabellingTests
{
    /// <summary>A flipped effect of pure noise must vary as the observed one does.</summary>
    [Test]
    public void FlipsKeepTheVarianceOfTheEffect(
        [Values("plain", "paired", "adjusted", "slope", "donors")] string kind
    )
    {
        RegionPlan plan = RegionPlan.Resolve(
            new RegionOptions(),
            Cases.Designed(kind),
            Cases.Genome(100, 6)
        );
        LinearModel model = new SiteMap(plan.Data, plan.Detector, new Execution()).Sites.Model;
        var projection = new Projection(model);
        var relabellings = new Relabellings(model, SampleWeights.Equal(model), pooled: false);
        var random = new HostRandom(3, 0);
        double[] scales = Array.ConvertAll(
            relabellings.Flips(8, seed: 1)[0].Multipliers!,
            Math.Abs
        );
        double Variance(int _)
        {
            double[] residuals = GpuSelective.Studies.Simulation.Normals(model.Samples, random);
            projection.Residualise(residuals, keepEffect: true);
            return model
                .Members()
                .SelectMany(block => block.Chunk(block.Length == 2 ? 2 : 1))
                .Sum(unit =>
                    Math.Pow(
                        unit.Sum(i =>
                            relabellings.Observed.Direction[i] * scales[i] * residuals[i]
                        ),
                        2
                    )
                );
        }

        // Each draw has a deviation of under 1.
        const int Draws = 10_000;
        Assert.That(
            Enumerable.Range(0, Draws).Average(Variance),
            Is.EqualTo(1).Within(4 / Math.Sqrt(Draws))
        );
    }

    [TestCase(2, 2, false, 2)]
    [TestCase(3, 3, false, 9)]
    [TestCase(2, 4, false, 14)]
    [TestCase(4, 4, false, 34)]
    [TestCase(4, 4, true, 7)]
    [TestCase(10, 10, false, 128)]
    public void PermutationsAreEveryOtherLabellingOrEnough(
        int controls,
        int cases,
        bool paired,
        int expected
    )
    {
        Design design = Cases.Groups(controls, cases);
        if (paired)
            design = design.PairedBy(
                "patient",
                [.. Enumerable.Range(0, controls + cases).Select(i => $"{i % cases}")]
            );
        Assert.That(
            new Relabellings(
                design.Model,
                SampleWeights.Equal(design.Model),
                pooled: false
            ).Permutations(128, seed: 1),
            Has.Length.EqualTo(expected)
        );
    }

    /// <summary>One swap of 6 + 6 has a cosine of 2/3, and of 8 + 8 one of 3/4. One flip in five is at right angles.</summary>
    [Test]
    public void LabellingsThatKeepMuchOfTheEffectAreLeftOut()
    {
        static double Nearest(Design design, Func<Relabellings, Labelling[]> draw)
        {
            var relabellings = new Relabellings(
                design.Model,
                SampleWeights.Equal(design.Model),
                pooled: false
            );
            double[] u = relabellings.Observed.Direction;
            return draw(relabellings)
                .Max(labelling =>
                    Math.Abs(
                        u.Select(
                                (x, i) =>
                                    x
                                    * labelling.Direction[i]
                                    * Math.Sign(labelling.Multipliers?[i] ?? 1)
                            )
                            .Sum()
                    )
                );
        }

        Design skewed = Design.Numeric([.. Enumerable.Range(0, 30).Select(i => Math.Exp(i / 6.0))]);
        Assert.That(
            Nearest(Cases.Groups(6, 6), own => own.Permutations(512, 1)),
            Is.EqualTo(2.0 / 3).Within(1e-9)
        );
        Assert.That(
            Nearest(Cases.Groups(8, 8), own => own.Permutations(512, 1)),
            Is.EqualTo(0.5).Within(1e-9)
        );
        Assert.That(
            Nearest(Cases.Groups(6, 6), own => own.Flips(128, 1)),
            Is.EqualTo(1.0 / 6).Within(1e-9)
        );
        Assert.That(Nearest(skewed, own => own.Flips(128, 1)), Is.InRange(0.6, 0.7));
    }

    [Test]
    public void EveryLabellingIsAUnitVectorApartFromTheCovariates()
    {
        LinearModel design = Cases.Designed("adjusted").Model;
        var relabellings = new Relabellings(design, SampleWeights.Equal(design), pooled: false);
        Labelling[] all =
        [
            .. relabellings.Permutations(20, 1),
            .. relabellings.Rotations(20, 1),
            .. relabellings.Flips(20, 1),
        ];

        Assert.That(all, Has.Length.EqualTo(60));
        foreach (double[] x in all.Select(labelling => labelling.Direction))
            Assert.That(
                new[] { Vectors.Dot(x, x), x.Sum(), Vectors.Dot(x, design.Nuisance[0].Values) },
                Is.EqualTo(new[] { 1.0, 0, 0 }).Within(1e-9)
            );
    }
}
