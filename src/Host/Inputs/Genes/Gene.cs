namespace GpuSelective.Host.Inputs.Genes;

/// <summary>A gene, or one of its transcripts. Positions count from 1, and the end is included.</summary>
/// <param name="Name">Its symbol.</param>
/// <param name="Start">Its lowest position.</param>
/// <param name="End">Its highest.</param>
/// <param name="Strand">1 or -1, or 0 if that is not known, in which case it has no promoter.</param>
internal readonly record struct Gene(string Name, long Start, long End, int Strand)
{
    // A promoter reaches this far from the first base that is transcribed, so it holds 500 of the gene's.
    public const int Upstream = 2000;
    private const int Downstream = 499;

    /// <summary>The lowest position of the gene or its promoter.</summary>
    public long From =>
        Strand > 0 ? Start - Upstream : Math.Min(Start, Strand < 0 ? End - Downstream : Start);

    public long To =>
        Strand < 0 ? End + Upstream : Math.Max(End, Strand > 0 ? Start + Downstream : End);

    public bool PromoterOverlaps(long start, long end) =>
        Strand switch
        {
            > 0 => start <= Start + Downstream && end >= Start - Upstream,
            < 0 => start <= End + Upstream && end >= End - Downstream,
            _ => false,
        };
}
