using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GpuSelective.Host.Text;

/// <summary>
/// Parses four decimals at once, eight letters of each at a time. A value is its digits as a whole
/// number over a power of ten. Both are exact, so it is the one that
/// <see cref="Numbers.TryParsePlain"/> gives.
/// </summary>
internal static class PlainNumbers
{
    public const int Count = 4;

    /// <summary>The bytes that must be readable from a cell's start, however short it is.</summary>
    public const int Reach = 3 * Word;

    private const int Word = sizeof(ulong);

    /// <summary>A point and 18 digits.</summary>
    private const int MostLetters = 19;

    /// <summary>Of a whole number. No genome is longer.</summary>
    private const int MostDigits = 12;

    private const ulong Zeros = 0x3030303030303030;

    /// <summary>A whole number below it, put in its low bits, is added to it.</summary>
    private const double TwoTo52 = 1L << 52;

    /// <param name="text">The text, with <see cref="Reach"/> bytes from each start.</param>
    /// <param name="starts">Where the first cell starts, with the others' starts after it.</param>
    /// <param name="ends">The same for their ends.</param>
    /// <param name="point">The decimal mark.</param>
    /// <param name="values">Meaningless for the cells that were not parsed.</param>
    /// <returns>A bit for each cell that was not.</returns>
    [MethodImpl(AggressiveInlining)]
    public static uint Parse(
        byte[] text,
        ref int starts,
        ref int ends,
        byte point,
        out Vector256<double> values
    )
    {
        Vector256<long> left = Vector256.WidenLower(
            (Vector128.LoadUnsafe(ref ends) - Vector128.LoadUnsafe(ref starts)).ToVector256Unsafe()
        );
        Vector256<ulong> word = Load(text, ref starts, 0);

        // A minus sign stays in place as a leading zero.
        var negative = Vector256.Equals(
            word & Vector256.Create(0xFFUL),
            Vector256.Create<ulong>('-' ^ '0')
        );
        word = Aligned(Vector256.AndNot(word, negative >>> 56), left);

        // The letters before the point move up into its place. A second point stays, and is no digit.
        var points = Vector256
            .Equals(word.AsByte(), Vector256.Create((byte)(point ^ '0')))
            .AsUInt64();
        Vector256<ulong> one = points & (Vector256<ulong>.Zero - points);
        Vector256<ulong> whole = Vector256.Equals(one, Vector256<ulong>.Zero);
        Vector256<ulong> before = Vector256.AndNot(one - Vector256<ulong>.One, whole);
        word = ((word & before) << 8) | Vector256.AndNot(word, before | ((one << 8) - one));

        Vector256<ulong> wrong = NotDigits(word);
        Vector256<double> digits = Value(word);
        Vector256<double> divisor = Value(one | (whole & Vector256.Create(1UL << 56)));
        Vector256<long> least = Vector256.Create(2L) + whole.AsInt64() - negative.AsInt64();
        wrong |= Vector256.GreaterThan(least, left).AsUInt64();
        if (Vector256.GreaterThanAny(left, Vector256.Create<long>(Word)))
        {
            // Only decimals may follow the first word.
            wrong |= whole & Vector256.GreaterThan(left, Vector256.Create<long>(Word)).AsUInt64();
            wrong |= Vector256
                .GreaterThan(left + negative.AsInt64(), Vector256.Create<long>(MostLetters))
                .AsUInt64();
            for (int offset = Word; offset <= 2 * Word; offset += Word)
            {
                left -= Vector256.Create<long>(Word);
                if (!Vector256.GreaterThanAny(left, Vector256<long>.Zero))
                    break;
                word = Aligned(Load(text, ref starts, offset), left);
                wrong |= NotDigits(word);
                Vector256<double> scale = PowerOfTen(left);
                digits = (digits * scale) + Value(word);
                divisor *= scale;
            }

            wrong |= Vector256.GreaterThanOrEqual(digits, Vector256.Create(2 * TwoTo52)).AsUInt64();
        }

        // Adding zero makes "-0" plain zero.
        values = ((digits / divisor) ^ (negative << 63).AsDouble()) + Vector256<double>.Zero;
        return Vector256.Equals(wrong, Vector256<ulong>.Zero).ExtractMostSignificantBits() ^ 0b1111;
    }

    /// <summary>One cell of 1 to 12 digits and nothing else, or -1.</summary>
    /// <param name="text">The text, with <see cref="Reach"/> bytes from the start.</param>
    /// <param name="start">Where the cell starts.</param>
    /// <param name="length">Its letters.</param>
    [MethodImpl(AggressiveInlining)]
    public static long Digits(byte[] text, int start, int length)
    {
        ref byte origin = ref MemoryMarshal.GetArrayDataReference(text);
        if ((uint)(length - 1) < Word)
            return Digits(Read(ref origin, start), length);
        if ((uint)(length - 1) >= MostDigits)
            return -1;
        long high = Digits(Read(ref origin, start), length - Word);
        long low = Digits(Read(ref origin, start + length - Word), Word);
        return (high | low) < 0 ? -1 : (100_000_000 * high) + low;
    }

