using GpuSelective.Stats.Findings;
using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;
using GpuSelective.Stats.Tests.Regions;
using GpuSelective.Studies;
using MathNet.Numerics.LinearAlgebra;

namespace GpuSelective.Stats.Tests.Linear;

/// <summary>What is estimated once from all sites, on noise whose law is known.</summary>
internal sealed class WorkingCovarianceTests
{
    private const int Sites = 2000;

    /// <summary>
    /// Where the cases' log variance varies by 1 from site to site, half of the log ratio is applied. Its
    /// standard error is about 0.04.
    /// </summary>
    [TestCase(0, 1)]
    [TestCase(1, 0.5)]
    public void ARatioOfVariancesCountsAsFarAsTheSitesShareIt(double spread, double share)
    {
        ModelledSites sites = Noise(Cases.Groups(10, 10), random =>
        {
            double size = 3 * Math.Exp(((spread * random.Gaussian()) - (spread * spread / 2)) / 2);
            return [.. Simulation.Normals(20, random).Select((e, i) => i < 10 ? e : size * e)];
        });
        var covariance = WorkingCovariance.Fit(sites, pooled: false);
        Assert.That(
            Math.Log(covariance.Measured[^1] / covariance.Measured[0]),
            Is.EqualTo(Math.Log(9)).Within(0.16)
        );
        Assert.That(
            Math.Log(covariance.Variances[^1] / covariance.Variances[0]),
            Is.EqualTo(share * Math.Log(9)).Within(0.16)
        );
    }

    [Test]
    public void AGroupOutsideTheContrastGetsNoWeight()
    {
        var design = Design.Contrast(
            [.. "aaabbbccc".Select(group => $"{group}")],
            new Dictionary<string, double> { ["a"] = 1, ["c"] = -1 }
        );
        Assert.That(
            SampleWeights.ByCell(Noise(design, random => Simulation.Normals(9, random))).Values,
            Is.EqualTo(new double[] { 1, 1, 1, 0, 0, 0, 1, 1, 1 }).Within(0.1)
        );
    }

    /// <summary>
    /// Against generalised least squares with the full covariance. At a site that lacks a sample the
    /// effect need only be unbiased, so a row without noise must give it exactly.
    /// </summary>
    [Test]
    public void DonorsAreFittedByGeneralisedLeastSquares()
    {
        int[] donors = [.. Enumerable.Range(0, 40).Select(i => i < 10 ? i : (i - 10) * 3 / 4)];
        double[] age = [.. donors.Select((_, i) => Math.Sin(i * i))];
        Design design = Cases
            .Groups(10, 30)
            .AdjustedFor("age", age)
            .WithDonors("donor", [.. donors.Select(donor => $"{donor}")]);
        double[][] rows = Rows(random =>
        {
            double[] shared = Simulation.Normals(40, random);
            return [.. Simulation.Normals(40, random).Select((e, i) => e + shared[donors[i]])];
        });
        rows[1] =
        [
            .. age.Select((x, i) => i % 7 == 3 ? double.NaN : 5 + (2 * x) + (i < 10 ? 0 : 0.3)),
        ];
        RegionResults results = RegionAnalysis.Run(
            Cases.Adjacent(rows),
            design,
            new() { Findings = false, ConditionalTests = false }
        );
        var covariance = WorkingCovariance.Fit(results.Map.Data.BySample, pooled: false);

        Matrix<double> x = Matrix<double>.Build.DenseOfColumnArrays(
            design.Model.Interest,
            age,
            [.. age.Select(_ => 1.0)]
        );
        Matrix<double> precision = Matrix<double>
            .Build.Dense(40, 40, (i, j) =>
                Math.Sqrt(covariance.Variances[i] * covariance.Variances[j])
                * (i == j ? 1 : (donors[i] == donors[j] ? covariance.Correlation : 0))
            )
            .Inverse();
        double expected = (x.Transpose() * precision * x).Solve(
            x.Transpose() * precision * Vector<double>.Build.Dense(rows[0])
        )[0];
        Assert.That(covariance.Correlation, Is.EqualTo(0.5).Within(0.05));
        Assert.That(
            new[] { results.Sites.Effect(0), results.Sites.Effect(1) },
            Is.EqualTo(new[] { expected, 0.3 }).Within(1e-9)
        );
    }

    /// <summary>
    /// Variances are drawn from the prior itself: an inverse chi-square on 8 degrees of freedom, about a
    /// trend that is 1 at one level and 1.2² at the other. A site that lacks samples leans on it more.
    /// </summary>
    [Test]
    public void ThePriorRecoversItsTrendAndItsDegreesOfFreedom()
    {
        int site = 0;
        ModelledSites sites = Noise(Cases.Groups(20, 20), random =>
        {
            double level = 100 * (site++ % 2);
            double size =
                (1 + (level / 500)) * Math.Sqrt(8 / Simulation.Normals(8, random).Sum(e => e * e));
            return
            [
                .. Simulation
                    .Normals(40, random)
                    .Select((e, i) => site == 3 && i % 2 == 0 ? double.NaN : level + (size * e)),
            ];
        });
        VariancePrior prior = new NullModel(sites, pooled: true).Prior!;
        var fit = new SiteFit(sites);
        double Of(int own)
        {
            fit.Load(own);
            return prior.Of(fit);
        }

        // A bin of 100 sites has a relative error of 6%.
        Assert.That(prior.Df, Is.InRange(6, 9));
        Assert.That(Enumerable.Range(2, 200).Average(k => Of(2 * k)), Is.EqualTo(0.1).Within(0.01));
        Assert.That(
            Enumerable.Range(2, 200).Average(k => Of((2 * k) + 1)),
            Is.EqualTo(0.144).Within(0.014)
        );
        Assert.That(Of(2), Is.EqualTo(0.1 * (8 + 38) / (8 + 18)).Within(24).Percent);
    }

    private static double[][] Rows(Func<HostRandom, double[]> draw)
    {
        var random = new HostRandom(1, 0);
        return [.. Enumerable.Range(0, Sites).Select(_ => draw(random))];
    }

    private static ModelledSites Noise(Design design, Func<HostRandom, double[]> draw) =>
        new(SiteReader.Open(Cases.Adjacent(Rows(draw)), design.Model, leastDepth: 1), design.Model);
}
