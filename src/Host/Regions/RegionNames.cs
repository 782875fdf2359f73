using GpuSelective.Host.Inputs.Genes;
using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Regions;

/// <summary>What is known of a matrix besides its numbers.</summary>
/// <param name="Name">The input, as given.</param>
/// <param name="Quantity">What its values are, for an axis.</param>
internal sealed record RegionInput(string Name, string Quantity)
{
    public GeneFile? Genes { get; init; }

    public ProbePositions? Positions { get; init; }

    public NameList? Probes { get; init; }

    public bool IsCounts { get; init; }

    /// <summary>Of the regions that were given, if their file has any.</summary>
    public string[]? GivenNames { get; init; }
}

/// <summary>Names the genes, promoters and probes of regions. A gene file outranks a manifest.</summary>
internal sealed class RegionNames(RegionInput input, SiteMatrix matrix, FittedSites sites)
{
    private readonly GeneIndex? _index = input.Genes?.Index;
    private readonly ProbeGenes? _manifest = input.Positions?.Genes;

    public GeneIndex? Index => _index;

    public bool KnowsGenes => _index is not null || _manifest is not null;

    public void CheckBuild(RunContext run)
    {
        if (input.Genes is not { } genes)
            return;
        var evidence = new BuildEvidence(
            [.. sites.Extents.Select(extent => (extent.Chromosome, extent.End))],
            input.Positions?.Build ?? GenomeBuild.Stated([Path.GetFileName(input.Name)]),
            _manifest?.All ?? []
        );
        GenomeBuild.Check(genes, evidence, run);
    }

    /// <summary>genes and promoters, as far as they are known.</summary>
    public IEnumerable<Column> GeneColumns(Func<int, Locus> locus)
    {
        if (!KnowsGenes)
            yield break;
        yield return Column.Text("genes", i =>
            GeneIndex.Join(Genes(locus(i)).Select(gene => gene.Name))
        );
        if (_index is not null || _manifest!.NamesPromoters)
            yield return Column.Text("promoters", i =>
                GeneIndex.Join(
                    Genes(locus(i)).Where(gene => gene.InPromoter).Select(gene => gene.Name)
                )
            );
    }

    /// <summary>Those, and probes where the matrix names them.</summary>
    public IEnumerable<Column> AllColumns(Func<int, Locus> locus) =>
        input.Probes is { } probes && probes[0].Length > 0
            ? GeneColumns(locus)
                .Append(
                    Column.Text("probes", i =>
                        string.Join(',', Rows(locus(i)).ConvertAll(row => probes[row]))
                    )
                )
            : GeneColumns(locus);

    public IEnumerable<(string Name, bool InPromoter)> Genes(Locus region) =>
        _index is null
            ? Rows(region).SelectMany(row => _manifest?.At(matrix.Sites[row]) ?? [])
            : _index
                .At(region.Chromosome, region.Start, region.End)
                .Select(gene => (gene.Name, gene.PromoterOverlaps(region.Start, region.End)));

    private List<int> Rows(Locus region)
    {
        List<int> rows = [];
        foreach (int site in sites.Within(region))
            rows.AddRange(sites.Rows(site));
        return rows;
    }
}
