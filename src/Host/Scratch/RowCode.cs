using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Scratch;

/// <summary>
/// A row of numbers as a power of ten and an int32 for each value: half the size of float64, and unlike
/// float32 exact for the nine leading digits of the row's largest value. A row that is exact in int16
/// at four decimals, as rounded betas are, can be narrowed to that.
/// </summary>
internal static class RowCode
{
    private const int Missing = int.MinValue;

    /// <summary>Where a row keeps its power of ten, and where its values start.</summary>
    private const int PowerSlot = 0;
    private const int FirstValue = 1;

    /// <summary>Right for values up to 1, so that betas need no search.</summary>
    private const int UsualPower = 9;

    /// <summary>The power of a row that int16 may hold.</summary>
    private const int ShortPower = 4;

    /// <summary>In place of the power, it says that the row has that one and fits.</summary>
    private const int ShortRow = int.MaxValue;

    /// <summary>The length of an encoded row.</summary>
    public static int StrideOf(int width) => FirstValue + width;

    /// <summary>Of the values that are not NaN, with which a comparison is false.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static (double Least, double Most) Range(ReadOnlySpan<double> values)
    {
        var lows = Vector256.Create(double.PositiveInfinity);
        var highs = -lows;
        ReadOnlySpan<Vector256<double>> fours = MemoryMarshal.Cast<double, Vector256<double>>(
            values
        );
        foreach (Vector256<double> four in fours)
        {
            var missing = Vector256.IsNaN(four);
            lows = Vector256.MinNative(
                lows,
                Vector256.ConditionalSelect(
                    missing,
                    Vector256.Create(double.PositiveInfinity),
                    four
                )
            );
            highs = Vector256.MaxNative(
                highs,
                Vector256.ConditionalSelect(
                    missing,
                    Vector256.Create(double.NegativeInfinity),
                    four
                )
            );
        }

        double least = Math.Min(Math.Min(lows[0], lows[1]), Math.Min(lows[2], lows[3]));
        double most = Math.Max(Math.Max(highs[0], highs[1]), Math.Max(highs[2], highs[3]));
        foreach (double value in values[(Vector256<double>.Count * fours.Length)..])
        {
            least = value < least ? value : least;
            most = value > most ? value : most;
        }

        return (least, most);
    }

    /// <param name="values">Finite or NaN.</param>
    /// <param name="largest">The greatest of their sizes, or anything up to 0 if there is none.</param>
    /// <param name="row">Gets them.</param>
    [MethodImpl(AggressiveOptimization)]
    public static void Encode(ReadOnlySpan<double> values, double largest, Span<int> row)
    {
        if (largest * Scale(ShortPower) <= short.MaxValue && HasFourDecimals(values))
        {
            Round(values, ShortPower, row);
            row[PowerSlot] = ShortRow;
            return;
        }

        int power = UsualPower;
        while (largest * Scale(power) > int.MaxValue - 1)
            power--;
        while (
            power + 1 < Numbers.PowersOfTen.Length && largest * Scale(power + 1) < int.MaxValue - 1
        )
            power++;
        Round(values, power, row);
    }

    public static bool IsShort(ReadOnlySpan<int> row) => row[PowerSlot] == ShortRow;

    /// <summary>Whether each value is what decoding gives for some whole number at that power.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static bool HasFourDecimals(ReadOnlySpan<double> values)
    {
        double scale = Scale(ShortPower);
        ReadOnlySpan<Vector256<double>> fours = MemoryMarshal.Cast<double, Vector256<double>>(
            values
        );
        foreach (Vector256<double> four in fours)
        {
            if (
                Vector256.GreaterThanAny(
                    Vector256.Abs((Vector256.Round(four * scale) / scale) - four),
                    Vector256<double>.Zero
                )
            )
                return false;
        }

        foreach (double value in values[(Vector256<double>.Count * fours.Length)..])
        {
            if (Math.Abs((Math.Round(value * scale) / scale) - value) > 0)
                return false;
        }

        return true;
    }

