using GpuSelective.Host.Tests.Service;

namespace GpuSelective.Host.Tests.Changepoints;

/// <summary>--normals and --sex, on women who all lack one stretch, against a man's reference.</summary>
internal sealed class CohortOptionTests : ToolFixture
{
    private static readonly string[] s_names = ["t1", "t2", "n1", "n2"];

    [Test]
    public void NormalsMaskWhatTheyShowToo(
        [Values("files", "list", "folder", "names", "subfolder")] string form
    )
    {
        string tumours = Table("in/tumours.tsv", "t1", "t2");
        string[] normals = [Table("in/normals/a.tsv", "n1"), Table("in/normals/b.tsv", "n2")];
        Assert.That(Calls(tumours), Is.EqualTo(["t1 chr1 loss", "t1 chr2 gain", "t2 chr1 loss"]));
        string[] command = form switch
        {
            "files" => [tumours, "--normals", .. normals],
            "list" => [tumours, "--normals", string.Join(',', normals)],
            "folder" => [tumours, "--normals", Temp("in/normals")],
            "subfolder" => [Temp("in"), "--normals", Temp("in/normals")],
            _ => [Table("all.tsv", s_names), "--normals", "n1,n2"],
        };
        Assert.That(Calls(command), Is.EqualTo(["t1 chr2 gain"]));
        Assert.That(
            Read("samples.tsv").Select(row => (row["sample"], row["values_masked"])),
            Is.EqualTo([("t1", "20"), ("t2", "20")])
        );
        Assert.That(File.ReadAllText(Temp("out/report.html")), Does.Contain("(n = 2) were masked"));
    }

    [Test]
    public void AGivenSexDecidesWhatXIsCalledAgainst()
    {
        string table = Table("y.tsv", "t1", "t2");
        Assert.That(Calls(table), Has.None.Contains("chrX"));
        Assert.That(Read("samples.tsv").Select(row => row["sex"]), Is.All.EqualTo("female"));
        Assert.That(
            Read("samples.tsv").Select(row => row.Number("x_baseline")),
            Is.All.EqualTo(1).Within(0.05)
        );
        Assert.That(Calls(table, "--sex", "male"), Has.Exactly(2).EndsWith("chrX gain"));
        string sheet = Save("sheet.csv", "age,name,gender\n50,t2,M\n60,t1,F\n");
        Assert.That(
            Calls(table, "--samples", sheet, "--sex", "gender")
                .Where(call => call.Contains('X', StringComparison.Ordinal)),
            Is.EqualTo(["t2 chrX gain"])
        );
    }

    [Test]
    public void ATableOnStandardOutputIsTheFolders(
        [Values("changepoints", "segments", "samples")] string name
    )
    {
        string[] command = ["changepoints", Profiles, "--genes", Genes];
        Run([.. command, "--out", Temp("out")]).Succeeded();
        Assert.That(
            Run([.. command, "--table", name]).Succeeded().Output,
            Is.EqualTo(File.ReadAllText(Temp($"out/{name}.tsv")))
        );
    }

    [Test]
    [Category("Slow")]
    public async Task TheServiceTakesManyFilesAndNormals()
    {
        string[] tumours = [Table("t1.tsv", "t1"), Table("t2.tsv", "t2")];
        string[] normals = [Table("n1.tsv", "n1"), Table("n2.tsv", "n2")];
        string expected = Run(["changepoints", .. tumours, "--normals", .. normals])
            .Succeeded()
            .Output;
        string[] inputs = ["analysis=changepoints", .. tumours.Select(file => $"input=@{file}")];
        using var server = new ServerProcess(Temp("data"));
        string uploaded = await server.SubmitAsync([
            .. inputs,
            .. normals.Select(file => $"normals=@{file}"),
        ]);
        string named = await server.SubmitAsync([
            .. inputs,
            .. normals.Select(file => $"input=@{file}"),
            "normals=n1,n2",
        ]);
        Assert.That(await server.ResultAsync(uploaded, "changepoints.tsv"), Is.EqualTo(expected));
        Assert.That(await server.ResultAsync(named, "changepoints.tsv"), Is.EqualTo(expected));

        // A client's text is a sample's name, even where it is also a path on the server.
        string path = await server.SubmitAsync([.. inputs, $"normals={normals[0]}"]);
        Assert.That(
            (await server.WaitAsync(path)).GetProperty("error").GetString(),
            Does.Contain("no file has a sample")
        );
    }

    [Test]
    public void MistakesAreNamed()
    {
        string[] command = ["changepoints", Table("y.tsv", s_names)];
        string sheet = Save("sheet.csv", "sample,sex\nt1,F\nt2,2\n");
        Run([.. command, "--normals", "n3"]).Refused("'n3' is no file or folder", "'n1'");
        Run([.. command, "--normals", "t1,t2,n1,n2"]).Refused("none is left");
        Run([.. command, "--sex", "sex"]).Refused("no sheet is given");
        Run([.. command, "--sex", "sex", "--samples", sheet])
            .Refused("line 3, column 2", "'2' is not female");
        Assert.That(
            Run([.. command, "--normals", "n1"]).Succeeded().Log,
            Does.Contain("one normal masks no bins")
        );
        Assert.That(
            Run([.. command, "--samples", sheet]).Succeeded().Log,
            Does.Contain("--samples does not apply")
        );
        Assert.That(
            Run([
                    .. command,
                    "--sex",
                    "sex",
                    "--samples",
                    Save("some.csv", "sample,sex\nt1,F\nt2,NA\n"),
                ])
                .Succeeded()
                .Log,
            Does.Contain("gives no sex for 't2', 'n1', 'n2'")
        );
    }

    private string[] Calls(params string[] arguments)
    {
        Run(["changepoints", .. arguments, "--out", Temp("out")]).Succeeded();
        return
        [
            .. Read("segments.tsv")
                .Where(row => row["call"] != "neutral")
                .Select(row => $"{row["sample"]} {row["chrom"]} {row["call"]}"),
        ];
    }

    private List<Dictionary<string, string>> Read(string name) =>
        Checkout.Rows(File.ReadAllText(Temp($"out/{name}")));

    private string Table(string file, params string[] samples)
    {
        string[] chromosomes = ["chr1", "chr2", "chrX"];
        Random[] noises = Array.ConvertAll(samples, name => new Random(
            Array.IndexOf(s_names, name)
        ));
        double Value(string sample, int s, int i) =>
            (0.2 * (noises[s].NextDouble() - 0.5))
            + i switch
            {
                >= 50 and < 70 => -1,
                >= 300 and < 340 when sample == "t1" => 1,
                >= 400 => 1,
                _ => 0,
            };
        IEnumerable<string[]> rows = Enumerable
            .Range(0, 600)
            .Select(i =>
                (string[])
                    [
                        chromosomes[i / 200],
                        $"{100_000 * (1 + (i % 200))}",
                        .. samples.Select((name, s) => $"{Value(name, s, i):F3}"),
                    ]
            );
        return Save(file, Join(rows.Prepend(["chrom", "pos", .. samples])));
    }
}
