using GpuSelective.Host.Inputs.Genes;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Regions;

/// <summary>
/// genes.tsv: every gene with a tested site, which is the background that an enrichment test needs. A
/// gene with more sites has more chances of a finding.
/// </summary>
internal static class GeneTable
{
    public const string Header = "gene\tchrom\tsites\tfindings\t";

    /// <summary>Genes come in the order of their first sites.</summary>
    public static (IReadOnlyList<Column> Columns, int Rows) Of(
        RegionResults results,
        RegionNames names
    )
    {
        OrderedDictionary<(string Name, string Chromosome), Tally> genes = [];
        foreach (Locus chromosome in results.Sites.Extents)
        {
            foreach (
                (string name, int sites) in names.Index is { } index
                    ? InFile(index, chromosome, results.Sites)
                    : InManifest(names, chromosome, results.Sites)
            )
                genes[(name, chromosome.Chromosome)] = new Tally(sites);
        }

        foreach (Region finding in results.Findings)
        {
            string chromosome = results
                .Sites[results.Sites.Within(finding.Locus).First()]
                .Chromosome;
            foreach (string name in names.Genes(finding.Locus).Select(gene => gene.Name).Distinct())
            {
                // A small gene can lie between two sites of a finding.
                Tally tally = genes.GetValueOrDefault((name, chromosome));
                genes[(name, chromosome)] = tally with
                {
                    Findings = tally.Findings + 1,
                    Fdr = tally.Fdr ?? finding.EffectFdr,
                };
            }
        }

        Column[] columns =
        [
            Column.Text("gene", i => genes.GetAt(i).Key.Name),
            Column.Text("chrom", i => genes.GetAt(i).Key.Chromosome),
            Column.Whole("sites", i => genes.GetAt(i).Value.Sites),
            Column.Whole("findings", i => genes.GetAt(i).Value.Findings),
            Column.Number("fdr", i => genes.GetAt(i).Value.Fdr),
        ];
        return (columns, genes.Count);
    }

    /// <summary>Each site counts once for a name, however many of its transcripts or promoters hold it.</summary>
    private static IEnumerable<(string Name, int Sites)> InFile(
        GeneIndex index,
        Locus chromosome,
        FittedSites sites
    ) =>
        from gene in index.At(chromosome.Chromosome, chromosome.Start, chromosome.End)
        group gene by gene.Name into named
        let count = Tested(Disjoint(named, chromosome).SelectMany(sites.Within), sites).Count()
        where count > 0
        select (named.Key, count);

    private static IEnumerable<Locus> Disjoint(IEnumerable<Gene> transcripts, Locus chromosome)
    {
        long reached = 0;
        foreach (Gene transcript in transcripts.OrderBy(gene => gene.From))
        {
            yield return chromosome with
            {
                Start = Math.Max(transcript.From, reached + 1),
                End = transcript.To,
            };
            reached = Math.Max(reached, transcript.To);
        }
    }

    private static IEnumerable<(string Name, int Sites)> InManifest(
        RegionNames names,
        Locus chromosome,
        FittedSites sites
    ) =>
        Tested(names.KnowsGenes ? sites.Within(chromosome) : [], sites)
            .SelectMany(site =>
                names
                    .Genes(
                        chromosome with
                        {
                            Start = sites[site].Position,
                            End = sites[site].Position,
                        }
                    )
                    .Select(gene => gene.Name)
                    .Distinct()
            )
            .CountBy(name => name)
            .Select(pair => (pair.Key, pair.Value));

    private static IEnumerable<int> Tested(IEnumerable<int> some, FittedSites sites) =>
        some.Where(site => !double.IsNaN(sites.Effect(site)));

    private readonly record struct Tally(int Sites, int Findings = 0, double? Fdr = null);
}
