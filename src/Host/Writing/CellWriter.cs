using System.Buffers;
using System.Buffers.Binary;
using System.Buffers.Text;
using System.Globalization;
using System.Numerics;
using System.Text;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Writing;

/// <summary>
/// Where text is going, which decides how it is kept from being taken for something else.
/// </summary>
internal enum Destination
{
    File,
    Html,
    Terminal,
}

/// <summary>Formats cells into a growing buffer.</summary>
internal sealed class CellWriter(Destination destination) : IDisposable
{
    /// <summary>As many as fit in the bytes of a ulong.</summary>
    private const int MostDigits = 8;

    // The most bytes that a long takes, and a number of eight digits before its exponent.
    private const int WholeBytes = 20;
    private const int NumberBytes = 24;

    // Between these, scaling to whole digits neither overflows nor underflows.
    private const double LeastScaled = 1e-290;
    private const double MostScaled = 1e290;

    // The exponents outside which C's %g turns scientific.
    private const int LeastPlainExponent = -4;
    private const int UsualDigits = 6;

    /// <summary>By byte. SearchValues cannot be precompiled, and cells are too short to gain by it.</summary>
    private static readonly bool[] s_harmless =
    [
        .. Enumerable
            .Range(0, 256)
            .Select(code => code is >= ' ' and <= '~' && !"\"&<>\\`".Contains((char)code)),
    ];

    private readonly int _digits = DigitsFor(destination);
    private readonly uint _padding = (uint)Numbers.PowersOfTen[MostDigits - DigitsFor(destination)];
    private byte[] _bytes = ArrayPool<byte>.Shared.Rent(1 << 12);
    private int _length;

    public ReadOnlySpan<byte> Written => _bytes.AsSpan(0, _length);

    [MethodImpl(AggressiveInlining)]
    public void Raw(byte mark) => Reserve(1)[0] = mark;

    [MethodImpl(AggressiveInlining)]
    public void Raw(ReadOnlySpan<byte> bytes) => bytes.CopyTo(Reserve(bytes.Length));

    public void Whole(long? value)
    {
        if (value is not { } number)
        {
            Raw("NA"u8);
            return;
        }

        Utf8Formatter.TryFormat(number, Reserve(WholeBytes), out int written);
        _length -= WholeBytes - written;
    }

    /// <summary>As C's %g, and many times as fast as the runtime's exact formatting.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Number(double value)
    {
        double size = Math.Abs(value);
        if (size is not (>= LeastScaled and <= MostScaled))
        {
            Raw(Extreme(value));
            return;
        }

        // 78913 / 2^18 is log10(2); the exponent found is right or one too small.
        int exponent = (Math.ILogB(size) * 78913) >> 18;
        long digits = Scale(size, _digits - 1 - exponent);
        while (digits >= (long)Numbers.PowersOfTen[_digits])
            digits = Scale(size, _digits - 1 - ++exponent);

        bool scientific =
            exponent < LeastPlainExponent || exponent >= Math.Max(_digits, UsualDigits);
        Digits(value < 0, digits, beforePoint: scientific ? 1 : exponent + 1);
        if (!scientific)
            return;
        Raw(exponent < 0 ? "e-"u8 : "e+"u8);
        (uint tens, uint ones) = Math.DivRem((uint)Math.Abs(exponent), 10);
        if (tens >= 10)
            Raw((byte)('0' + (tens / 10)));
        Raw((byte)('0' + (tens % 10)));
        Raw((byte)('0' + ones));
    }

    [MethodImpl(AggressiveOptimization)]
    public void Text(string? text)
    {
        if (text is null)
        {
            Raw("NA"u8);
            return;
        }

        Span<byte> space = Reserve(text.Length);
        if (Ascii.FromUtf16(text, space, out _) != OperationStatus.Done || !IsHarmless(space))
        {
            _length -= text.Length;
            Escape(text);
        }
    }

    /// <summary>Text in UTF-8.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Text(ReadOnlySpan<byte> text)
    {
        if (IsHarmless(text))
            Raw(text);
        else
            Escape(Encoding.UTF8.GetString(text));
    }

    public void Dispose() => ArrayPool<byte>.Shared.Return(_bytes);

    private static int DigitsFor(Destination destination) =>
        destination switch
        {
            Destination.File => MostDigits,
            Destination.Html => 4,
            _ => 3,
        };

