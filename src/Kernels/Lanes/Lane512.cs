using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GpuSelective.Kernels.Lanes;

/// <summary>
/// Sixteen chains in a 512-bit vector. See <see cref="Lane256"/> for why each width is written out.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Lane512(Vector512<float> v) : ILane<Lane512>
{
    private readonly Vector512<float> _v = v;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Lane512(float value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lane512 operator +(Lane512 a, Lane512 b) => new(a._v + b._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane512 operator -(Lane512 a, Lane512 b) => new(a._v - b._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane512 operator *(Lane512 a, Lane512 b) => new(a._v * b._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane512 operator /(Lane512 a, Lane512 b) => new(a._v / b._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane512 operator -(Lane512 a) => new(-a._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane512 Fma(Lane512 a, Lane512 b, Lane512 c) =>
        new(Vector512.FusedMultiplyAdd(a._v, b._v, c._v));

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Lane512 sum, Lane512 a, Lane512 b) =>
        Unsafe.AsRef(in sum._v) = Vector512.FusedMultiplyAdd(a._v, b._v, sum._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane512 Sqrt(Lane512 a) => new(Vector512.Sqrt(a._v));

    [MethodImpl(AggressiveInlining)]
    public static Lane512 Abs(Lane512 a) => new(Vector512.Abs(a._v));

    [MethodImpl(AggressiveInlining)]
    public static Lane512 Floor(Lane512 a) => new(Vector512.Floor(a._v));

    [MethodImpl(AggressiveInlining)]
    public static Lane512 Min(Lane512 a, Lane512 b) => new(Vector512.MinNative(a._v, b._v));

    [MethodImpl(AggressiveInlining)]
    public static Lane512 Max(Lane512 a, Lane512 b) => new(Vector512.MaxNative(a._v, b._v));

    [MethodImpl(AggressiveInlining)]
    public static Lane512 IfLess(Lane512 a, Lane512 b, Lane512 then, Lane512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a._v, b._v), then._v, otherwise._v));

    [MethodImpl(AggressiveInlining)]
    public static bool AnyLess(Lane512 a, Lane512 b) => Vector512.LessThanAny(a._v, b._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane512 Exponent(Lane512 a) =>
        new(
            Vector512.ConvertToSingle(
                (a._v.AsInt32() - Vector512.Create(ScalarLane.RootHalfBits)) >> 23
            )
        );

    [MethodImpl(AggressiveInlining)]
    public static Lane512 Scale(Lane512 a, Lane512 e) =>
        new((a._v.AsInt32() + (Vector512.ConvertToInt32Native(e._v) << 23)).AsSingle());
}

[method: MethodImpl(AggressiveInlining)]
internal readonly struct Bits512(Vector512<uint> v) : IBitLane<Bits512, Lane512>
{
    private readonly Vector512<uint> _v = v;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Bits512(uint value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Bits512 operator ^(Bits512 a, Bits512 b) => new(a._v ^ b._v);

    [MethodImpl(AggressiveInlining)]
    public static Bits512 Sequence(uint first) => new(Vector512.CreateSequence(first, 1u));

    [MethodImpl(AggressiveInlining)]
    public static Bits512 MultiplyLow(Bits512 a, uint b) => new(a._v * b);

    [MethodImpl(AggressiveInlining)]
    public static Bits512 MultiplyHigh(Bits512 a, uint b)
    {
        if (Avx512F.IsSupported)
        {
            var even = Avx512F.Multiply(a._v, Vector512.Create(b));
            var odd = Avx512F.Multiply((a._v.AsUInt64() >> 32).AsUInt32(), Vector512.Create(b));
            return new(((even >> 32) | (odd & Vector512.Create(0xFFFFFFFF00000000))).AsUInt32());
        }

        return new(
            Vector512.Narrow(
                (Vector512.WidenLower(a._v) * b) >> 32,
                (Vector512.WidenUpper(a._v) * b) >> 32
            )
        );
    }

    [MethodImpl(AggressiveInlining)]
    public static Lane512 Top23(Bits512 a) => new(Vector512.ConvertToSingle((a._v >> 9).AsInt32()));
}
