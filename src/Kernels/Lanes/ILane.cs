namespace GpuSelective.Kernels.Lanes;

/// <summary>
/// One float32 for each chain that advances in step: one on a GPU thread, up to sixteen in a CPU
/// vector. Every operation is correctly rounded, so a chain's result does not depend on the width.
/// </summary>
internal interface ILane<T>
    where T : unmanaged, ILane<T>
{
    /// <summary>Whether a lane takes two registers, so that half as many fit.</summary>
    static virtual bool IsPair => false;

    static abstract implicit operator T(float value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator -(T a);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    /// <summary>a b + c, rounded once.</summary>
    static abstract T Fma(T a, T b, T c);

    /// <summary>
    /// The same into a running sum. Assigning <see cref="Fma"/>'s result to it costs the processor a copy.
    /// </summary>
    static abstract void AddProduct(ref T sum, T a, T b);

    static abstract T Sqrt(T a);

    static abstract T Abs(T a);

    static abstract T Floor(T a);

    static abstract T Min(T a, T b);

    static abstract T Max(T a, T b);

    /// <summary>
    /// a &lt; b ? then : otherwise. A NaN on either side gives <paramref name="otherwise"/>.
    /// </summary>
    static abstract T IfLess(T a, T b, T then, T otherwise);

    /// <summary>
    /// Whether a &lt; b in any lane. Only for skipping work: no lane's result may depend on it.
    /// </summary>
    static abstract bool AnyLess(T a, T b);

    /// <summary>The integer e that puts a / 2^e in [√½, √2), for a normal positive a.</summary>
    static abstract T Exponent(T a);

    /// <summary>a 2^e for an integer e, when both a and the result are normal.</summary>
    static abstract T Scale(T a, T e);
}
