using System.Globalization;
using System.Text;
using CsCheck;
using GpuSelective.Host.Scratch;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Tests.Tables;

/// <summary>Splitting, parsing and encoding by vectors, each against the plain way.</summary>
internal sealed class VectorReadingTests : ToolFixture
{
    private static readonly Gen<string> s_decimals = Gen.Select(
        Seeded.Among("", "", "-"),
        Gen.String[Gen.Char["0123456789"], 0, 3],
        Seeded.Among(".", ".", ".", ""),
        Gen.String[Gen.Char["01234567890009"], 0, 18],
        (sign, whole, point, decimals) => sign + whole + point + decimals
    );

    /// <summary>With the neighbours of the digits, the marks and the sign in the code table.</summary>
    private static readonly Gen<string> s_cells = Gen.OneOf(
        s_decimals,
        s_decimals,
        Gen.String[Gen.Char["0011223399..,--/:+ eNA°"], 0, 26]
    );

    [TestCase('.')]
    [TestCase(',')]
    public void FourCellsAtOnceGetThePlainParsersBitsOrAreLeftToIt(char point)
    {
        int parsed = 0;
        s_cells
            .Array[4]
            .ForAll(30_000, four =>
            {
                Cells cells = Split(string.Join('\t', four).Replace('.', point), '\t');
                int[] order = four[0].Length % 2 == 0 ? [0, 1, 2, 3] : [3, 0, 2, 1];
                var values = new double[4];
                uint others = cells.ParsePlain(order, (byte)point, values).Others;
                foreach ((int lane, int cell) in order.Index())
                {
                    bool plain = Numbers.TryParsePlain(
                        cells[cell],
                        (byte)point,
                        out double expected
                    );
                    if ((others >> lane & 1) == 1)
                    {
                        // Whatever is plain and has its point early must not need the slow path.
                        bool early =
                            cells[cell].Length <= 8
                            || cells[cell].IndexOf((byte)point) is >= 0 and < 8;
                        if (plain && early && !double.IsNaN(expected))
                            Assert.Fail($"'{four[cell]}' was passed over");
                        continue;
                    }

                    parsed++;
                    if (
                        !plain
                        || BitConverter.DoubleToInt64Bits(values[lane])
                            != BitConverter.DoubleToInt64Bits(expected)
                    )
                        Assert.Fail($"'{four[cell]}' gave {values[lane]:R}");
                }
            });
        Assert.That(parsed, Is.GreaterThan(50_000));
    }

