using GpuSelective.Stats.Changepoints;
using GpuSelective.Studies;

namespace GpuSelective.Stats.Tests.Changepoints;

internal sealed class NormalPanelTests
{
    private static readonly ChangepointCohort s_plain = new();

    [Test]
    public void NormalsFindMoreTrueBreaksAndFewerFalseOnes([Values(1, 2, 3)] int seed)
    {
        var cohort = new PanelCohort(tumours: 12, normals: 8, seed);
        var without = cohort.Score(s_plain, new());
        var with = cohort.Score(s_plain.WithNormals(cohort.Normals, cohort.Tumours), new());
        TestContext.Out.WriteLine($"{without} without, and {with} with");
        Assert.That(with.Found, Is.GreaterThan(without.Found));
        Assert.That(with.False, Is.LessThan(without.False / 2));
    }

    /// <summary>A sample that helped to find its own waves would lose most of its noise.</summary>
    [Test]
    public void IndependentNoiseIsLeftAsItIs()
    {
        Profile[] samples = [.. Enumerable.Range(0, 4).Select(s => Sample(s, _ => 0))];
        Assert.That(
            s_plain
                .WithNormals(samples[..2], samples[2..])
                .Run(samples[2..])
                .Select(own => own.Results.Sigma),
            Is.All.EqualTo(1).Within(0.1)
        );
    }

    [TestCase(2, 20, 20)]
    [TestCase(1, 20, 0)]
    [TestCase(2, 400, 0)]
    public void AShortEventOfTwoNormalsIsMasked(int carriers, int length, int masked)
    {
        double Event(int i) => i >= 100 && i < 100 + length ? 8 : 0;
        Profile[] normals =
        [
            .. Enumerable.Range(1, 3).Select(s => Sample(s, s <= carriers ? Event : _ => 0)),
        ];
        ChangepointResults results = s_plain
            .WithNormals(normals, [])
            .Run([Sample(0, Event)])
            .Single()
            .Results;
        Assert.That((results.Masked, results.Counts["values_missing"]), Is.EqualTo((masked, 0)));
        Assert.That(Profiles.Significant(results), Has.Length.EqualTo(masked > 0 ? 0 : 2));
    }

    [Test]
    public void BinsAreMatchedByPlaceWhateverTheirOrder()
    {
        var cohort = new PanelCohort(tumours: 3, normals: 4, seed: 1);
        static Profile Reversed(Profile sample)
        {
            int[] points = [.. sample.Order.Points.Reverse()];
            var order = new ProbeOrder(
                [.. points.Select(i => sample.Order.ChromosomeOf(i)[3..])],
                [.. points.Select(sample.Order.StartOf)]
            );
            return new(sample.Name, [.. points.Select(i => -sample.Values[i])], order);
        }

        double[] Means(Profile[] normals, Profile[] tumours) =>
            [
                .. s_plain
                    .WithNormals(normals, tumours)
                    .Run(tumours)
                    .OrderBy(own => own.Profile.Name)
                    .SelectMany(own => own.Results.Segments)
                    .Select(segment => segment.Mean),
            ];
        Assert.That(
            Means(
                [.. cohort.Normals.Reverse().Select(Reversed)],
                [.. cohort.Tumours.Reverse().Select(Reversed)]
            ),
            Is.EqualTo(Means(cohort.Normals, cohort.Tumours).Select(mean => -mean)).Within(1e-9)
        );
    }

    [Test]
    public void ASampleOnOtherBinsIsLeftAloneWithAWarning()
    {
        Profile other = Sample(0, _ => 0) with { Order = Profiles.Genome(1000, 100) };
        ProfileResults result = s_plain
            .WithNormals([Sample(1, _ => 0)], [other])
            .Run([other])
            .Single();
        Assert.That(result.Profile.Values, Is.EqualTo(other.Values));
        Assert.That(result.Results.Warnings, Has.One.Contains("not corrected"));
    }

    private static Profile Sample(int number, Func<int, double> mean) =>
        new($"s{number}", Profiles.Noisy(1000, mean, (uint)number), Profiles.Genome(1000, 1000));
}
