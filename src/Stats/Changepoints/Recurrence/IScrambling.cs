namespace GpuSelective.Stats.Changepoints;

/// <summary>A way to move each sample's events about the genome, so that nothing recurs.</summary>
internal interface IScrambling
{
    /// <summary>Adds the moved scores as steps: each at its start, and taken off at its end.</summary>
    /// <param name="sample">Whose scores.</param>
    /// <param name="move">A uniform number that says how they move.</param>
    /// <param name="steps">One for each marker, and one more.</param>
    void Add(int sample, double move, int[] steps);
}
