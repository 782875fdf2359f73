using System.Text.RegularExpressions;
using GpuSelective.Host.Tests.Service;

namespace GpuSelective.Host.Tests.Docs;

/// <summary>Runs each page's commands in order, and looks for the output that it shows.</summary>
[Category("Slow")]
[Platform(Exclude = "Win")]
internal sealed class ManualTests : ToolFixture
{
    private const string FromSource = "dotnet run -c Release --project src/Host --";
    private const string ServerInDocs = "http://127.0.0.1:5080";

    /// <summary>These install, serve or take minutes. But for Docker and the benchmarks, each has a test of its own.</summary>
    private static readonly string[] s_notRun =
    [
        "dotnet test",
        "tools/",
        "tar -xzf gpusel-",
        "export ",
        "R CMD INSTALL",
        "pip install",
        "snakemake",
        "gpusel serve",
        "gpusel calibrate",
        "docker",
        "bench/run",
    ];

    private static IEnumerable<string> PagesWithCommands =>
        Manual.Pages.Where(page =>
            Manual.Blocks(page).Any(block => block.Language == "sh" && Commands(block.Code).Any())
        );

    [TestCaseSource(nameof(PagesWithCommands))]
    public async Task ItsCommandsRunAndPrintWhatItShows(string page)
    {
        Lay(Manual.Read(page));
        using ServerProcess? server = Manual
            .Read(page)
            .Contains($"curl {ServerInDocs}", StringComparison.Ordinal)
            ? new(Temp("data"))
            : null;
        string printed = "";
        foreach ((string language, string code) in Manual.Blocks(page))
        {
            foreach (string command in language == "sh" ? Commands(code) : [])
            {
                string line = command.Replace(
                    ServerInDocs,
                    $"--fail --noproxy '*' {server?.Url}",
                    StringComparison.Ordinal
                );
                Checkout.Program(
                    line.StartsWith("gpusel", StringComparison.Ordinal) ? "sh" : line.Split(' ')[0]
                );
                Outcome outcome = Execute("sh", ["-c", line], Temp(""), OnPath(Executable));
                Assert.That(
                    (outcome.Code, outcome.Log.Contains("error: ", StringComparison.Ordinal)),
                    Is.EqualTo((0, false)),
                    $"{line}\n{outcome.Log}"
                );
                printed += outcome.Log + outcome.Output;
            }

            foreach (
                string shown in language == "text" && printed.Length > 0 ? code.Split('\n') : []
            )
                Assert.That(
                    Regex.IsMatch(printed, Pattern(shown)),
                    $"'{shown}' is not in:\n{printed[..Math.Min(printed.Length, 3000)]}"
                );
        }

        foreach (Match job in Regex.Matches(server is null ? "" : printed, "\"id\":\"(\\w+)\""))
            Assert.That(
                await server!.ResultAsync(job.Groups[1].Value, "findings.tsv"),
                Does.Contain("\nchr")
            );
    }

    [Test]
    public void TheExamplesInRAndPythonRun([Values("r", "python")] string language)
    {
        string program = language == "r" ? Checkout.Program("Rscript") : PythonWith("pandas");
        string library = Checkout.PathOf("packages/python/src");
        if (language == "r")
        {
            if (Execute(program, ["-e", "library(jsonlite)"]).Code != 0)
                Assert.Ignore("R lacks jsonlite.");
            library = Directory.CreateDirectory(Temp("library")).FullName;
            Execute(
                    Checkout.Program("R"),
                    ["CMD", "INSTALL", "-l", library, Checkout.PathOf("packages/r")]
                )
                .Succeeded();
        }

        string code = string.Concat(
            Manual
                .Pages.SelectMany(Manual.Blocks)
                .Where(block => block.Language == language)
                .Select(block => block.Code)
        );
        Lay(code);
        Assert.That(
            Execute(
                    program,
                    [Save("examples.txt", code)],
                    Temp(""),
                    OnPath(Executable),
                    ("R_LIBS", library),
                    ("PYTHONPATH", library),
                    ("PYTHONDONTWRITEBYTECODE", "1")
                )
                .Succeeded()
                .Output,
            Does.Contain("findings at a false discovery rate").And.Contain("we fitted")
        );
    }