    /// <summary>Saturation turns the code for a missing value into int16's own least.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Narrow(ReadOnlySpan<int> encoded, Span<short> row)
    {
        ReadOnlySpan<int> wholes = encoded[FirstValue..];
        ReadOnlySpan<Vector128<int>> fours = MemoryMarshal.Cast<int, Vector128<int>>(wholes);
        Span<Vector128<short>> eights = MemoryMarshal.Cast<short, Vector128<short>>(row);
        for (int v = 0; v < eights.Length; v++)
            eights[v] = Vector128.NarrowWithSaturation(fours[2 * v], fours[(2 * v) + 1]);
        for (int i = Vector128<short>.Count * eights.Length; i < row.Length; i++)
            row[i] = (short)Math.Max(wholes[i], short.MinValue);
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Decode(ReadOnlySpan<short> row, Span<double> values)
    {
        double scale = Scale(ShortPower);
        ReadOnlySpan<Vector128<short>> eights = MemoryMarshal.Cast<short, Vector128<short>>(row);
        Span<Vector256<double>> decoded = MemoryMarshal.Cast<double, Vector256<double>>(values);
        for (int v = 0; v < eights.Length; v++)
        {
            decoded[2 * v] = DecodedShort(Vector128.WidenLower(eights[v]));
            decoded[(2 * v) + 1] = DecodedShort(Vector128.WidenUpper(eights[v]));
        }

        for (int i = Vector128<short>.Count * eights.Length; i < row.Length; i++)
            values[i] = row[i] == short.MinValue ? double.NaN : row[i] / scale;
    }

    /// <summary>
    /// Multiplies by 1e-4 and by what float64 loses of it. For every int16 that rounds as the
    /// division would, which takes three times as long.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector256<double> DecodedShort(Vector128<int> four)
    {
        const double Lost = -4.79217360238593e-21;
        Vector256<double> whole = Widened(four);
        return Vector256.FusedMultiplyAdd(whole, Vector256.Create(1e-4), whole * Lost)
            | Vector256.Equals(whole, Vector256.Create<double>(short.MinValue));
    }

    /// <summary>A mask of ones is itself a NaN.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector256<double> Decoded(Vector128<int> four, double scale)
    {
        Vector256<double> whole = Widened(four);
        return (whole / scale) | Vector256.Equals(whole, Vector256.Create<double>(Missing));
    }

    /// <summary>The portable route goes through int64, which AVX2 converts only in software.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector256<double> Widened(Vector128<int> four) =>
        Avx.IsSupported
            ? Avx.ConvertToVector256Double(four)
            : Vector256.ConvertToDouble(Vector256.WidenLower(four.ToVector256Unsafe()));

    [MethodImpl(AggressiveOptimization)]
    private static void Round(ReadOnlySpan<double> values, int power, Span<int> row)
    {
        row[PowerSlot] = power;
        double scale = Scale(power);
        ReadOnlySpan<Vector256<double>> fours = MemoryMarshal.Cast<double, Vector256<double>>(
            values
        );
        Span<Vector256<int>> eights = MemoryMarshal.Cast<int, Vector256<int>>(
            row.Slice(FirstValue, values.Length)
        );
        for (int v = 0; v < eights.Length; v++)
            eights[v] = Vector256.Narrow(
                Rounded(fours[2 * v], scale),
                Rounded(fours[(2 * v) + 1], scale)
            );
        for (int i = Vector256<int>.Count * eights.Length; i < values.Length; i++)
            row[FirstValue + i] = double.IsNaN(values[i])
                ? Missing
                : double.ConvertToIntegerNative<int>(Math.Round(values[i] * scale));
    }

    /// <summary>Adding 1.5 × 2⁵² rounds to a whole number, and leaves it in the low bits.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector256<long> Rounded(Vector256<double> values, double scale) =>
        Vector256.ConditionalSelect(
            Vector256.IsNaN(values).AsInt64(),
            Vector256.Create<long>(Missing),
            ((values * scale) + Vector256.Create<double>(3L << 51)).AsInt64()
        );

    private static double Scale(int power) =>
        power >= 0 ? Numbers.PowersOfTen[power] : Math.Pow(10, power);

    [MethodImpl(AggressiveOptimization)]
    public static void Decode(ReadOnlySpan<int> row, Span<double> values)
    {
        double scale = Scale(row[PowerSlot] == ShortRow ? ShortPower : row[PowerSlot]);
        ReadOnlySpan<int> wholes = row[FirstValue..];
        ReadOnlySpan<Vector128<int>> fours = MemoryMarshal.Cast<int, Vector128<int>>(wholes);
        Span<Vector256<double>> decoded = MemoryMarshal.Cast<double, Vector256<double>>(values)[
            ..fours.Length
        ];
        for (int v = 0; v < fours.Length; v++)
            decoded[v] = Decoded(fours[v], scale);
        for (int i = Vector256<double>.Count * fours.Length; i < wholes.Length; i++)
            values[i] = wholes[i] == Missing ? double.NaN : wholes[i] / scale;
    }
}
