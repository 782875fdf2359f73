namespace GpuSelective.Stats.Regions;

/// <summary>A stretch of a chromosome.</summary>
/// <param name="Chromosome">Its name, in any of the usual spellings.</param>
/// <param name="Start">Its first position, counted from 1.</param>
/// <param name="End">Its last.</param>
public readonly record struct Locus(string Chromosome, long Start, long End);
