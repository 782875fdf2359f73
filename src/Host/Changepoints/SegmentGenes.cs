using GpuSelective.Host.Inputs.CopyNumber;
using GpuSelective.Host.Inputs.Genes;
using GpuSelective.Host.Runs;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Changepoints;

/// <summary>A cohort's genes: those of a gene file, or else those that each sample's bins name.</summary>
internal sealed class SegmentGenes(GeneFile? file)
{
    /// <summary>A search in a report finds a segment's other genes by their places.</summary>
    private const int MostListed = 12;

    private (BinLayout Bins, GeneIndex Index)? _last;

    /// <summary>Null if no genes are known.</summary>
    public static SegmentGenes? Of(
        CopyNumberCohort cohort,
        List<StoredSample> samples,
        GeneFile? file,
        RunContext run
    )
    {
        if (file is null)
        {
            bool named =
                cohort.HasChromosomes
                && samples
                    .DistinctBy(sample => sample.Bins)
                    .Any(sample => sample.Bins.Genes.Count > 0 && Own(cohort.Layout(sample)).Any());
            return named ? new SegmentGenes(null) : null;
        }

        string name = samples[0].Table.Name;
        InvalidInputException.Require(
            cohort.HasChromosomes,
            $"{name}: --genes needs a table with chromosomes and positions"
        );
        BinLayout bins = cohort.Layout(samples[0]);
        var evidence = new BuildEvidence(
            [.. bins.Extents.Select(extent => (extent.Name, extent.Last))],
            GenomeBuild.Stated([Path.GetFileName(name)]),
            Own(bins).Select(entry => (entry.Chromosome, entry.Gene.Start, entry.Gene.Name))
        );
        GenomeBuild.Check(file, evidence, run);
        return new SegmentGenes(file);
    }

    /// <summary>The first few, for a report's table.</summary>
    public static string? Shortened(string[] genes)
    {
        string? first = GeneIndex.Join(genes.Take(MostListed));
        return genes.Length > MostListed
            ? $"{first} and {genes.Length - MostListed:N0} more"
            : first;
    }

    public GeneIndex For(BinLayout bins)
    {
        if (file is not null)
            return file.Index;
        if (_last?.Bins != bins)
            _last = (bins, new GeneIndex(Own(bins)));
        return _last.Value.Index;
    }

    /// <summary>
    /// None unless it is a gain or a loss: the neutral segments of a cohort would repeat nearly every
    /// gene for every sample. A promoter alone does not count.
    /// </summary>
    public string[] Of(BinLayout bins, Segment segment)
    {
        if (segment.Call is not (SegmentCall.Gain or SegmentCall.Loss))
            return [];
        long start = bins.Start(segment.First);
        long end = bins.End(segment.Last);
        return
        [
            .. For(bins)
                .At(bins.Chromosome(segment.First)!, start, end)
                .Where(gene => gene.Start <= end && gene.End >= start)
                .Select(gene => gene.Name)
                .Distinct(),
        ];
    }

    private static IEnumerable<(string Chromosome, Gene Gene)> Own(BinLayout bins) =>
        from row in Enumerable.Range(0, bins.HasGenes ? bins.Rows : 0)
        from name in bins.Genes(row)
        select (bins.Chromosome(row)!, new Gene(name, bins.Start(row), bins.End(row), Strand: 0));
}
