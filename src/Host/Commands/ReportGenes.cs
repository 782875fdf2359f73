using GpuSelective.Host.Inputs.Genes;
using GpuSelective.Host.Reports;

namespace GpuSelective.Host.Commands;

internal static class ReportGenes
{
    /// <summary>Past the end of any chromosome.</summary>
    private const long Far = long.MaxValue / 2;

    /// <summary>Lets the report's tables be searched by gene, and its figures draw genes.</summary>
    /// <param name="report">The report.</param>
    /// <param name="index">Null if the run has no genes.</param>
    /// <param name="chromosomes">Those of the data, spelled as in the report's tables.</param>
    public static Report Genes(
        this Report report,
        GeneIndex? index,
        IEnumerable<string> chromosomes
    ) =>
        index is null
            ? report
            : report.Genes(
                new GeneList(
                    index.Names,
                    from chromosome in chromosomes.Distinct()
                    from gene in GeneIndex.Merged(index.At(chromosome, 0, Far))
                    select new PlacedGene(chromosome, gene.Name, gene.Start, gene.End, gene.Strand)
                )
            );
}
