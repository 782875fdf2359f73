using System.Formats.Tar;
using System.IO.Compression;
using System.Net;
using System.Text.Json;
using GpuSelective.Host.Tests.Counts;
using GpuSelective.Host.Tests.Reports;
using static GpuSelective.Host.Tests.Service.ServerProcess;

namespace GpuSelective.Host.Tests.Service;

internal sealed class UploadTests : CountFixture
{
    [Test]
    public async Task ManyFilesOrAnArchiveGiveTheCommandLinesResult()
    {
        string expected = Run("regions", Coverage, "--samples", CoverageSheet).Succeeded().Output;
        string whole = Path.GetDirectoryName(Coverage)!;
        ZipFile.CreateFromDirectory(whole, Temp("all.zip"));
        TarFile.CreateFromDirectory(whole, Temp("all.tar"), includeBaseDirectory: true);
        using (var gzip = new GZipStream(File.Create(Temp("all.tar.gz")), CompressionLevel.Fastest))
            gzip.Write(File.ReadAllBytes(Temp("all.tar")));

        // A long name keeps its start, which is the sample's.
        string folder = Copy(sample => $"{sample}_{new string('x', 120)}&é.cov");
        string[][] uploads =
        [
            [
                .. Directory.GetFiles(folder).Select(file => $"input=@{file}"),
                $"samples=@{CoverageSheet}",
            ],
            [$"input=@{Temp("all.zip")}"],
            [$"input=@{Temp("all.tar")}"],
            [$"input=@{Temp("all.tar.gz")}", $"samples=@{CoverageSheet}"],
        ];
        using var server = new ServerProcess(Temp("data"));
        foreach (string[] fields in uploads)
        {
            string id = await server.SubmitAsync([.. fields, "analysis=regions"]);
            Assert.That(
                await server.ResultAsync(id, "regions.tsv"),
                Is.EqualTo(expected),
                fields[0]
            );
        }
    }

    [Test]
    [Category("Slow")]
    public async Task ArchivesStayInTheirJobAndWithinLimits()
    {
        using var server = new ServerProcess(Temp("data"), null, "--max-upload", "2");
        string id = await server.SubmitAsync(
            "analysis=regions",
            Zip("up", ("../../../../outside.cov", 1), ("__MACOSX/._a", 1))
        );
        await server.WaitAsync(id);
        Assert.That(
            Directory.GetFiles(Temp(""), "outside.cov", SearchOption.AllDirectories),
            Is.EqualTo(new[] { Path.GetFullPath(Temp($"data/jobs/{id}/files/input/outside.cov")) })
        );

        using (var tar = new TarWriter(File.Create(Temp("link.tar"))))
            tar.WriteEntry(
                new PaxTarEntry(TarEntryType.SymbolicLink, "a.cov")
                {
                    LinkName = Save("own.cov", ""),
                }
            );
        TarFile.CreateFromDirectory(Coverage, Temp("whole.tar"), includeBaseDirectory: false);
        byte[] whole = File.ReadAllBytes(Temp("whole.tar"));
        string one = $"input=@{Path.Combine(Coverage, "case1.bismark.cov")}";
        (HttpStatusCode Status, string Detail, string[] Fields)[] refused =
        [
            (
                HttpStatusCode.RequestEntityTooLarge,
                "expands past",
                [Zip("large", ("a.cov", 40 << 20))]
            ),
            (
                HttpStatusCode.BadRequest,
                "at most 10,000",
                [Zip("many", [.. Enumerable.Range(0, 10_001).Select(i => ($"{i}/", 0))])]
            ),
            (HttpStatusCode.BadRequest, "both called", [Zip("clash", ("a", 1), ("a/b", 1))]),
            (HttpStatusCode.BadRequest, "both called", [one, one]),
            (HttpStatusCode.BadRequest, "hold no files", [Zip("empty")]),
            (HttpStatusCode.BadRequest, "is a link", [$"input=@{Temp("link.tar")}"]),
            (
                HttpStatusCode.BadRequest,
                "cut short",
                [$"input=@{Save("cut.tar", whole[..(whole.AsSpan().IndexOf("chr1"u8) + 100)])}"]
            ),
            (
                HttpStatusCode.BadRequest,
                "not a zip or tar",
                [$"input=@{Save("text.zip", "no archive")}"]
            ),
        ];
        foreach ((HttpStatusCode status, string detail, string[] fields) in refused)
        {
            JsonElement problem = await ExpectAsync(
                status,
                server.PostJobAsync(["analysis=regions", .. fields])
            );
            Assert.That(problem.GetProperty("detail").GetString(), Does.Contain(detail));
        }

        await ExpectAsync(
            HttpStatusCode.BadRequest,
            server.PostJobAsync("analysis=signs", one, $"input=@{Effects}")
        );
        Assert.That(Directory.GetDirectories(Temp("data/jobs")), Has.Length.EqualTo(1));
    }

    [Test]
    [Category("Slow")]
    public async Task ThePageUploadsManyFiles()
    {
        using var server = new ServerProcess(Temp("data"));
        await using Chromium browser = await Chromium.OpenAsync(server.Url);
        await (await browser.Page.QuerySelectorAsync("#regions-input")).UploadFileAsync([
            .. Directory.GetFiles(Coverage),
            CoverageSheet,
        ]);
        await Task.WhenAll(
            browser.Page.WaitForNavigationAsync(),
            browser.Page.ClickAsync("#submit")
        );
        Assert.That(
            await browser.TextsAsync("#results tr.row td:first-child"),
            Is.Not.Empty.And.All.EqualTo("chr1")
        );
    }

    /// <summary>An accent is part of its letter, or follows it as macOS writes it.</summary>
    [Test]
    public async Task AnUploadedSampleKeepsItsAccents()
    {
        string[] names = ["tumeur-\u00e9", "Mu\u0308ller"];
        IEnumerable<string> bins = Enumerable
            .Range(0, 60)
            .Select(i =>
                $"chr1\t{1000 * i}\t{1000 * (i + 1)}\t-\t{(i / 30) + (0.1 * Math.Sin(i * i)):F3}\t1\n"
            );
        string text = "chromosome\tstart\tend\tgene\tlog2\tweight\n" + string.Concat(bins);
        string[] files = Array.ConvertAll(names, name => $"input=@{Save($"{name}.cnr", text)}");
        using var server = new ServerProcess(Temp("data"));
        foreach (int count in (int[])[1, 2])
        {
            string id = await server.SubmitAsync(["analysis=changepoints", .. files[..count]]);
            Assert.That(
                Checkout
                    .Rows(await server.ResultAsync(id, "samples.tsv"))
                    .Select(row => row["sample"]),
                Is.EquivalentTo(names[..count])
            );
        }
    }

    /// <summary>The field that uploads an archive of files of zeros.</summary>
    private string Zip(string name, params (string Path, int Bytes)[] entries)
    {
        using ZipArchive zip = ZipFile.Open(Temp($"{name}.zip"), ZipArchiveMode.Create);
        foreach ((string path, int bytes) in entries)
        {
            using Stream content = zip.CreateEntry(path).Open();
            content.Write(new byte[bytes]);
        }

        return $"input=@{Temp($"{name}.zip")}";
    }
}