    [TestCase('\t')]
    [TestCase(',')]
    [TestCase(' ')]
    public void RowsOfAnyWidthSplitAsStringsDo(char delimiter) =>
        Gen.String[Gen.Char["ab1.\t\t,,  "], 0, 400]
            .ForAll(3000, line =>
            {
                Cells cells = Split(line, delimiter);
                string[] found =
                [
                    .. Enumerable
                        .Range(0, cells.Count)
                        .Select(i => Encoding.UTF8.GetString(cells[i])),
                ];
                string[] expected =
                    delimiter == ' '
                        ? line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)
                        : line.Split(delimiter);
                Assert.That(found.SequenceEqual(expected));
            });

    [Test]
    public void ARowOfAnyWidthIsEncodedAsEachValueAloneWouldBe() =>
        Gen.Select(
                Gen.OneOf(
                    Gen.Double[-1, 1],
                    Gen.Int[-99, 99].Select(half => (half + 0.5) / 1e9),
                    Seeded.Among(double.NaN, 0, 1, -2.147483646)
                ).Array[1, 40],
                Seeded.Among(1, 1, 1e-7, 100, 1e12)
            )
            .ForAll(3000, pair =>
            {
                double[] values = Array.ConvertAll(pair.Item1, value => value * pair.Item2);
                double[] present = Array.FindAll(values, double.IsFinite);
                (double least, double most) = RowCode.Range(values);
                Assert.That(least, Is.EqualTo(present.Append(double.PositiveInfinity).Min()));
                Assert.That(most, Is.EqualTo(present.Append(double.NegativeInfinity).Max()));

                var row = new int[RowCode.StrideOf(values.Length)];
                RowCode.Encode(values, Math.Max(most, -least), row);
                if (RowCode.IsShort(row))
                    return;
                double scale = row[0] >= 0 ? Numbers.PowersOfTen[row[0]] : Math.Pow(10, row[0]);
                Assert.That(
                    row.Skip(1)
                        .SequenceEqual(
                            values.Select(value =>
                                double.IsNaN(value) ? int.MinValue : (int)Math.Round(value * scale)
                            )
                        )
                );
            });

    [Test]
    public void EveryShortCodeDecodesAsADivisionWould()
    {
        short[] codes = [.. Enumerable.Range(short.MinValue, 1 << 16).Select(code => (short)code)];
        var values = new double[codes.Length];
        RowCode.Decode(codes, values);
        Assert.That(values[0], Is.NaN);
        Assert.That(values.Skip(1).SequenceEqual(codes.Skip(1).Select(code => code / 1e4)));
    }

    [Test]
    public void ACellOfDigitsIsItsNumberAndAnyOtherIsNot() =>
        Gen.OneOf(
                Gen.String[Gen.Char["0123456789"], 0, 14],
                Gen.String[Gen.Char["00112233445566778899/:.-°"], 0, 14]
            )
            .ForAll(20_000, cell =>
            {
                bool plain = cell.Length is > 0 and <= 12 && cell.All(char.IsAsciiDigit);
                long expected = plain ? long.Parse(cell, CultureInfo.InvariantCulture) : -1;
                Assert.That(Split($"9\t{cell}", '\t').Digits(1) == expected);
            });

    /// <summary>Rows of four decimals, then one that int16 cannot hold, and then more, past the budget.</summary>
    [Test]
    public void ShortRowsAndTheOthersComeBackExactly(
        [Values(3, 8, 37)] int width,
        [Values(0.12345, 3.2768, -3.2768, 150_000.0001)] double unfit
    )
    {
        const int Count = 300;
        double[] Row(int row) =>
            [
                .. Enumerable
                    .Range(0, width)
                    .Select(i =>
                        (row, (row + i) % 7) switch
                        {
                            (100, _) when i == width - 1 => unfit,
                            (_, 0) => double.NaN,
                            (_, 1) => row % 2 == 0 ? 3.2767 : -3.2767,
                            _ => Math.Round(Math.Sin((row * width) + i), 4),
                        }
                    ),
            ];
        using var store = new RowStore(width, memoryBudget: 600 * width);
        var encoded = new int[store.Stride];
        for (int row = 0; row < Count; row++)
        {
            (double least, double most) = RowCode.Range(Row(row));
            RowCode.Encode(Row(row), Math.Max(most, -least), encoded);
            Assert.That(RowCode.IsShort(encoded), Is.EqualTo(row != 100));
            store.Append(encoded);
        }

        var read = new double[width];
        for (int row = 0; row < Count; row++)
        {
            store.Prefetch(row);
            store.Read(row, read);
            Assert.That(read, Is.EqualTo(Row(row)));
        }
    }

    /// <summary>Cells with an exponent take the runtime's parser, one at a time.</summary>
    [TestCase("DOTNET_EnableAVX512")]
    [TestCase("DOTNET_EnableAVX2")]
    [TestCase("DOTNET_EnableHWIntrinsic")]
    public void DecimalsOfEveryLengthAreReadAlikeAtEveryVectorWidth(string feature)
    {
        const int Samples = 14;
        string[] names = [.. Enumerable.Range(0, Samples).Select(i => $"s{i}")];
        string sheet = Save(
            "sheet.tsv",
            Join([
                ["sample", "group"],
                .. names.Select((name, i) => new[] { name, i % 2 == 0 ? "case" : "control" }),
            ])
        );
        string[] Job(string exponent)
        {
            string Cell(int site, int i) =>
                (site + i) % 23 == 0
                    ? "NA"
                    : (3 * Math.Sin((site * Samples) + (i * i))).ToString(
                        $"F{((site * 5) + i) % 18}",
                        CultureInfo.InvariantCulture
                    ) + exponent;
            IEnumerable<string[]> rows = Enumerable
                .Range(1, 60)
                .Select(site =>
                    (string[])["1", $"{site}", .. names.Select((_, i) => Cell(site, i))]
                );
            string matrix = Save(
                $"m{exponent}.tsv",
                Join([
                    ["chrom", "pos", .. names],
                    .. rows,
                ])
            );
            return ["regions", matrix, "--samples", sheet, "--table", "sites"];
        }

        Assert.That(
            Execute(Executable, Job(""), null, (feature, "0")).Succeeded().Output,
            Is.EqualTo(Run(Job("e0")).Succeeded().Output)
        );
    }

    /// <summary>Digits follow the row, which a load may reach and must not use.</summary>
    private static Cells Split(string line, char delimiter)
    {
        byte[] row = Encoding.UTF8.GetBytes(line + '\n');
        var cells = new Cells((byte)delimiter);
        byte[] bytes = [.. row, .. Enumerable.Repeat((byte)'7', Host.Tables.Cells.Margin)];
        Assert.That(cells.Split(bytes, 0, row.Length) == row.Length);
        return cells;
    }
}
