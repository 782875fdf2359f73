using System.Text.RegularExpressions;
using GpuSelective.Stats;

namespace GpuSelective.Host.Tests.Docs;

/// <summary>What the pages say, against the repository and the tool.</summary>
internal sealed class PageTextTests : ToolFixture
{
    [Test]
    public void EveryLinkLeadsToAFileAndItsHeading()
    {
        static IEnumerable<string> Anchors(string path) =>
            Regex
                .Matches(Manual.Prose(path), "(?m)^#+ (.*)$")
                .Select(heading =>
                    Regex
                        .Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "")
                        .Replace(' ', '-')
                );
        IEnumerable<string> dead =
            from page in Manual.Pages
            from link in Regex.Matches(Manual.Prose(page), @"\]\((?!https?:)([^)#]*)#?([^)]*)\)")
            let file = link.Groups[1].Value
            let target = file.Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, file)
            where
                !Path.Exists(Checkout.PathOf(target))
                || (link.Groups[2].Length > 0 && !Anchors(target).Contains(link.Groups[2].Value))
            select $"{page}: {link.Value}";
        Assert.That(dead, Is.Empty);
    }

    [Test]
    public void TheReadmeLeadsToEveryPage() =>
        Assert.That(
            Manual.Pages.Where(page =>
                page.StartsWith("docs", StringComparison.Ordinal)
                && !Manual
                    .Read("README.md")
                    .Contains($"({page.Replace('\\', '/')}", StringComparison.Ordinal)
            ),
            Is.Empty
        );

    [Test]
    public void TheCitationHasThisVersion() =>
        Assert.That(Manual.Read("CITATION.cff"), Does.Contain($"\nversion: {Software.Version}\n"));

    [Test]
    public void TheTutorialsSentenceIsWhatItsRunGives()
    {
        var rows = Run(
                "regions",
                Betas,
                "--samples",
                Sheet,
                "--genes",
                Genes,
                "--table",
                "findings"
            )
            .Succeeded()
            .Rows;
        Dictionary<string, string> top = rows[0];
        Assert.That(
            Manual.Read("docs/tutorial.md").Replace("\n> ", " ", StringComparison.Ordinal),
            Does.Contain(
                $"We found {rows.Count} differentially methylated regions at a false discovery rate of 5%. The strongest covers {top["sites"]} sites in "
                    + $"{top["genes"]} ({top["chrom"]}:{top.Number("start"):N0}-{top.Number("end"):N0}), where methylation was {-100 * top.Number("effect"):F0} "
                    + $"percentage points lower in cases (90% interval {-100 * top.Number("upper"):F0} to {-100 * top.Number("lower"):F0},"
            )
        );
    }
}