    /// <summary>As <see cref="Value"/>, for the first letters of one word.</summary>
    [MethodImpl(AggressiveInlining)]
    private static long Digits(ulong word, int letters)
    {
        word = (word ^ Zeros) << (8 * (Word - letters));

        // Adding 0x76 carries a byte above 9 into its top bit.
        if ((((word + 0x7676767676767676) | word) & 0x8080808080808080) != 0)
            return -1;
        word = ((word * ((10 << 8) + 1)) >> 8) & 0x00FF00FF00FF00FF;
        word = ((word * ((100 << 16) + 1)) >> 16) & 0x0000FFFF0000FFFF;
        return (long)((word * ((10_000UL << 32) + 1)) >> 32);
    }

    /// <summary>Eight letters of each cell, the first in the lowest byte, with digits as their values.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector256<ulong> Load(byte[] text, ref int starts, int offset)
    {
        ref byte origin = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(text), offset);
        return Vector256.Create(
                Read(ref origin, starts),
                Read(ref origin, Unsafe.Add(ref starts, 1)),
                Read(ref origin, Unsafe.Add(ref starts, 2)),
                Read(ref origin, Unsafe.Add(ref starts, 3))
            ) ^ Vector256.Create(Zeros);
    }

    [MethodImpl(AggressiveInlining)]
    private static ulong Read(ref byte origin, int at)
    {
        ulong word = Unsafe.ReadUnaligned<ulong>(ref Unsafe.Add(ref origin, (uint)at));
        return BitConverter.IsLittleEndian ? word : BinaryPrimitives.ReverseEndianness(word);
    }

    /// <summary>Drops the bytes past the letters that are left, which move up behind leading zeros.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector256<ulong> Aligned(Vector256<ulong> word, Vector256<long> left)
    {
        Vector256<ulong> spare = (Vector256.Create<long>(Word) - Letters(left)).AsUInt64();
        if (Avx2.IsSupported)
            return Avx2.ShiftLeftLogicalVariable(word, spare << 3);

        for (int bytes = 1; bytes < Word; bytes *= 2)
            word = Vector256.ConditionalSelect(Has(spare, bytes), word << (8 * bytes), word);
        return Vector256.AndNot(word, Has(spare, Word));
    }

    /// <summary>Ten to the number of letters in the next word.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector256<double> PowerOfTen(Vector256<long> left)
    {
        Vector256<ulong> count = Letters(left).AsUInt64();
        return Factor(count, 1, 1e1)
            * Factor(count, 2, 1e2)
            * Factor(count, 4, 1e4)
            * Factor(count, 8, 1e8);
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector256<double> Factor(Vector256<ulong> count, int bit, double factor) =>
        Vector256.ConditionalSelect(
            Has(count, bit).AsDouble(),
            Vector256.Create(factor),
            Vector256<double>.One
        );

    [MethodImpl(AggressiveInlining)]
    private static Vector256<ulong> Has(Vector256<ulong> count, int bit) =>
        Vector256.Equals(count & Vector256.Create((ulong)bit), Vector256.Create((ulong)bit));

    /// <summary>From 0 to 8. Lengths fit in 32 bits, so the upper halves are 0 or -1, and end as 0.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector256<long> Letters(Vector256<long> left) =>
        Vector256
            .Min(Vector256.Max(left.AsInt32(), Vector256<int>.Zero), Vector256.Create(Word))
            .AsInt64();

    [MethodImpl(AggressiveInlining)]
    private static Vector256<ulong> NotDigits(Vector256<ulong> word) =>
        (
            Vector256.Max(word.AsByte(), Vector256.Create<byte>(9)) ^ Vector256.Create<byte>(9)
        ).AsUInt64();

    /// <summary>Eight digits as a number: pairs first, then fours, then both.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector256<double> Value(Vector256<ulong> word)
    {
        if (Avx2.IsSupported)
        {
            Vector256<short> twos = Avx2.MultiplyAddAdjacent(
                word.AsByte(),
                Vector256.Create<short>((1 << 8) + 10).AsSByte()
            );
            Vector256<int> halves = Avx2.MultiplyAddAdjacent(
                twos,
                Vector256.Create((1 << 16) + 100).AsInt16()
            );
            return Exactly(
                Avx2.Multiply(halves.AsUInt32(), Vector256.Create(10_000u))
                    + (halves.AsUInt64() >>> 32)
            );
        }

        // A product with 10 × 256 + 1 leaves ten times the low byte plus the high one in the high byte.
        Vector256<ushort> pairs = (word.AsUInt16() * Vector256.Create<ushort>((10 << 8) + 1)) >>> 8;
        Vector256<uint> fours = (pairs.AsUInt32() * Vector256.Create<uint>((100 << 16) + 1)) >>> 16;
        return Exactly(
            (fours * Vector256.Create(10_000UL).AsUInt32()).AsUInt64() + (fours.AsUInt64() >>> 32)
        );
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector256<double> Exactly(Vector256<ulong> whole) =>
        (whole.AsDouble() | Vector256.Create(TwoTo52)) - Vector256.Create(TwoTo52);
}
