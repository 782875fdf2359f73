using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using CsCheck;
using GpuSelective.Host.Service;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Tests.Formats;
using GpuSelective.Stats;

namespace GpuSelective.Host.Tests.Tables;

/// <summary>Whatever is cut or damaged is refused, or else gives what it held.</summary>
internal sealed class DamageTests : FormatFixture
{
    private static readonly string[] s_texts =
    [
        .. Enumerable
            .Range(1, 3)
            .Select(part =>
                string.Concat(Enumerable.Range(0, 40).Select(i => $"{part}\t{i * i}\n"))
            ),
    ];

    /// <summary>Joined members. A cut just between two leaves a sound file, except in bgzip.</summary>
    [Test]
    public void NoCompressedFileIsReadAsWholeWithOtherContent(
        [Values("gzip", "bgzip", "bz2", "xz", "xz-crc32", "xz-sha256", "zst")] string kind
    )
    {
        byte[][] members = kind switch
        {
            "gzip" => Array.ConvertAll(s_texts, Gzip),
            "bgzip" =>
            [
                [.. s_texts.SelectMany(Bgzip), .. Bgzip("")],
            ],
            _ => [.. Enumerable.Repeat(File.ReadAllBytes(Case($"compressed/member.{kind}")), 3)],
        };
        byte[] whole = [.. members.SelectMany(member => member)];
        string compression = Decompression.KindOf(whole)!;
        string Read(byte[] bytes)
        {
            using var text = new StreamReader(
                new Decompression(new MemoryStream(bytes), "file", compression)
            );
            return text.ReadToEnd();
        }

        Assert.That(Read(whole), Has.Length.EqualTo(s_texts.Sum(text => text.Length)));
        if (kind is not ("bgzip" or "zst"))
            Assert.That(
                Read([.. whole, .. new byte[20_000]]),
                Is.EqualTo(Read(whole)),
                "zeros may pad it"
            );
        Check(
            whole,
            Read,
            [.. members.Select((_, i) => members[..i].Sum(member => member.Length))]
        );
    }

    [Test]
    public void NorIsAnArchive([Values("a.zip", "stored.zip", "a.tar", "a.tar.gz")] string name)
    {
        using var packed = new MemoryStream();
        if (name.EndsWith(".zip", StringComparison.Ordinal))
        {
            using var zip = new ZipArchive(packed, ZipArchiveMode.Create, leaveOpen: true);
            var level = name == "a.zip" ? CompressionLevel.Optimal : CompressionLevel.NoCompression;
            foreach ((int number, string text) in s_texts.Index())
            {
                using Stream entry = zip.CreateEntry($"s{number}", level).Open();
                entry.Write(Encoding.ASCII.GetBytes(text));
            }
        }
        else
        {
            // tar has a checksum for its headers only, so the files bring their own.
            using Stream stream =
                name == "a.tar" ? packed : new GZipStream(packed, CompressionLevel.Optimal);
            using var tar = new TarWriter(stream);
            foreach ((int number, string text) in s_texts.Index())
                tar.WriteEntry(
                    new UstarTarEntry(TarEntryType.RegularFile, $"s{number}")
                    {
                        DataStream = new MemoryStream(
                            name == "a.tar" ? Gzip(text) : Encoding.ASCII.GetBytes(text)
                        ),
                        ModificationTime = DateTimeOffset.UnixEpoch,
                    }
                );
        }

        string Read(byte[] bytes)
        {
            var all = new StringBuilder();
            new Archive(name, 1 << 20, default).Read(Save(name, bytes), (path, content) =>
            {
                using var text = new StreamReader(
                    name == "a.tar" && content is not null
                        ? new Decompression(content, path, "gzip")
                        : content ?? Stream.Null,
                    leaveOpen: true
                );
                all.Append(path).Append(text.ReadToEnd());
            });
            return all.ToString();
        }

        Assert.That(Read(packed.ToArray()), Does.Contain(s_texts[2]));
        Check(packed.ToArray(), Read, []);
    }

    [Test]
    public void NorIsAWorkbook()
    {
        byte[] workbook = File.ReadAllBytes(Case("compressed/stored.xlsx"));
        Assert.That(
            Pipe(workbook, "signs", "-").Succeeded().Rows[0]["estimate"],
            Is.EqualTo("0.123")
        );
        workbook[workbook.AsSpan().IndexOf("0.123"u8) + 2] = (byte)'9';
        Pipe(workbook, "signs", "-").Refused("fails its checksum");
    }

    [Test]
    public void BgzipWithoutItsLastBlockIsRefused() =>
        Run("signs", Case("signs/bgzf_cut.tsv.gz")).Refused("bgzip's last block is missing");

    /// <summary>Cuts throughout, a change of each byte at a member's start, and changes at random.</summary>
    private static void Check(byte[] whole, Func<byte[], string> read, int[] starts)
    {
        const int HeadBytes = 16;
        string expected = read(whole);
        void Try(byte[] bytes, string what)
        {
            try
            {
                string content = read(bytes);
                Assert.That(content, Is.EqualTo(expected), what);
            }
            catch (InvalidInputException error)
            {
                Assert.That(
                    error.Message,
                    Does.Match("damaged|cut short|password|special file"),
                    what
                );
            }
        }

        void Change(int at, int bits)
        {
            byte[] changed = [.. whole];
            changed[at] ^= (byte)bits;
            Try(changed, $"byte {at} of {whole.Length} changed by {bits}");
        }

        // A power of two, so that a tar file is also cut between its blocks.
        int step = whole.Length > 1000 ? 16 : 1;
        foreach (
            int cut in Enumerable
                .Range(0, whole.Length / step)
                .Select(i => i * step)
                .Except([0, .. starts])
        )
            Try(whole[..cut], $"cut at {cut} of {whole.Length}");
        foreach (int at in starts.SelectMany(start => Enumerable.Range(start, HeadBytes)))
            Change(at, 1);
        Gen.Select(Gen.Int[0, whole.Length - 1], Gen.Int[1, 255])
            .ForAll(300, change => Change(change.Item1, change.Item2));
    }

    private static byte[] Bgzip(string text)
    {
        const int GzipHeader = 10;
        byte[] body = text.Length == 0 ? [3, .. new byte[9]] : Gzip(text)[GzipHeader..];
        return
        [
            0x1F,
            0x8B,
            8,
            4,
            0,
            0,
            0,
            0,
            0,
            0xFF,
            6,
            0,
            .. "BC"u8,
            2,
            0,
            .. BitConverter.GetBytes((ushort)(body.Length + 17)),
            .. body,
        ];
    }
}
