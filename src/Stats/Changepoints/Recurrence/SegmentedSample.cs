namespace GpuSelective.Stats.Changepoints;

/// <summary>A stretch of one sample's genome at one level.</summary>
/// <param name="Chromosome">In any usual spelling.</param>
/// <param name="Start">Counted from 1.</param>
/// <param name="End">Included.</param>
/// <param name="Mean">Its log ratio, to base 2.</param>
public readonly record struct CopySegment(string Chromosome, long Start, long End, double Mean);

/// <summary>A tumour's segments, the neutral ones too, in any order.</summary>
/// <param name="Name">No other sample may have it.</param>
/// <param name="Segments">They may not overlap, but one may start where another ends.</param>
public sealed record SegmentedSample(string Name, IReadOnlyList<CopySegment> Segments);
