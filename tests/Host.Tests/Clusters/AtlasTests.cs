using CsCheck;
using GpuSelective.Host.Inputs.Images;
using GpuSelective.Host.Runs;
using GpuSelective.Stats;
using Serilog.Core;

namespace GpuSelective.Host.Tests.Clusters;

internal sealed class AtlasTests : ClustersFixture
{
    private static readonly string[] s_lists =
    [
        "index\tname\tcolor\n1\tPole\t#fff\n12\tInsula\t#000\n",
        "\uFEFF\"Name\",\"ID\"\r\n\"Pole\",1\r\n\"Insula\",12\r\n",
        "#No. Label Name: R G B A\n\n1   Pole \t70 130 180 0\n12  Insula\t245 245 245 0\n",
        "1 Pole 2001\n12 Insula 2002",
        "1\tPole\n12\tInsula\n",
        "<?xml version='1.0'?><atlas><header><type>Probabilistic</type></header><data><label index='0' x='4'>Pole</label><label index='11'>Insula</label></data></atlas>",
        "<atlas><header><type>Label</type></header><data><label><index>1</index><name>Pole</name></label><label index='12'>Insula</label></data></atlas>",
    ];

    [TestCaseSource(nameof(s_lists))]
    public void NamesAreReadAsEachToolWritesThem(string text) =>
        Assert.That(
            Names(text),
            Is.EqualTo(new Dictionary<int, string> { [1] = "Pole", [12] = "Insula" })
        );

    [TestCase("1 Pole\n\nInsula\n", "names.txt, line 3: expected a label's whole number")]
    [TestCase("1 Pole\n1 Insula\n", "line 2: label 1 is listed twice")]
    [TestCase("<atlas><label>", "names.txt: ")]
    [TestCase("# nothing\n", "names no labels")]
    public void ABadListIsRefused(string text, string cause) =>
        Assert.That(
            () => Names(text),
            Throws.TypeOf<InvalidInputException>().With.Message.Contains(cause)
        );

    [Test]
    public void ADamagedListIsReadOrRefused() =>
        Gen.Select(
                Seeded.Among(s_lists),
                Gen.Int[0, 200],
                Gen.Int[0, 4],
                Gen.String[Gen.Char["\t\n ,;\"<>#1a-"], 0, 3]
            )
            .ForAll(300, change =>
            {
                (string text, int at, int cut, string inserted) = change;
                at %= text.Length;
                try
                {
                    Assert.That(
                        Names(
                            text[..at] + inserted + text[Math.Min(text.Length, at + cut)..]
                        ).Values,
                        Is.Not.Empty.And.All.Not.Empty
                    );
                }
                catch (InvalidInputException error)
                {
                    Assert.That(error.Message, Does.Contain("names.txt"));
                }
            });

    [Test]
    public void AVoxelIsFoundFromItsPlaceOnAnyGrid() =>
        Gen.Select(Gen.Double[-1, 1].Array[12], Gen.Int[0, 59])
            .ForAll(200, own =>
            {
                var affine = new double[3, 4];
                for (int i = 0; i < 12; i++)
                    affine[i / 4, i % 4] = own.Item1[i] + (i % 4 == ((i / 4) + 1) % 3 ? -4 : 0);
                var grid = new Grid([3, 4, 5], affine);
                Assert.That(
                    grid.VoxelAt([.. grid.Millimetres(own.Item2).Select(mm => mm + 0.4)]),
                    Is.EqualTo(own.Item2)
                );
                Assert.That(grid.VoxelAt([100, 0, 0]), Is.Null);
            });

    [Test]
    public void AnAtlasMayHaveAnotherGridAndMustFitTheData()
    {
        string Halves(double voxelSize, float right = 2) =>
            SaveImage(
                "atlas.nii.gz",
                [
                    [1, right],
                ],
                NiftiHeader.Centred([2, 1, 1], voxelSize)
            );
        Outcome named = Clusters(
                Images,
                "--atlas",
                Halves(300),
                "--atlas-names",
                Save("names.txt", "1 =<b>Left"),
                "--voxel-p",
                "0.01",
                "--out",
                Temp("out")
            )
            .Succeeded();
        List<Dictionary<string, string>> rows = Checkout.Rows(
            File.ReadAllText(Temp("out/clusters.tsv"))
        );
        Assert.That(
            rows.Where(row => row.Number("x") < 0).Select(row => row["region"]),
            Is.Not.Empty.And.All.EndsWith("<b>Left").And.All.Not.StartsWith("=")
        );
        Assert.That(
            rows.Where(row => row.Number("x") > 0).Select(row => row["region"]),
            Is.Not.Empty.And.All.EqualTo("2")
        );
        Assert.That(named.Log, Does.Contain("has no name for 1 label"));
        Assert.That(File.ReadAllText(Temp("out/report.html")), Does.Not.Contain("<b>Left"));
        Assert.That(
            Clusters(
                Images,
                "--atlas",
                SaveImage("empty.nii.gz", [new float[Header.Grid.Count]])
            ).Log,
            Does.Contain("Are both in one space")
        );
        Clusters(Images, "--atlas", Halves(300, right: 0.4f))
            .Refused("atlas.nii.gz", "whole numbers", "maxprob");
    }

    private Dictionary<int, string> Names(string text) =>
        AtlasNames.Read(Save("names.txt", text), new RunContext(Logger.None, new()));
}
