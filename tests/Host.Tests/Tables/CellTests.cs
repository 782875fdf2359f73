using System.Globalization;
using System.Text;
using CsCheck;
using GpuSelective.Host.Scratch;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;

namespace GpuSelective.Host.Tests.Tables;

internal sealed class CellTests
{
    private static readonly Gen<double> s_numbers = Gen.OneOf(
        Gen.Select(Gen.Double[-10, 10], Gen.Int[-305, 305], (digits, power) =>
            digits * Math.Pow(10, power)
        ),
        Gen.Select(
            Seeded.Among(1, -1, 0.999999996, 9.99999994, 1.5, 1.00000001),
            Gen.Int[-12, 12],
            (digits, power) => digits * Math.Pow(10, power)
        )
    );

    [Test]
    public void WrittenNumbersKeepEightDigits() =>
        s_numbers.Holds(50_000, value =>
            Math.Abs(
                double.Parse(
                    Written(Destination.File, cells => cells.Number(value)),
                    CultureInfo.InvariantCulture
                ) - value
            )
            <= 5.0001e-8 * Math.Abs(value)
        );

    [Test]
    public void EveryGroupOfFourDigitsIsWrittenRight()
    {
        IEnumerable<long> numbers = Enumerable.Range(0, 10_000).Select(group => group * 10_001L);
        Assert.That(
            numbers.Where(number =>
                Written(Destination.File, cells => cells.Number(number)) != $"{number}"
            ),
            Is.Empty
        );
        Assert.That(
            Written(Destination.Terminal, cells => cells.Number(-123456)),
            Is.EqualTo("-123000")
        );
        Assert.That(
            Written(Destination.Html, cells => cells.Number(0.00123456)),
            Is.EqualTo("0.001235")
        );
    }

    [TestCase(0.25, "0.25")]
    [TestCase(-1200, "-1200")]
    [TestCase(0.00012, "0.00012")]
    [TestCase(1.5e-5, "1.5e-05")]
    [TestCase(123456789, "1.2345679e+08")]
    [TestCase(-0.0, "0")]
    [TestCase(double.NaN, "NA")]
    [TestCase(double.NegativeInfinity, "-Inf")]
    public void NumbersLookAsInC(double value, string text) =>
        Assert.That(Written(Destination.File, cells => cells.Number(value)), Is.EqualTo(text));

    [Test]
    public void PlainDecimalsParseExactlyAsTheRuntimeDoes() =>
        Gen.Select(Gen.Double[-1e6, 1e6], Gen.Int[0, 9])
            .Holds(50_000, input =>
            {
                string text = input.Item1.ToString($"F{input.Item2}", CultureInfo.InvariantCulture);
                return Numbers.TryParsePlain(
                        Encoding.ASCII.GetBytes(text),
                        (byte)'.',
                        out double value
                    )
                    && value == double.Parse(text, CultureInfo.InvariantCulture);
            });

    [Test]
    public void QuotedCellsComeBackWhole() =>
        Gen.Select(Gen.String[Gen.Char["ab,\"\t;é"], 0, 40].Array[1, 80], Gen.Bool)
            .Holds(3000, input =>
            {
                IEnumerable<string> quoted = input.Item1.Select(cell =>
                    input.Item2 || cell.AsSpan().ContainsAny(",\"")
                        ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
                        : cell
                );
                return Cells
                    .Of(string.Join(',', quoted), (byte)',')
                    .SequenceEqual(input.Item1.Select(cell => cell.Trim()));
            });

    [TestCase("=1+1", "'=1+1")]
    [TestCase("@SUM(A1)", "'@SUM(A1)")]
    [TestCase("-2+cmd|x", "'-2+cmd|x")]
    [TestCase("-12", "-12")]
    [TestCase("a\tb\"c", "\"a b\"\"c\"")]
    public void TextStaysTextInASpreadsheet(string text, string expected) =>
        Assert.That(Written(Destination.File, cells => cells.Text(text)), Is.EqualTo(expected));

    [Test]
    public void RowsSurviveTheTemporaryFile()
    {
        const int Width = 1000,
            Count = 700;
        static double Value(int row, int column) =>
            column == row
                ? double.NaN
                : Math.Round(
                    Math.Sin(row + (7.0 * column)) * (row % 3 == 0 ? 1 : 15),
                    row % 3 == 0 ? 9 : 7
                );
        using var rows = new RowStore(Width, memoryBudget: 1 << 20);
        using var columns = new ColumnStore(Width * 4);
        var encoded = new int[Count * rows.Stride];
        for (int row = 0; row < Count; row++)
        {
            RowCode.Encode(
                [.. Enumerable.Range(0, Width).Select(column => Value(row, column))],
                largest: row % 3 == 0 ? 1 : 15,
                encoded.AsSpan(row * rows.Stride, rows.Stride)
            );
            columns.Append([
                .. Enumerable.Range(0, Width * 4).Select(column => Value(row, column)),
            ]);
        }

        foreach (int[] part in encoded.Chunk(37 * rows.Stride))
            rows.Append(part);
        var read = new double[Width];
        for (int row = 0; row < Count; row++)
        {
            rows.Read(row, read);
            Assert.That(
                read.SequenceEqual(Enumerable.Range(0, Width).Select(column => Value(row, column))),
                $"row {row}"
            );
        }

        Assert.That(
            columns.Column(600),
            Is.EqualTo(Enumerable.Range(0, Count).Select(row => Value(row, 600)))
        );
    }

    private static string Written(Destination destination, Action<CellWriter> write)
    {
        using var cells = new CellWriter(destination);
        write(cells);
        return Encoding.UTF8.GetString(cells.Written);
    }
}
