using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Stats.Tests.Changepoints;

internal sealed class SexTests
{
    private const double NoReads = -6;

    /// <summary>X has two halves. The calls are of X's segments and then of Y.</summary>
    [TestCase(1, 1, NoReads, null, Sex.Female, "Neutral NoCoverage")]
    [TestCase(0.65, 0.65, -1.5, null, Sex.Female, "Neutral NoCoverage")]
    [TestCase(1, 1.6, NoReads, null, Sex.Female, "Neutral Gain NoCoverage")]
    [TestCase(-1, -1, -1, null, Sex.Male, "Neutral Neutral")]
    [TestCase(0, 0, 0, null, null, "Neutral Neutral")]
    [TestCase(0, 0, -1, null, null, "Neutral Loss")]
    [TestCase(1, 1, 0, null, Sex.Male, "Gain Neutral")]
    [TestCase(-1, -1, NoReads, null, Sex.Female, "Loss NoCoverage")]
    [TestCase(0.6, 0, NoReads, null, Sex.Female, "Gain Neutral NoCoverage")]
    [TestCase(-1, -1, -1, Sex.Female, Sex.Female, "Loss NoCoverage")]
    [TestCase(1, 1, NoReads, Sex.Male, Sex.Male, "Gain Loss")]
    public void XAndYAreCalledAgainstTheSex(
        double first,
        double second,
        double y,
        Sex? given,
        Sex? sex,
        string calls
    )
    {
        ChangepointResults results = Analysis()
            .Run([Sample(0, first, second, y) with { Sex = given }])
            .Single()
            .Results;
        Assert.That((results.Sex, Calls(results)), Is.EqualTo((sex, calls)));
    }

    [Test]
    public void NormalsOfItsSexShowAGainOfTheWholeOfX()
    {
        Profile[] tumours = [Sample(0, 1.3, 1.3, NoReads), Sample(1, 0.7, 0.7, NoReads)];
        ProfileResults[] results =
        [
            .. Analysis()
                .WithNormals([Sample(2, 0.7, 0.7, NoReads), Sample(3, 0, 0, 0)], tumours)
                .Run(tumours),
        ];
        Assert.That(
            results.Select(own => Calls(own.Results)),
            Is.EqualTo(["Gain NoCoverage", "Neutral NoCoverage"])
        );
        Assert.That(results[0].Results.Segments[1].Change, Is.EqualTo(0.6).Within(0.05));
    }

    [Test]
    public void TheEndThatXSharesWithYIsNoLossInAWoman()
    {
        Profile woman = Sample(0, 1, 1, NoReads);
        double[] values =
        [
            .. woman.Values.Select((value, i) => i is >= 400 and < 410 ? value - 1 : value),
        ];
        Assert.That(
            Calls(Analysis().Run([woman with { Values = values }]).Single().Results),
            Is.EqualTo("Neutral Neutral NoCoverage")
        );
    }

    [TestCase(155, true)]
    [TestCase(40, false)]
    public void TwentyThreeIsXOnlyIfItIsLong(int length, bool isX) =>
        Assert.That(
            ChromosomeKinds.Of([("22", 50), ("chr23", length)])[1] == ChromosomeKind.X,
            Is.EqualTo(isX)
        );

    private static ChangepointCohort Analysis() => new(new() { DeadBelow = -15 });

    private static string Calls(ChangepointResults results) =>
        string.Join(' ', results.Segments.Skip(1).Select(segment => segment.Call));

    private static Profile Sample(uint number, double first, double second, double y)
    {
        const int BinWidth = 250_000;
        double Level(int i) =>
            i switch
            {
                < 400 => 0,
                < 520 => first,
                < 600 => second,
                _ => y,
            };
        double[] values =
        [
            .. Profiles.Noisy(650, _ => 0, number).Select((e, i) => Level(i) + (0.08 * e)),
        ];
        var order = new ProbeOrder(
            [
                .. values.Select(
                    (_, i) =>
                        i switch
                        {
                            < 400 => "chr1",
                            < 600 => "chrX",
                            _ => "chrY",
                        }
                ),
            ],
            [.. values.Select((_, i) => (long)BinWidth * (i < 400 ? i : i - 400))]
        );
        return new Profile($"s{number}", values, order);
    }
}
