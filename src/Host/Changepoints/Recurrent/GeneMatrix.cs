using GpuSelective.Host.Inputs.Genes;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Changepoints;

/// <summary>Genes by samples, as cBioPortal's wide table of discrete copy number.</summary>
internal static class GeneMatrix
{
    /// <summary>So many cells are worked out at a time, at 8 bytes each.</summary>
    private const int BlockCells = 1 << 20;

    /// <summary>Transcripts that reach further apart are of namesakes.</summary>
    private const int LongestGene = 3_000_000;

    /// <summary>Past the end of any chromosome.</summary>
    private const long Far = long.MaxValue / 2;

    public static void Write(Stream file, SegmentCohort cohort, GeneIndex index, RunContext run)
    {
        (string Chromosome, Gene Gene)[] genes = Unambiguous(index, run);
        int width = cohort.Samples.Count;
        (string Name, double[] Changes)[] block = [];
        Column[] columns =
        [
            Column.Text("Hugo_Symbol", g => block[g].Name),
            .. cohort.Samples.Select(
                (name, s) => Column.Whole(name, g => cohort.Discrete(block[g].Changes[s]))
            ),
        ];
        run.Record.Describe("genes.tsv", columns);
        TableWriter.Write(file, columns, 0, run.Execution);
        long written = 0;
        foreach ((string Chromosome, Gene Gene)[] some in genes.Chunk(1 + (BlockCells / width)))
        {
            block = Array.FindAll(
                run.Execution.Map(some.Length, g =>
                    (
                        some[g].Gene.Name,
                        Changes: cohort.Changes(
                            some[g].Chromosome,
                            some[g].Gene.Start,
                            some[g].Gene.End
                        )
                    )
                ),
                row => !row.Changes.All(double.IsNaN)
            );
            TableWriter.Write(file, columns, block.Length, run.Execution, header: false);
            written += block.Length;
        }

        run.Count("genes", written);
        run.Count(
            "genes_without_segments",
            genes.Length - written,
            "[gene lies|genes lie] outside every sample's segments, and [has|have] no row"
        );
    }

    /// <summary>cBioPortal takes each name once, so a name at several places is left out.</summary>
    private static (string, Gene)[] Unambiguous(GeneIndex index, RunContext run)
    {
        Dictionary<string, int> ranks = Chromosomes
            .Rank(index.Extents.Select(own => own.Chromosome))
            .Ranks;
        var byName = (
            from chromosome in ranks.Keys
            orderby ranks[chromosome]
            from gene in index.At(chromosome, 0, Far)
            select (Chromosome: chromosome, Gene: gene)
        ).ToLookup(own => own.Gene.Name);
        (string, Gene)[] genes =
        [
            .. from parts in byName
            let first = parts.First()
            let whole = first.Gene with
            {
                Start = parts.Min(own => own.Gene.Start),
                End = parts.Max(own => own.Gene.End),
            }
            where
                parts.All(own => own.Chromosome == first.Chromosome)
                && (parts.Count() == 1 || whole.End - whole.Start < LongestGene)
            select (first.Chromosome, whole),
        ];
        run.Count(
            "genes_ambiguous",
            byName.Count - genes.Length,
            "gene [name lies|names lie] at several places, and [has|have] no row"
        );
        return genes;
    }
}
