namespace GpuSelective.Host.Tests.Signs;

internal sealed class SignSymmetryTests : ToolFixture
{
    [Test]
    public void NegatingAndReorderingMirrorsEveryCell(
        [Values("--interval=mqc", "--interval=qc", "--interval=conditional", "--min-effect=0.01")]
            string option
    )
    {
        static string Negated(string cell) =>
            cell switch
            {
                "NA" or "0" => cell,
                "+" => "-",
                "-" => "+",
                ['-', .. var size] => size,
                _ => $"-{cell}",
            };
        string[][] rows = Cells(Effects);
        string mirrored = Join([
            rows[0],
            .. rows.Skip(1).Reverse().Select(row => (string[])[row[0], Negated(row[1]), row[2]]),
        ]);
        List<Dictionary<string, string>> expected = Run("signs", Effects, option).Rows;
        foreach (Dictionary<string, string> row in expected)
        {
            (row["lower"], row["upper"]) = (row["upper"], row["lower"]);
            foreach (
                string column in (string[])["estimate", "z", "sign", "lower", "upper", "effect"]
            )
                row[column] = Negated(row[column]);
        }

        expected.Reverse();
        Assert.That(expected.Count(row => row["sign"] == "-"), Is.Positive);
        Assert.That(
            Run("signs", Save("mirrored.tsv", mirrored), option, "--threads", "1")
                .Rows.Select(row => string.Join(' ', row.Values)),
            Is.EqualTo(expected.Select(row => string.Join(' ', row.Values)))
        );
    }
}
