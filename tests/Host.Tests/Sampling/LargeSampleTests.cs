using System.Text.Json;

namespace GpuSelective.Host.Tests.Sampling;

[Category("Slow")]
internal sealed class LargeSampleTests : ToolFixture
{
    /// <summary>
    /// The second problem comes in pieces, and its short chains do not mix at first. The file is then cut
    /// back to the first problem's end, and standard output, which cannot be, waits for the diagnostics.
    /// </summary>
    [Test]
    public void AFileThatIsCutBackHoldsWhatStandardOutputGets()
    {
        static double[][] Matrix(int d, Func<int, int, int> entry) =>
            [
                .. Enumerable
                    .Range(0, d)
                    .Select(i => Enumerable.Range(0, d).Select(j => (double)entry(i, j)).ToArray()),
            ];
        static object Ordered(int d) =>
            new
            {
                mean = new double[d],
                covariance = Matrix(d, (i, j) => i == j ? 1 : 0),
                a = Matrix(d, (i, j) => Convert.ToInt32(j == i + 1) - Convert.ToInt32(j == i))[
                    ..^1
                ],
                b = new double[d - 1],
            };

        string problems = Save(
            "problems.json",
            JsonSerializer.Serialize(new[] { Ordered(2), Ordered(12) })
        );
        string[] job =
        [
            "sample",
            problems,
            "--draws",
            "340000",
            "--chains",
            "17000",
            "--burn-in",
            "0",
        ];
        Assert.That(
            Run([.. job, "--min-ess", "0", "--format", "npy", "--out", Temp("first")]).Log,
            Does.Contain("problem 2: the chains may not have converged")
        );
        Assert.That(
            Run([.. job, "--out", Temp("out")]).Succeeded().Log,
            Does.Contain("0 mixed poorly")
        );
        Assert.That(File.ReadLines(Temp("out/draws.tsv")).Count(), Is.EqualTo(1 + (2 * 340_000)));
        Assert.That(File.ReadAllText(Temp("out/draws.tsv")) == Run(job).Succeeded().Output);
    }
}