    private static IEnumerable<string> Commands(string code) =>
        code.Replace("\\\n", "", StringComparison.Ordinal)
            .Replace(FromSource, "gpusel", StringComparison.Ordinal)
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Where(line =>
                !s_notRun.Any(start => line.StartsWith(start, StringComparison.Ordinal))
            );

    /// <summary>Any spacing will do, and [...] stands for what a page leaves out.</summary>
    private static string Pattern(string shown) =>
        string.Join(
            @"\s+",
            shown
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(word => string.Join(".*", word.Split("[...]").Select(Regex.Escape)))
        );

    /// <summary>The examples, and a stand-in for each file of a user's own that the text names.</summary>
    private void Lay(string text)
    {
        Directory.CreateSymbolicLink(Temp("examples"), Checkout.PathOf("examples"));
        void Copy(string name, string from) => Save(name, File.ReadAllBytes(Checkout.PathOf(from)));
        void Simulated(string name, string file, params string[] command)
        {
            Run(["simulate", .. command, "--out", Temp($"{name}.made")]).Succeeded();
            byte[] bytes = File.ReadAllBytes(Temp($"{name}.made/{file}"));
            Save(
                name,
                Path.GetExtension(name) == Path.GetExtension(file)
                    ? bytes
                    : Gzip(System.Text.Encoding.UTF8.GetString(bytes))
            );
        }

        void Sheets(string name) =>
            Save(
                name,
                Join(
                    Cells(Sheet)
                        .Select(
                            (row, i) =>
                                i == 0
                                    ? ["sample", "group", "age", "sex"]
                                    : new[]
                                    {
                                        row[0],
                                        row[1] == "case" ? "tumour" : "normal",
                                        $"{30 + (i * i % 37)}",
                                        i % 3 == 0 ? "F" : "M",
                                    }
                        )
                )
            );
        void Bins(string name, int column) =>
            Save(
                name,
                "chromosome\tstart\tend\tgene\tlog2\tweight\n"
                    + Join(
                        Cells(Profiles)[1..]
                            .Select(row =>
                                new[]
                                {
                                    row[0],
                                    $"{int.Parse(row[1], provider: null) - 1}",
                                    row[1],
                                    "-",
                                    row[column],
                                    "1",
                                }
                            )
                    )
            );
        const string Inputs = "tests/Host.Tests/Release/Inputs";
        Dictionary<string, Action<string>> files = new()
        {
            ["betas.tsv"] = name => Copy(name, Betas),
            ["second.tsv"] = name => Copy(name, Betas),
            ["samples.tsv"] = Sheets,
            ["second-samples.tsv"] = Sheets,
            ["coverage/"] = name =>
                Directory.CreateSymbolicLink(Temp(name[..^1]), Checkout.PathOf("examples/counts")),
            ["gencode.gtf.gz"] = name =>
                Save(
                    name,
                    Gzip(
                        string.Concat(
                            Cells(Genes)[1..]
                                .Select(row =>
                                    $"{row[1]}\tmade\tgene\t{row[2]}\t{row[3]}\t.\t{row[4]}\t.\tgene_id \"{row[0]}\"; gene_name \"{row[0]}\";\n"
                                )
                        )
                    )
                ),
            ["tumour.cnr"] = name => Bins(name, 2),
            ["tumours/"] = name =>
                Array.ForEach([2, 3], column => Bins($"{name}t{column}.cnr", column)),
            ["normals/"] = name => Bins($"{name}n.cnr", 4),
            ["cohort.seg"] = name => Copy(name, "examples/recurrent/cohort.seg"),
            ["gwas.tsv.gz"] = name => Simulated(name, "gwas.tsv", "loci", "--rows", "10000"),
            ["subjects.nii.gz"] = name => Simulated(name, name, "clusters"),
            ["tstat1.nii.gz"] = name => Copy(name, $"{Inputs}/t-map.nii"),
            ["mask.nii.gz"] = name => Copy(name, $"{Inputs}/mask.nii"),
        };
        foreach (
            (string name, Action<string> make) in files.Where(file =>
                text.Contains($" {file.Key}", StringComparison.Ordinal)
            )
        )
            make(name);
    }
}
