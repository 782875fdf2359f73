using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;
using GpuSelective.Stats.Tests.Regions;
using GpuSelective.Studies;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using StudentT = MathNet.Numerics.Distributions.StudentT;

namespace GpuSelective.Stats.Tests.Linear;

/// <summary>Far above the threshold, a lone site's interval must be the classical one.</summary>
internal sealed class LinearModelTests
{
    private static readonly double[] s_noise = Simulation.Normals(14, new HostRandom(1, 1)),
        s_age = Simulation.Normals(14, new HostRandom(1, 2));

    [Test]
    public void TwoGroupsGiveWelch()
    {
        double[] y = [.. s_noise.Select((e, i) => i < 5 ? e : 40 + (3 * e))];
        (double a, double b) = (y[..5].Variance() / 5, y[5..].Variance() / 9);
        AssertClassical(
            y,
            Cases.Groups(5, 9),
            y[5..].Mean() - y[..5].Mean(),
            Math.Sqrt(a + b),
            (a + b) * (a + b) / ((a * a / 4) + (b * b / 8))
        );
    }

    [Test]
    public void PairsGiveThePairedTest()
    {
        double[] y = [.. s_noise.Select((e, i) => e + (9 * s_age[i % 7]) + (i < 7 ? 0 : 30))],
            differences = [.. y[7..].Zip(y, (after, before) => after - before)];
        AssertClassical(
            y,
            Cases
                .Groups(7, 7)
                .PairedBy("patient", [.. Enumerable.Range(0, 14).Select(i => $"p{i % 7}")]),
            differences.Mean(),
            Math.Sqrt(differences.Variance() / 7),
            6
        );
    }

    [Test]
    public void ASlopeWithCovariatesAndAMissingValueIsLeastSquares()
    {
        string[] batch = [.. Enumerable.Range(0, 14).Select(i => $"b{i % 3}")];
        double[] dose = [.. Enumerable.Range(0, 14).Select(i => Math.Sqrt(i))],
            y = [.. s_noise.Select((e, i) => i == 13 ? double.NaN : e + (20 * dose[i]) + s_age[i])];
        var x = Matrix<double>.Build.DenseOfRows(
            Enumerable
                .Range(0, 13)
                .Select(i => new[] { dose[i], 1, s_age[i], i % 3 == 1 ? 1 : 0, i % 3 == 2 ? 1 : 0 })
        );
        Vector<double> observed = Vector<double>.Build.Dense(y[..13]),
            fit = x.QR().Solve(observed);
        double variance =
            Math.Pow((observed - (x * fit)).L2Norm(), 2)
            / 8
            * x.TransposeThisAndMultiply(x).Inverse()[0, 0];
        AssertClassical(
            y,
            Design.Numeric(dose).AdjustedFor("age", s_age).AdjustedFor("batch", batch),
            fit[0],
            Math.Sqrt(variance),
            8
        );
    }

    [Test]
    public void OneSampleGivesStudentsTest()
    {
        double[] y = [.. s_noise.Select(e => 30 + e)];
        AssertClassical(
            y,
            Design.Contrast(Labels(_ => 0), Weights(1)),
            y.Mean(),
            Math.Sqrt(y.Variance() / 14),
            13
        );
    }

    /// <summary>The last group is no part of it, so its size and its noise must not show.</summary>
    [Test]
    public void AContrastGivesWelchAndSatterthwaite()
    {
        double[] y =
        [
            .. s_noise.Select((e, i) => (e * (1 + (i % 4 * 2))) + (i % 4 == 0 ? 90 : i % 4)),
        ];
        double[] c = [1, -0.25, -0.75, 0];
        double[][] groups = [.. c.Select((_, g) => y.Where((_, i) => i % 4 == g).ToArray())];
        double[] parts =
        [
            .. groups.Zip(c, (group, weight) => weight * weight * group.Variance() / group.Length),
        ];
        AssertClassical(
            y,
            Design.Contrast(Labels(i => i % 4), Weights(c)),
            groups.Zip(c, (group, weight) => weight * group.Mean()).Sum(),
            Math.Sqrt(parts.Sum()),
            Math.Pow(parts.Sum(), 2)
                / parts.Zip(groups, (part, group) => part * part / (group.Length - 1)).Sum()
        );
    }

