namespace GpuSelective.Host.Tests.Changepoints;

/// <summary>A cohort as files, as a folder and as one stacked table.</summary>
internal sealed class ManyFilesTests : ToolFixture
{
    private const string Header = "chromosome\tstart\tend\tgene\tlog2\tweight";

    private static readonly string[] s_names = ["a", "b", "c"];

    [Test]
    public void EachSampleGetsWhatItWouldAlone([Values("files", "folder", "stacked")] string form)
    {
        string[] files = [.. s_names.Select(name => Cnr($"in/{name}.cnr", name))];
        Save("in/a.cns", "CNVkit's own segments");
        Save("in/notes.txt", "not data");
        var interleaved = s_names
            .SelectMany(name => Rows(name).Select((row, i) => (i, Text: $"{row}\t{name}\n")))
            .OrderBy(row => row.i);
        string[] inputs = form switch
        {
            "files" => files,
            "folder" => [Temp("in")],
            _ =>
            [
                Save(
                    "all.cnr",
                    $"{Header}\tsample\n{string.Concat(interleaved.Select(row => row.Text))}"
                ),
            ],
        };
        Run(["changepoints", .. inputs, "--out", Temp("out")]).Succeeded();
        foreach ((string name, string file) in s_names.Zip(files))
        {
            Run("changepoints", file, "--out", Temp(name)).Succeeded();
            foreach (string table in (string[])["changepoints.tsv", "segments.tsv", "samples.tsv"])
                Assert.That(
                    Table($"out/{table}").Where(row => row["sample"] == name),
                    Is.EqualTo(Table($"{name}/{table}")).And.Not.Empty
                );
            Assert.That(
                Cells(Temp($"out/{name}.cns")),
                Is.EqualTo(Cells(Temp($"{name}/segments.cns")))
            );
        }

        // The gains cover 50 to 100 kb, 75 to 150 and 100 to 200, and the samples end at twice that.
        Assert.That(
            Table("out/frequencies.tsv")
                .Where(row => row["chrom"] == "chr1")
                .Select(row => $"{row["end"]}: {row["gains"]}/{row["samples"]}"),
            Is.EqualTo([
                "50000: 0/3",
                "75000: 1/3",
                "150000: 2/3",
                "200000: 1/3",
                "300000: 0/2",
                "400000: 0/1",
            ])
        );
    }

    [Test]
    public void OnlyChoosesAmongFiles()
    {
        string[] command = ["changepoints", Cnr("a.cnr", "a"), Cnr("b.cnr", "b"), "--only"];
        Assert.That(
            Run([.. command, "b"]).Succeeded().Rows.Select(row => row["sample"]),
            Is.Not.Empty.And.All.EqualTo("b")
        );
        Run([.. command, "z"]).Refused("no file has a sample 'z'", "'a', 'b'");
    }

    [Test]
    public void AStackedCnrIsTwoSamplesWithOppositeJumps([Values] bool named)
    {
        string path = Checkout.PathOf("tests/Host.Tests/Changepoints/Cases/stacked.cnr");
        Run([
                "changepoints",
                path,
                "--out",
                Temp("out"),
                .. named ? new[] { "--sample-column", "sample" } : [],
            ])
            .Succeeded();
        var jumps = Table("out/changepoints.tsv").FindAll(row => row["significant"] == "true");
        Assert.That(jumps.Select(row => row["sample"]), Is.EqualTo(["A", "B"]));
        Assert.That(jumps.Select(row => row["direction"]), Is.EquivalentTo(["+", "-"]));
        Assert.That(
            Table("out/segments.tsv")
                .Where(row => row["genes"].StartsWith('G'))
                .Select(row => row["sample"]),
            Is.EqualTo(["A", "B"])
        );
    }

    /// <summary>One gene lies inside the gain's last bin, and only the promoter of the next does.</summary>
    [Test]
    public void ASegmentsGenesReachTheEndOfItsLastBin()
    {
        string genes = Save(
            "genes.bed",
            "chr1\t99500\t99900\tINSIDE\t0\t+\nchr1\t100100\t100900\tAFTER\t0\t+\nchr1\t50100\t50200\tFIRST\t0\t+\n"
        );
        Run("changepoints", Cnr("a.cnr", "a"), "--genes", genes, "--out", Temp("out")).Succeeded();
        Assert.That(
            Table("out/segments.tsv").Single(row => row["call"] == "gain")["genes"],
            Is.EqualTo("FIRST,INSIDE")
        );
    }

    [Test]
    public void FaultsNameTheirFile()
    {
        string good = Cnr("one/a.cnr", "a");
        Run("changepoints", good, Cnr("two/a.cnr", "b"))
            .Refused("two/a.cnr", "'a' is also in", "one/a.cnr");
        Run("changepoints", good, Save("b.cnr", $"{Header}\nchr1\t0\t9\tG\tlow\t1\n"))
            .Refused("b.cnr, line 2, column 5");
        Run("changepoints", good, Save("series.txt", "1\n2\n3\n"))
            .Refused("only one has chromosomes");
        Run("changepoints", good, "--levle", "0.9").Refused("'--levle'");
        Save("plots/a.pdf", "");
        Run("changepoints", Temp("plots")).Refused("has no file of bins");
        Save("one/b.cnr", "");
        Run("changepoints", Temp("one")).Refused("b.cnr: the file is empty");
    }

    /// <summary>Bins of a width of its own, with a gain of the second quarter of chr1.</summary>
    private static IEnumerable<string> Rows(string name)
    {
        const int Bins = 200;
        int number = Array.IndexOf(s_names, name);
        int width = 1000 + (500 * number);
        var random = new Random(number);
        return Enumerable
            .Range(0, 2 * Bins)
            .Select(i =>
                $"chr{1 + (i / Bins)}\t{width * (i % Bins)}\t{width * ((i % Bins) + 1)}\tG{i / 20}"
                + $"\t{(i is >= 50 and < 100 ? 1 : 0) + (0.2 * random.NextDouble()):F3}\t{0.5 + (0.5 * random.NextDouble()):F2}"
            );
    }

    private string Cnr(string file, string name) =>
        Save(file, string.Concat(Rows(name).Prepend(Header).Select(row => row + "\n")));

    private List<Dictionary<string, string>> Table(string name) =>
        Checkout.Rows(File.ReadAllText(Temp(name)));
}
