using GpuSelective.Stats.Numerics;
using GpuSelective.Studies;
using static GpuSelective.Stats.Tests.Studies.Promise;

namespace GpuSelective.Stats.Tests.Studies;

/// <summary>
/// Findings on generated data. No rate may pass its promise, and where samples are exchangeable
/// none may lie far below it.
/// </summary>
internal sealed class FindingCalibrationTests
{
    private static readonly StudyInputs s_inputs = new(
        Replicates: 250,
        new Execution(),
        Cohort.Generated(seed: 1),
        Residuals: null
    );
    private static readonly FindingDesigns s_designs = new(s_inputs.Cohort);

    /// <summary>
    /// With a third of the noise, so that four cases with three times that, or three donors with gaps, can show an effect.
    /// </summary>
    private static readonly FindingDesigns s_quiet = new(
        new Cohort(
            "",
            s_inputs.Cohort.Sites,
            Third(s_inputs.Cohort.Controls),
            Third(s_inputs.Cohort.Cases)
        )
    );

    private static readonly Dictionary<string, Func<HostRandom, FindingTrial>> s_cells = new()
    {
        ["3 + 3"] = random => s_designs.Planted(3, 3, random),
        ["6 + 6"] = random => s_designs.Planted(6, 6, random),
        ["4 + 16"] = random => s_designs.Unequal(4, 16, normal: true, random),
        ["16 + 4"] = random => s_quiet.Unequal(16, 4, normal: true, random),
        ["pairs"] = random => s_designs.Paired(8, random),
        ["batch"] = s_designs.Batched,
        ["slope"] = random => s_designs.Sloped(16, random),
        ["missing"] = random => s_designs.Planted(6, 6, random).Missing(0.1, random),
        ["null"] = random => s_designs.OnTheNull(6, 0.05, random),
    };

    private static IEnumerable<TestCaseData> Cells =>
        s_cells.Keys.Select(cell =>
            cell == "6 + 6" ? new TestCaseData(cell) : new TestCaseData(cell).SetCategory("Slow")
        );

    private static IEnumerable<string> Layouts => Layout.All.Select(layout => layout.Name);

    private static double[][] Third(double[][] rows) =>
        Array.ConvertAll(rows, row => Array.ConvertAll(row, beta => 0.5 + ((beta - 0.5) / 3)));

    [Test]
    [Category("Slow")]
    public void RatesHoldForEveryLayout(
        [ValueSource(nameof(Layouts))] string name,
        [Values] bool counts
    )
    {
        Func<HostRandom, Layout> layout = Layout.All.Single(own => own.Name == name).Draw;
        FindingDesigns arrays = name.StartsWith("3 + 3", StringComparison.Ordinal)
            ? s_quiet
            : s_designs;
        FindingTrial Draw(HostRandom random) =>
            counts
                ? CountTrials.Draw(layout(random), depth: 15, random)
                : arrays.Of(layout(random), random).Missing(0.1, random);
        var table = new StudyTable("", "", "", "");
        FindingStudies.Summarise(
            table,
            name,
            FindingStudies.Repeat(s_inputs with { Replicates = 100 }, Draw)
        );

        AssertAtMost(table[name, "FDR"], 0.05);
        AssertAtMost(table[name, "FCR"], 0.1);
        AssertAtLeast(table[name, "FCR"], 0.03);
        AssertAtLeast(table[name, "conditional coverage"], 0.87);
        Assert.That(table[name, "true findings"].Value, Is.GreaterThan(2));
    }

    [TestCaseSource(nameof(Cells))]
    public void RatesHoldAndTheEffectBeatsTheRawMean(string cell)
    {
        var table = new StudyTable("", "", "", "");
        FindingStudies.Summarise(table, cell, FindingStudies.Repeat(s_inputs, s_cells[cell]));

        AssertAtMost(table[cell, "FDR"], 0.05);
        AssertAtMost(table[cell, "FCR"], 0.1);
        Assert.That(table[cell, "true findings"].Value, Is.GreaterThan(2));
        Assert.That(table[cell, "error over the raw mean's"].Value, Is.LessThan(0.85));
        if (cell is "6 + 6" or "pairs" or "missing")
        {
            AssertNear(table[cell, "FDR"], 0.05);
            AssertAtLeast(table[cell, "FCR"], 0.07);
        }
    }
}