    [Test]
    public void DonorsThatAreAllPairsGiveThePairedTest()
    {
        double[] y = [.. s_noise.Select((e, i) => e + (9 * s_age[i % 7]) + (i < 7 ? 0 : 30))];
        double[] differences = [.. y[7..].Zip(y, (after, before) => after - before)];
        AssertClassical(
            y,
            Cases.Groups(7, 7).WithDonors("patient", Labels(i => i % 7)),
            differences.Mean(),
            Math.Sqrt(differences.Variance() / 7),
            6
        );
    }

    [Test]
    public void DonorsWithEqualRepeatsGiveWelchOnTheirMeans()
    {
        double[] y = [.. s_noise.Select((e, i) => e + s_age[i / 2] + (i < 6 ? 0 : 40))];
        double[] means = [.. y.Chunk(2).Select(pair => pair.Mean())];
        (double a, double b) = (means[..3].Variance() / 3, means[3..].Variance() / 4);
        AssertClassical(
            y,
            Cases.Groups(6, 8).WithDonors("donor", Labels(i => i / 2)),
            means[3..].Mean() - means[..3].Mean(),
            Math.Sqrt(a + b),
            (a + b) * (a + b) / ((a * a / 2) + (b * b / 3))
        );
    }

    /// <summary>Each genotype's donors are treated and untreated, so the pairs take up the genotypes.</summary>
    [Test]
    public void AnInteractionWithinPairsComparesTheirDifferences()
    {
        double[] y =
        [
            .. s_noise.Select((e, i) => e + (9 * s_age[i / 2]) + (i >= 6 && i % 2 == 1 ? 50 : 0)),
        ];
        double[] gains = [.. y.Chunk(2).Select(pair => pair[1] - pair[0])];
        Design design = Design
            .Contrast(Labels(i => (i < 6 ? 0 : 2) + (i % 2)), Weights(1, -1, -1, 1))
            .PairedBy("donor", Labels(i => i / 2));
        Assert.That(
            RegionAnalysis.Run(Cases.Adjacent(y), design).Regions.Single().Observed,
            Is.EqualTo(gains[3..].Mean() - gains[..3].Mean()).Within(1e-9)
        );
    }

    [Test]
    public void ACollinearColumnIsNamed()
    {
        Design design = Cases
            .Groups(7, 7)
            .AdjustedFor("age", s_age)
            .AdjustedFor(
                "centre",
                [.. Enumerable.Range(0, 14).Select(i => i < 7 ? "north" : "south")]
            );
        Assert.That(
            () => RegionAnalysis.Run(Cases.Adjacent(s_noise), design),
            Throws
                .TypeOf<InvalidInputException>()
                .With.Message.Contains("'centre' is constant, or determined by the group")
        );
    }

    private static string[] Labels(Func<int, int> label) =>
        [.. Enumerable.Range(0, 14).Select(i => $"{label(i)}")];

    private static Dictionary<string, double> Weights(params double[] weights) =>
        weights.Index().ToDictionary(pair => $"{pair.Index}", pair => pair.Item);

    private static void AssertClassical(
        double[] y,
        Design design,
        double effect,
        double error,
        double df
    )
    {
        Region region = RegionAnalysis.Run(Cases.Adjacent(y), design).Regions.Single();
        double half = StudentT.InvCDF(0, 1, df, 0.95) * error;
        Assert.That(
            new[] { region.Observed, region.Estimate, region.Lower, region.Upper },
            Is.EqualTo(new[] { effect, effect, effect - half, effect + half }).Within(1e-3 * error)
        );
    }
}
