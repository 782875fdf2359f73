using GpuSelective.Host.Tests.Formats;

namespace GpuSelective.Host.Tests.Signs;

/// <summary>What a run says beside its numbers.</summary>
internal sealed class SignSummaryTests : FormatFixture
{
    [Test]
    public void TheSummaryCountsEachSignAndListsTheStrongestFirst()
    {
        string log = Run("signs", Typed("id z|a 5|b -9|c 7|d 0.1|e -0.3|f 0.2|g 0"))
            .Succeeded()
            .Log;
        Assert.That(log, Does.Contain("3 are selected").And.Contain("2 positive and 1 negative"));
        Assert.That(
            log.TrimEnd().Split('\n')[^5..].Select(line => line.Trim()[0]),
            Is.EqualTo("bcaef".ToCharArray())
        );
    }

    /// <summary>The table is read in blocks, and this one needs several.</summary>
    [Test]
    public void APValueOfZeroMarksItsOwnRowHoweverLateItComes()
    {
        const int Rows = 30_000;
        string note = new('x', 100);
        IEnumerable<string> rows = Enumerable
            .Range(1, Rows)
            .Select(row => $"v{row} 0.1 {(row == Rows ? "0" : "3e-1")} {note}");
        Outcome outcome = Run("signs", Typed($"id beta p note|{string.Join('|', rows)}"))
            .Succeeded();
        Assert.That(
            outcome.Rows.Where(row => row["status"] == "p_bound").Select(row => row["id"]),
            Is.EqualTo([$"v{Rows}"])
        );
    }

    [TestCase(2, true)]
    [TestCase(3, false)]
    public void AFewWeakItemsDoNotHideATableOfTopHits(int weak, bool warned)
    {
        IEnumerable<int> scores = Enumerable.Range(0, 100).Select(item => item < weak ? -1 : 6);
        Assert.That(
            Run("signs", Typed($"z|{string.Join('|', scores)}"))
                .Succeeded()
                .Log.Contains("top hits"),
            Is.EqualTo(warned)
        );
    }

    [Test]
    public void TheMethodsAndTheRecordNameTheBuild()
    {
        Run("signs", Effects, "--fcr", "0.1", "--out", Temp("out")).Succeeded();
        string methods = Stats.Signs.SignAnalysis.Run([1], [1], new() { Fcr = 0.1 }).Methods;
        Assert.That(
            methods,
            Does.StartWith($"With {Stats.Software.Name} ").And.Contain("rate of 0.1")
        );
        Assert.That(File.ReadAllText(Temp("out/report.html")), Does.Contain(methods));

        var record = System.Text.Json.Nodes.JsonNode.Parse(File.ReadAllText(Temp("out/run.json")))!;
        Assert.That(
            Execute(Executable, ["--version"]).Output.Trim(),
            Is.EqualTo($"{record["version"]}+{record["commit"]}".TrimEnd('+'))
        );
    }
}
