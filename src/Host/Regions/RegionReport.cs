using System.Text.Json;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Inputs.Genes;
using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Reports;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Regions;

/// <summary>report.html for regions.</summary>
internal sealed class RegionReport(
    RegionResults results,
    RegionInput input,
    RegionNames names,
    Comparison comparison,
    RunContext run
)
{
    /// <summary>The plots' data fill the page up to this, which a browser still opens at once.</summary>
    private const long MostBytes = 9_700_000;

    /// <summary>However long the table's names are, some hundreds of regions get a plot.</summary>
    private const long LeastPlotBytes = 500_000;

    /// <summary>
    /// A table of more regions has the findings, up to this many, and so leaves room for their plots.
    /// </summary>
    private const int MostRows = 30_000;

    /// <summary>And at least this many regions, so that a gene without a finding can be looked up.</summary>
    private const int LeastRows = 10_000;

    /// <summary>Regions have a plot if they are listed, or among this many of the strongest.</summary>
    private const int LeastPlotted = 500;

    private readonly RegionOptions _options = results.Options;
    private readonly SampleSection _samples = new(results.Checks, comparison);

    private string Level => Report.Percent(_options.Level);

    private string Effect => comparison.Design.IsSlope ? "Slope" : "Difference";

    /// <param name="ranked">Every region's index, strongest first.</param>
    /// <param name="summary">The result in a few sentences.</param>
    public void Write(int[] ranked, string summary)
    {
        int listed = results.Regions.Count(region => Headline.Of(region, _options).IsListed);
        int[] rows =
            ranked.Length > MostRows ? ranked[..Math.Clamp(listed, LeastRows, MostRows)] : ranked;
        string shown =
            rows.Length < ranked.Length
                ? $"The {rows.Length:N0} strongest of {ranked.Length:N0}"
                : "Strongest first";
        Report report = new Report(
            "Differentially methylated regions",
            input.Name,
            $"The effect is {comparison.Description}.",
            summary,
            run
        )
            .Facts(
                Report.Fact(listed, $"{Headline.Noun(_options)}[|s]"),
                Report.Fact(
                    ranked.Length,
                    _options.Given is null ? "region[|s] detected" : "region[|s] given"
                ),
                Report.Fact(results.Sites.Count, "site[|s]"),
                Report.Fact(comparison.Samples.Length, "sample[|s]")
            )
            .Section(
                !_options.Findings ? "Regions" : "Findings and other regions",
                $"{shown}. Limits are of {Level} intervals. Click a row to see its samples. regions.tsv has every region and column, in full precision."
            )
            .Table(
                "results",
                "Search genes, probes or a locus such as chr1:1000-2000",
                Columns(),
                rows,
                ranked.Length
            );
        AddGenes(report)
            .Explorer("regions.js", (json, written) =>
                WritePlots(
                    json,
                    [.. rows.Take(Math.Max(listed, LeastPlotted))],
                    Math.Max(MostBytes - written, LeastPlotBytes)
                )
            );
        _samples.AddTo(report.Script("samples.js"));
        if (results.Regions.Any(region => region.Sites > 0))
            AddOverview(report);
        report.Write(results.Methods(comparison.Description), Papers.Regions, Papers.FalseCoverage);
    }

    /// <summary>A manifest gives its genes' names, but not their places.</summary>
    private Report AddGenes(Report report) =>
        names.Index is null && input.Positions?.Genes is { } manifest
            ? report.Genes(new GeneList(manifest.Names, []))
            : report.Genes(names.Index, results.Sites.Extents.Select(extent => extent.Chromosome));

    private ReportColumn[] Columns()
    {
        IReadOnlyList<Region> r = results.Regions;
        List<Column> columns =
        [
            .. RegionColumns.All(results),
            .. names.AllColumns(i => r[i].Locus),
            .. RegionColumns.OfGiven(results, input.GivenNames),
            ReportColumn.FromLog10("p_value", i => r[i].Log10P),
            ReportColumn.P("q_value", i => r[i].QValue),
        ];
        if (_options.Permutations > 0)
            columns.Add(ReportColumn.P("fwer", i => r[i].Fwer, least: 1.0 / _options.Permutations));
        var clumped = results
            .Findings.Zip(results.FindingRecords, (region, finding) => (region, finding.IsClumped))
            .ToDictionary();
        if (clumped.ContainsValue(true))
            columns.Add(RegionColumns.Clumped(i => clumped.GetValueOrDefault(r[i])));
        bool given = _options.Given is not null;

        (string, string)[] plain =
        [
            ("se", "The standard error of the mean effect."),
            (
                "lower",
                $"The usual {Level} interval's lower limit, which is right if other data chose the region."
            ),
            ("upper", "The upper limit."),
            ("q_value", "The p-value, adjusted for the number of regions."),
        ];
        (string, string)[] findings =
        [
            (
                "finding",
                "Whether it is on the list to publish, whose false discovery rate is controlled."
            ),
            (
                "effect",
                "The effect to quote: the observed one, less the bias from having been picked."
            ),
            (
                "effect_lower",
                $"The lower limit of a finding's {Level} interval: over all findings, that share of the intervals holds the true effect. A limit of exactly 0 says that the direction is established, but no least size."
            ),
            ("effect_upper", "A finding's upper limit."),
            (
                "effect_fdr",
                "The least false discovery rate at which this region would be a finding."
            ),
        ];
        (string, string)[] conditional =
        [
            ("selected", "Whether its q-value reaches the error rate asked for."),
            (
                "estimate",
                "The effect, as likely too high as too low given that the region was picked."
            ),
            (
                "fcr_lower",
                $"The lower limit of a selected region's {Level} interval: over all of them, that share holds the true effect."
            ),
            ("fcr_upper", "A selected region's upper limit."),
            ("q_value", "The p-value, adjusted for the number of regions."),
        ];
        return ReportColumn.Choose(
            columns,
            [
                ("chrom", "The chromosome."),
                ("start", "The position of the first site."),
                ("end", "The position of the last site."),
                ("name", "Its name in the file of regions."),
                ("genes", "Genes that the region overlaps, or whose promoters it does."),
                ("promoters", "Those of the genes whose promoters it overlaps."),
                ("sites", "How many sites it holds."),
                .. given ? plain : (_options.Findings ? findings : conditional),
                (
                    "observed",
                    given
                        ? "The mean effect of its sites."
                        : "The mean effect as measured, which picking the region has exaggerated."
                ),
                (
                    "p_value",
                    given
                        ? "The two-sided p-value of the usual t test."
                        : "The chance of so large an effect in a region that was picked, had it none. It is a strict test of this region alone."
                ),
                ("fwer", "The share of label permutations with any region as long and as high."),
                (
                    "clumped",
                    "Whether a finding's probes fall into clumps across the groups, as under a genetic variant."
                ),
                ("probes", "The probes that it holds."),
                ("status", "ok, or a caveat about its p-value, such as missing values."),
            ]
        );
    }

    private void WritePlots(Utf8JsonWriter json, int[] rows, long budget)
    {
        json.WriteStartObject();
        json.WriteString("quantity", input.Quantity);
        json.WriteString("effect", Effect);
        json.WriteString(
            "caption",
            "Above: each sample, named when you point at it, and each group's mean in bold. Below: each site's effect, and the threshold, dashed. "
                + "The region is shaded, and a dotted upright marks a gap that no region can cross."
        );
        json.WriteString("estimate", _options.Given is null ? "corrected effect" : "effect");
        json.WriteString("interval", $"its {Level} interval");
        json.WriteNumber("promoter", Gene.Upstream);
        _samples.Write(json);
        json.WriteStartArray("headline");
        string[] headline = _options switch
        {
            { Given: not null } => ["observed", "lower", "upper"],
            { Findings: true } => ["effect", "effect_lower", "effect_upper"],
            _ => ["estimate", "fcr_lower", "fcr_upper"],
        };
        foreach (string column in headline)
            json.WriteStringValue(column);
        json.WriteEndArray();
        new RegionDetails(results, comparison).Write(
            json,
            Array.ConvertAll(rows, r => results.Regions[r]),
            budget,
            run.Execution
        );
        json.WriteEndObject();
    }

    private void AddOverview(Report report)
    {
        report
            .Section("Overview")
            .Figure("Regions along the genome", "Each region's mean effect as observed.", () =>
                RegionCharts.Genome(results, $"{Effect} in {input.Quantity.ToLowerInvariant()}")
            );
        if (_options.Given is not null)
            return;
        report
            .Figure(
                "Observed against corrected effects",
                "Weak regions were partly picked for their luck, and shrink most. Effects off the scale are drawn at its edge.",
                () => RegionCharts.Shrinkage(results)
            )
            .Figure(
                "Conditional p-values",
                "Given their selection, regions with no effect have p-values spread evenly, or leaning towards 1.",
                () => RegionCharts.PValues(results)
            );
    }
}
