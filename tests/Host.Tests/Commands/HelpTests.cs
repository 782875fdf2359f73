using System.Text.Json;
using System.Text.RegularExpressions;
using GpuSelective.Host.Commands;

namespace GpuSelective.Host.Tests.Commands;

/// <summary>How a newcomer learns of the options, and of the table to publish.</summary>
internal sealed class HelpTests : ToolFixture
{
    private static IEnumerable<string> Names => Analyses.Create().Select(command => command.Name);

    [TestCaseSource(nameof(Names))]
    public void HelpAllShowsEveryOptionOnce(string analysis)
    {
        AnalysisCommand command = Analyses.Create().Single(own => own.Name == analysis);
        string[] all = OptionsIn(Run(analysis, "--help-all").Succeeded().Output);
        Assert.That(all, Is.EquivalentTo(command.Options.Select(option => option.Name)));
        Assert.That(
            Run("options")
                .Succeeded()
                .Rows.Where(row => row["analysis"] == analysis)
                .Select(row => $"--{row["option"]}"),
            Is.EquivalentTo(all)
        );
    }

    [TestCase("regions")]
    [TestCase("changepoints")]
    [TestCase("recurrent")]
    [TestCase("signs")]
    public void TheShortHelpHasAboutADozenOptionsUnderHeadings(string analysis)
    {
        string help = Run(analysis, "--help").Succeeded().Output;
        Assert.That(
            OptionsIn(help),
            Has.Length.InRange(6, 15).And.Contain("--table").And.Contain("--out")
        );
        Assert.That(Regex.Count(help, @"(?m)^\w.*:\n  --"), Is.GreaterThan(1));
        Assert.That(help, Does.Contain("--help-all shows"));
        Assert.That(help.Split('\n').Max(line => line.Length), Is.LessThanOrEqualTo(100));
    }

    [Test]
    public void ARunThatPrintsTheFullTableSaysWhereTheListIs()
    {
        const string Pointer = "The list to publish is --table findings";
        string[] command = ["regions", Betas, "--samples", Sheet];
        Assert.That(Run(command).Succeeded().Log, Does.Contain(Pointer).And.Contain("wider"));
        Outcome listed = Run([.. command, "--table", "findings"]).Succeeded();
        Assert.That(listed.Log, Does.Not.Contain(Pointer));

        Outcome written = Run([.. command, "--out", Temp("out")]).Succeeded();
        Assert.That(written.Log, Does.Contain("The list to publish is findings.tsv"));
        Assert.That(File.ReadAllText(Temp("out/findings.tsv")), Is.EqualTo(listed.Output));

        JsonElement record = JsonDocument.Parse(File.ReadAllText(Temp("out/run.json"))).RootElement;
        Assert.That(record.GetProperty("main_table").GetString(), Is.EqualTo("findings"));
        Assert.That(written.Log, Does.Contain(record.GetProperty("summary").GetString()));
        var types = record
            .GetProperty("tables")
            .GetProperty("findings.tsv")
            .Deserialize<Dictionary<string, string>>()!;
        Assert.That(types.Keys, Is.EqualTo(listed.Rows[0].Keys));
        Assert.That(
            (types["chrom"], types["start"], types["effect"], types["clumped"]),
            Is.EqualTo(("text", "whole", "number", "flag"))
        );
    }

    [TestCase("--fdr", "a number")]
    [TestCase("--max-gap", "a whole number")]
    public void AValueThatIsNoNumberIsRefusedInPlainWords(string option, string wanted)
    {
        Outcome outcome = Run("regions", Betas, option, "few");
        outcome.Refused($"{option} must be {wanted}", "'few'");
        Assert.That(outcome.Log, Does.Not.Contain("System."));
    }

    private static string[] OptionsIn(string help) =>
        [.. Regex.Matches(help, @"(?m)^  (--[a-z-]+)").Select(match => match.Groups[1].Value)];
}
