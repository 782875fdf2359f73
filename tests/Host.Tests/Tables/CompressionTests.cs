using System.IO.Compression;
using System.Text;
using GpuSelective.Host.Tests.Formats;

namespace GpuSelective.Host.Tests.Tables;

internal sealed class CompressionTests : FormatFixture
{
    private static readonly (string, string) s_heapOf2Gb = ("DOTNET_GCHeapHardLimit", "0x80000000");

    [Test]
    public void JoinedStreamsAreReadWholeAndDamageIsRefused(
        [Values("xz", "bz2", "zst")] string kind
    )
    {
        byte[] whole = File.ReadAllBytes(Case($"compressed/effects.tsv.{kind}"));
        Assert.That(
            Pipe(whole, "signs", "-").Succeeded().Output,
            Is.EqualTo(Run("signs", Case("compressed/effects.tsv")).Output)
        );
        foreach (int cut in (int[])[20, whole.Length * 3 / 4, whole.Length - 3])
            Pipe(whole[..cut], "signs", "-").Refused("cut short or damaged");
        whole[whole.Length / 4] ^= 0x55;
        Pipe(whole, "signs", "-").Refused();
    }

    /// <summary>200 million rows, as gzip members of a million each.</summary>
    [TestCase("signs", "beta\tse\n", "0.1\t1\n")]
    [TestCase("signs", "", "\n")]
    [TestCase("signs", "beta\tse\n1\t1\n", "\n")]
    [TestCase("changepoints", "", "1\n")]
    [TestCase("sample", "", " \n")]
    [Category("Slow")]
    public void ASmallFileThatExpandsHugelyIsRefused(string command, string header, string row)
    {
        using var member = new MemoryStream();
        using (var zip = new GZipStream(member, CompressionLevel.SmallestSize))
            zip.Write(Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(row, 1_000_000))));
        byte[] file =
        [
            .. Gzip(header),
            .. Enumerable.Repeat(member.ToArray(), 200).SelectMany(bytes => bytes),
        ];
        Execute(Executable, [command, Save("small.gz", file)], null, s_heapOf2Gb)
            .Refused("limit of");
    }

    [Test]
    public void AStrayCellInAWorkbooksCornerIsRefused() =>
        Execute(Executable, ["signs", Case("signs/corner.xlsx")], null, s_heapOf2Gb)
            .Refused("row 1,048,576 and column 16,384", "stray cell");
}
