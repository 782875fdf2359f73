namespace GpuSelective.Stats.Sampling;

/// <summary>
/// Takes draws from <see cref="TruncatedNormalSampler.Write"/>: problem after problem, and chain after chain.
/// </summary>
public interface IDrawWriter
{
    /// <summary>
    /// Whether <see cref="TakeBack"/> works. If not, a large problem's chains are run twice: first to
    /// see that they have mixed, and then to be written.
    /// </summary>
    bool CanTakeBack { get; }

    /// <summary>The current problem's next chains. They have no summary, and hold only during the call.</summary>
    void Write(Draws piece);

    /// <summary>Discards the current problem's pieces, whose chains had not mixed.</summary>
    void TakeBack();

    /// <summary>The current problem's pieces stand, and the next problem follows.</summary>
    void Complete(Diagnosis diagnosis);
}
