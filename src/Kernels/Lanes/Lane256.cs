using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GpuSelective.Kernels.Lanes;

/// <summary>
/// Eight chains in a 256-bit vector. Each width is written out: the runtime has no public interface
/// over widths, and a generic lane built from these ran the region kernel three times as slowly,
/// because one more level of calls overruns the compiler's budget for inlining.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Lane256(Vector256<float> v) : ILane<Lane256>
{
    private readonly Vector256<float> _v = v;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Lane256(float value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lane256 operator +(Lane256 a, Lane256 b) => new(a._v + b._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane256 operator -(Lane256 a, Lane256 b) => new(a._v - b._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane256 operator *(Lane256 a, Lane256 b) => new(a._v * b._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane256 operator /(Lane256 a, Lane256 b) => new(a._v / b._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane256 operator -(Lane256 a) => new(-a._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane256 Fma(Lane256 a, Lane256 b, Lane256 c) =>
        new(Vector256.FusedMultiplyAdd(a._v, b._v, c._v));

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Lane256 sum, Lane256 a, Lane256 b) =>
        Unsafe.AsRef(in sum._v) = Vector256.FusedMultiplyAdd(a._v, b._v, sum._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane256 Sqrt(Lane256 a) => new(Vector256.Sqrt(a._v));

    [MethodImpl(AggressiveInlining)]
    public static Lane256 Abs(Lane256 a) => new(Vector256.Abs(a._v));

    [MethodImpl(AggressiveInlining)]
    public static Lane256 Floor(Lane256 a) => new(Vector256.Floor(a._v));

    [MethodImpl(AggressiveInlining)]
    public static Lane256 Min(Lane256 a, Lane256 b) => new(Vector256.MinNative(a._v, b._v));

    [MethodImpl(AggressiveInlining)]
    public static Lane256 Max(Lane256 a, Lane256 b) => new(Vector256.MaxNative(a._v, b._v));

    [MethodImpl(AggressiveInlining)]
    public static Lane256 IfLess(Lane256 a, Lane256 b, Lane256 then, Lane256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a._v, b._v), then._v, otherwise._v));

    [MethodImpl(AggressiveInlining)]
    public static bool AnyLess(Lane256 a, Lane256 b) => Vector256.LessThanAny(a._v, b._v);

    [MethodImpl(AggressiveInlining)]
    public static Lane256 Exponent(Lane256 a) =>
        new(
            Vector256.ConvertToSingle(
                (a._v.AsInt32() - Vector256.Create(ScalarLane.RootHalfBits)) >> 23
            )
        );

    [MethodImpl(AggressiveInlining)]
    public static Lane256 Scale(Lane256 a, Lane256 e) =>
        new((a._v.AsInt32() + (Vector256.ConvertToInt32Native(e._v) << 23)).AsSingle());
}

[method: MethodImpl(AggressiveInlining)]
internal readonly struct Bits256(Vector256<uint> v) : IBitLane<Bits256, Lane256>
{
    private readonly Vector256<uint> _v = v;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Bits256(uint value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Bits256 operator ^(Bits256 a, Bits256 b) => new(a._v ^ b._v);

    [MethodImpl(AggressiveInlining)]
    public static Bits256 Sequence(uint first) => new(Vector256.CreateSequence(first, 1u));

    [MethodImpl(AggressiveInlining)]
    public static Bits256 MultiplyLow(Bits256 a, uint b) => new(a._v * b);

    [MethodImpl(AggressiveInlining)]
    public static Bits256 MultiplyHigh(Bits256 a, uint b)
    {
        if (Avx2.IsSupported)
        {
            var even = Avx2.Multiply(a._v, Vector256.Create(b));
            var odd = Avx2.Multiply((a._v.AsUInt64() >> 32).AsUInt32(), Vector256.Create(b));
            return new(((even >> 32) | (odd & Vector256.Create(0xFFFFFFFF00000000))).AsUInt32());
        }

        return new(
            Vector256.Narrow(
                (Vector256.WidenLower(a._v) * b) >> 32,
                (Vector256.WidenUpper(a._v) * b) >> 32
            )
        );
    }

    [MethodImpl(AggressiveInlining)]
    public static Lane256 Top23(Bits256 a) => new(Vector256.ConvertToSingle((a._v >> 9).AsInt32()));
}