    [MethodImpl(AggressiveOptimization)]
    private static bool IsHarmless(ReadOnlySpan<byte> text)
    {
        bool[] harmless = s_harmless;
        foreach (byte letter in text)
        {
            if (!harmless[letter])
                return false;
        }

        return text is not [(byte)'=' or (byte)'+' or (byte)'-' or (byte)'@', ..];
    }

    [MethodImpl(AggressiveInlining)]
    private static long Scale(double size, int power)
    {
        bool exact = (uint)power < Numbers.PowersOfTen.Length;
        return (long)((size * (exact ? Numbers.PowersOfTen[power] : Math.Pow(10, power))) + 0.5);
    }

    [MethodImpl(AggressiveInlining)]
    private ReadOnlySpan<byte> Extreme(double value) =>
        value switch
        {
            double.NaN => "NA"u8,
            0 => "0"u8,
            double.PositiveInfinity => "Inf"u8,
            double.NegativeInfinity => "-Inf"u8,
            _ => Exactly(value),
        };

    private byte[] Exactly(double value) =>
        Encoding.ASCII.GetBytes(value.ToString($"g{_digits}", CultureInfo.InvariantCulture));

    /// <summary>
    /// The eight digits of a number, one in each byte, with the leading one lowest. Each step
    /// halves every group at once, dividing by a multiplication that is exact in its range.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static ulong Spread(uint number)
    {
        ulong fours = (number / 10_000) | ((ulong)(number % 10_000) << 32);

        // 10486 / 2^20 is a hundredth, and 103 / 2^10 a tenth.
        ulong hundreds = ((fours * 10486) >> 20) & 0x0000007F_0000007F;
        ulong pairs = hundreds | ((fours - (100 * hundreds)) << 16);
        ulong tens = ((pairs * 103) >> 10) & 0x000F_000F_000F_000F;
        return tens | ((pairs - (10 * tens)) << 8);
    }

    /// <summary>
    /// Writes the digits about a decimal point, without zeros at the end of the decimals.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private void Digits(bool negative, long digits, int beforePoint)
    {
        const int ByteBits = 8;
        const ulong Zeros = 0x30303030_30303030;
        ulong spread = Spread((uint)digits * _padding);
        int count = MostDigits - (BitOperations.LeadingZeroCount(spread) / ByteBits);
        ulong text = spread | Zeros;

        Span<byte> space = Reserve(NumberBytes);
        space[0] = (byte)'-';
        int at = negative ? 1 : 0;
        if (beforePoint <= 0)
        {
            "0.000"u8.CopyTo(space[at..]);
            at += "0.".Length - beforePoint;
        }

        BinaryPrimitives.WriteUInt64LittleEndian(space[at..], text);
        if (beforePoint > 0 && count > beforePoint)
        {
            space[at + beforePoint] = (byte)'.';
            at++;
            BinaryPrimitives.WriteUInt64LittleEndian(
                space[(at + beforePoint)..],
                text >> (ByteBits * beforePoint)
            );
        }

        _length -= NumberBytes - (at + Math.Max(count, beforePoint));
    }

    /// <summary>
    /// In a file, an apostrophe keeps a spreadsheet from running the text as a formula.
    /// </summary>
    private void Escape(string text)
    {
        text = string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));
        if (destination == Destination.Html)
            text = text.Replace("&", "&amp;", StringComparison.Ordinal)
                .Replace("<", "&lt;", StringComparison.Ordinal);
        bool formula =
            text.TrimStart() is ['=' or '+' or '-' or '@', _, ..] && !Numbers.IsNumber(text);
        if (destination == Destination.File && formula)
            text = "'" + text;
        if (destination == Destination.File && text.Contains('"', StringComparison.Ordinal))
            text = $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        Raw(Encoding.UTF8.GetBytes(text));
    }

    [MethodImpl(AggressiveInlining)]
    private Span<byte> Reserve(int count)
    {
        if (_length + count > _bytes.Length)
            Grow(count);
        _length += count;
        return _bytes.AsSpan(_length - count, count);
    }

    private void Grow(int count)
    {
        byte[] larger = ArrayPool<byte>.Shared.Rent(4 * (_length + count));
        Written.CopyTo(larger);
        ArrayPool<byte>.Shared.Return(_bytes);
        _bytes = larger;
    }
}
