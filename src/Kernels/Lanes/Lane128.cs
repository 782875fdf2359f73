using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GpuSelective.Kernels.Lanes;

/// <summary>
/// Four chains in a 128-bit vector. See <see cref="Lane256"/> for why each width is written out.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Lane128(Vector128<float> v) : ILane<Lane128>
{
    private readonly Vector128<float> _v = v;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Lane128(float value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lane128 operator +(Lane128 a, Lane128 b) => new(a._v + b._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane128 operator -(Lane128 a, Lane128 b) => new(a._v - b._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane128 operator *(Lane128 a, Lane128 b) => new(a._v * b._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane128 operator /(Lane128 a, Lane128 b) => new(a._v / b._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane128 operator -(Lane128 a) => new(-a._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane128 Fma(Lane128 a, Lane128 b, Lane128 c) =>
        new(Vector128.FusedMultiplyAdd(a._v, b._v, c._v));

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Lane128 sum, Lane128 a, Lane128 b) =>
        Unsafe.AsRef(in sum._v) = Vector128.FusedMultiplyAdd(a._v, b._v, sum._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane128 Sqrt(Lane128 a) => new(Vector128.Sqrt(a._v));

    [MethodImpl(AggressiveInlining)]
    public static Lane128 Abs(Lane128 a) => new(Vector128.Abs(a._v));

    [MethodImpl(AggressiveInlining)]
    public static Lane128 Floor(Lane128 a) => new(Vector128.Floor(a._v));

    [MethodImpl(AggressiveInlining)]
    public static Lane128 Min(Lane128 a, Lane128 b) => new(Vector128.MinNative(a._v, b._v));

    [MethodImpl(AggressiveInlining)]
    public static Lane128 Max(Lane128 a, Lane128 b) => new(Vector128.MaxNative(a._v, b._v));

    [MethodImpl(AggressiveInlining)]
    public static Lane128 IfLess(Lane128 a, Lane128 b, Lane128 then, Lane128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a._v, b._v), then._v, otherwise._v));

    [MethodImpl(AggressiveInlining)]
    public static bool AnyLess(Lane128 a, Lane128 b) => Vector128.LessThanAny(a._v, b._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane128 Exponent(Lane128 a) =>
        new(
            Vector128.ConvertToSingle(
                (a._v.AsInt32() - Vector128.Create(ScalarLane.RootHalfBits)) >> 23
            )
        );

    [MethodImpl(AggressiveInlining)]
    public static Lane128 Scale(Lane128 a, Lane128 e) =>
        new((a._v.AsInt32() + (Vector128.ConvertToInt32Native(e._v) << 23)).AsSingle());
}

[method: MethodImpl(AggressiveInlining)]
internal readonly struct Bits128(Vector128<uint> v) : IBitLane<Bits128, Lane128>
{
    private readonly Vector128<uint> _v = v;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Bits128(uint value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Bits128 operator ^(Bits128 a, Bits128 b) => new(a._v ^ b._v);

    [MethodImpl(AggressiveInlining)]
    public static Bits128 Sequence(uint first) => new(Vector128.CreateSequence(first, 1u));

    [MethodImpl(AggressiveInlining)]
    public static Bits128 MultiplyLow(Bits128 a, uint b) => new(a._v * b);

    [MethodImpl(AggressiveInlining)]
    public static Bits128 MultiplyHigh(Bits128 a, uint b)
    {
        if (Sse2.IsSupported)
        {
            var even = Sse2.Multiply(a._v, Vector128.Create(b));
            var odd = Sse2.Multiply((a._v.AsUInt64() >> 32).AsUInt32(), Vector128.Create(b));
            return new(((even >> 32) | (odd & Vector128.Create(0xFFFFFFFF00000000))).AsUInt32());
        }

        return new(
            Vector128.Narrow(
                (Vector128.WidenLower(a._v) * b) >> 32,
                (Vector128.WidenUpper(a._v) * b) >> 32
            )
        );
    }

    [MethodImpl(AggressiveInlining)]
    public static Lane128 Top23(Bits128 a) => new(Vector128.ConvertToSingle((a._v >> 9).AsInt32()));
}
