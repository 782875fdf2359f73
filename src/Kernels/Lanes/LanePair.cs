namespace GpuSelective.Kernels.Lanes;

/// <summary>
/// Sixteen chains in two 256-bit vectors. They share every loop, address and constant, which in a
/// kernel of short sums are most of the instructions.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct LanePair(Lane256 low, Lane256 high) : ILane<LanePair>
{
    private readonly Lane256 _low = low;
    private readonly Lane256 _high = high;

    public static bool IsPair => true;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator LanePair(float value)
    {
        Lane256 half = value;
        return new(half, half);
    }

    [MethodImpl(AggressiveInlining)]
    public static LanePair operator +(LanePair a, LanePair b) =>
        new(a._low + b._low, a._high + b._high);

    [MethodImpl(AggressiveInlining)]
    public static LanePair operator -(LanePair a, LanePair b) =>
        new(a._low - b._low, a._high - b._high);

    [MethodImpl(AggressiveInlining)]
    public static LanePair operator *(LanePair a, LanePair b) =>
        new(a._low * b._low, a._high * b._high);

    [MethodImpl(AggressiveInlining)]
    public static LanePair operator /(LanePair a, LanePair b) =>
        new(a._low / b._low, a._high / b._high);

    [MethodImpl(AggressiveInlining)]
    public static LanePair operator -(LanePair a) => new(-a._low, -a._high);

    [MethodImpl(AggressiveInlining)]
    public static LanePair Fma(LanePair a, LanePair b, LanePair c) =>
        new(Lane256.Fma(a._low, b._low, c._low), Lane256.Fma(a._high, b._high, c._high));

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref LanePair sum, LanePair a, LanePair b)
    {
        Lane256.AddProduct(ref Unsafe.AsRef(in sum._low), a._low, b._low);
        Lane256.AddProduct(ref Unsafe.AsRef(in sum._high), a._high, b._high);
    }

    [MethodImpl(AggressiveInlining)]
    public static LanePair Sqrt(LanePair a) => new(Lane256.Sqrt(a._low), Lane256.Sqrt(a._high));

    [MethodImpl(AggressiveInlining)]
    public static LanePair Abs(LanePair a) => new(Lane256.Abs(a._low), Lane256.Abs(a._high));

    [MethodImpl(AggressiveInlining)]
    public static LanePair Floor(LanePair a) => new(Lane256.Floor(a._low), Lane256.Floor(a._high));

    [MethodImpl(AggressiveInlining)]
    public static LanePair Min(LanePair a, LanePair b) =>
        new(Lane256.Min(a._low, b._low), Lane256.Min(a._high, b._high));

    [MethodImpl(AggressiveInlining)]
    public static LanePair Max(LanePair a, LanePair b) =>
        new(Lane256.Max(a._low, b._low), Lane256.Max(a._high, b._high));

    [MethodImpl(AggressiveInlining)]
    public static LanePair IfLess(LanePair a, LanePair b, LanePair then, LanePair otherwise) =>
        new(
            Lane256.IfLess(a._low, b._low, then._low, otherwise._low),
            Lane256.IfLess(a._high, b._high, then._high, otherwise._high)
        );

    [MethodImpl(AggressiveInlining)]
    public static bool AnyLess(LanePair a, LanePair b) =>
        Lane256.AnyLess(a._low, b._low) | Lane256.AnyLess(a._high, b._high);

    [MethodImpl(AggressiveInlining)]
    public static LanePair Exponent(LanePair a) =>
        new(Lane256.Exponent(a._low), Lane256.Exponent(a._high));

    [MethodImpl(AggressiveInlining)]
    public static LanePair Scale(LanePair a, LanePair e) =>
        new(Lane256.Scale(a._low, e._low), Lane256.Scale(a._high, e._high));
}

[method: MethodImpl(AggressiveInlining)]
internal readonly struct BitsPair(Bits256 low, Bits256 high) : IBitLane<BitsPair, LanePair>
{
    private readonly Bits256 _low = low;
    private readonly Bits256 _high = high;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator BitsPair(uint value) => new(value, value);

    [MethodImpl(AggressiveInlining)]
    public static BitsPair operator ^(BitsPair a, BitsPair b) =>
        new(a._low ^ b._low, a._high ^ b._high);

    [MethodImpl(AggressiveInlining)]
    public static BitsPair Sequence(uint first) =>
        new(Bits256.Sequence(first), Bits256.Sequence(first + 8));

    [MethodImpl(AggressiveInlining)]
    public static BitsPair MultiplyLow(BitsPair a, uint b) =>
        new(Bits256.MultiplyLow(a._low, b), Bits256.MultiplyLow(a._high, b));

    [MethodImpl(AggressiveInlining)]
    public static BitsPair MultiplyHigh(BitsPair a, uint b) =>
        new(Bits256.MultiplyHigh(a._low, b), Bits256.MultiplyHigh(a._high, b));

    [MethodImpl(AggressiveInlining)]
    public static LanePair Top23(BitsPair a) => new(Bits256.Top23(a._low), Bits256.Top23(a._high));
}
