using ILGPU.Algorithms;

namespace GpuSelective.Kernels.Lanes;

/// <summary>One chain, as a GPU thread holds it.</summary>
internal readonly struct ScalarLane(float value) : ILane<ScalarLane>
{
    /// <summary>The bit pattern of √½.</summary>
    public const int RootHalfBits = 0x3F3504F3;

    public readonly float Value = value;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator ScalarLane(float value) => new(value);

    [MethodImpl(AggressiveInlining)]
    public static ScalarLane operator +(ScalarLane a, ScalarLane b) => new(a.Value + b.Value);

    [MethodImpl(AggressiveInlining)]
    public static ScalarLane operator -(ScalarLane a, ScalarLane b) => new(a.Value - b.Value);

    [MethodImpl(AggressiveInlining)]
    public static ScalarLane operator *(ScalarLane a, ScalarLane b) => new(a.Value * b.Value);

    [MethodImpl(AggressiveInlining)]
    public static ScalarLane operator /(ScalarLane a, ScalarLane b) => new(a.Value / b.Value);

    [MethodImpl(AggressiveInlining)]
    public static ScalarLane operator -(ScalarLane a) => new(-a.Value);

    [MethodImpl(AggressiveInlining)]
    public static ScalarLane Fma(ScalarLane a, ScalarLane b, ScalarLane c) =>
        new(DeviceFma.Apply(a.Value, b.Value, c.Value));

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref ScalarLane sum, ScalarLane a, ScalarLane b) =>
        sum = Fma(a, b, sum);

    [MethodImpl(AggressiveInlining)]
    public static ScalarLane Sqrt(ScalarLane a) => new(XMath.Sqrt(a.Value));

    [MethodImpl(AggressiveInlining)]
    public static ScalarLane Abs(ScalarLane a) => new(XMath.Abs(a.Value));

    [MethodImpl(AggressiveInlining)]
    public static ScalarLane Floor(ScalarLane a) => new(XMath.Floor(a.Value));

    [MethodImpl(AggressiveInlining)]
    public static ScalarLane Min(ScalarLane a, ScalarLane b) =>
        new(a.Value < b.Value ? a.Value : b.Value);

    [MethodImpl(AggressiveInlining)]
    public static ScalarLane Max(ScalarLane a, ScalarLane b) =>
        new(b.Value < a.Value ? a.Value : b.Value);

    [MethodImpl(AggressiveInlining)]
    public static ScalarLane IfLess(
        ScalarLane a,
        ScalarLane b,
        ScalarLane then,
        ScalarLane otherwise
    ) => new(a.Value < b.Value ? then.Value : otherwise.Value);

    [MethodImpl(AggressiveInlining)]
    public static bool AnyLess(ScalarLane a, ScalarLane b) => a.Value < b.Value;

    [MethodImpl(AggressiveInlining)]
    public static ScalarLane Exponent(ScalarLane a) =>
        new((BitConverter.SingleToInt32Bits(a.Value) - RootHalfBits) >> 23);

    [MethodImpl(AggressiveInlining)]
    public static ScalarLane Scale(ScalarLane a, ScalarLane e) =>
        new(
            BitConverter.Int32BitsToSingle(
                BitConverter.SingleToInt32Bits(a.Value) + ((int)e.Value << 23)
            )
        );
}

internal readonly struct ScalarBits(uint value) : IBitLane<ScalarBits, ScalarLane>
{
    public readonly uint Value = value;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator ScalarBits(uint value) => new(value);

    [MethodImpl(AggressiveInlining)]
    public static ScalarBits operator ^(ScalarBits a, ScalarBits b) => new(a.Value ^ b.Value);

    [MethodImpl(AggressiveInlining)]
    public static ScalarBits Sequence(uint first) => new(first);

    [MethodImpl(AggressiveInlining)]
    public static ScalarBits MultiplyLow(ScalarBits a, uint b) => new(a.Value * b);

    [MethodImpl(AggressiveInlining)]
    public static ScalarBits MultiplyHigh(ScalarBits a, uint b) =>
        new((uint)(((ulong)a.Value * b) >> 32));

    // Through int: ILGPU converts a uint by way of float64, which many GPUs lack.
    [MethodImpl(AggressiveInlining)]
    public static ScalarLane Top23(ScalarBits a) => new((int)(a.Value >> 9));
}
