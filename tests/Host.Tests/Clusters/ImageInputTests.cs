using GpuSelective.Host.Inputs.Images;

namespace GpuSelective.Host.Tests.Clusters;

internal sealed class ImageInputTests : ClustersFixture
{
    private static int Middle => (int)(Header.Grid.Count / 2);

    [TestCase("sub-{0:00}.nii.gz", "sub-{0:00}")]
    [TestCase("sub-{0:00}/con_0001.nii", "sub-{0:00}")]
    [TestCase("con_p{0}_faces.nii.gz", "p{0}")]
    [TestCase("a/sub-{0}_ses-{0}_cope.nii.gz", "sub-{0}")]
    [TestCase("s{0}.nii.gz", "s{0}.nii.gz")]
    public void AFolderIsMatchedToTheSheetByName(string file, string name)
    {
        float[][] volumes = Volumes();
        string Named(string pattern, int subject) => string.Format(null, pattern, subject);
        for (int subject = 0; subject < volumes.Length; subject++)
            SaveImage($"images/{Named(file, volumes.Length - subject)}", [volumes[subject]]);
        File.Copy(Example("mask.nii.gz"), Temp("images/mask.nii.gz"));
        string sheet = SaveSheet(
            ("subject", i => Named(name, volumes.Length - i)),
            ("group", i => i < volumes.Length / 2 ? "control" : "case")
        );
        string[] options = ["--samples", sheet, "--mask", Temp("images/mask.nii.gz")];
        static string[] Brief(Outcome outcome) =>
            [
                .. outcome
                    .Succeeded()
                    .Rows.Select(row =>
                        $"{row["voxels"]} {row["fwer"]} {row.Number("observed"):F4}"
                    ),
            ];

        Outcome folder = Clusters(Temp("images"), options);
        Assert.That(Brief(folder), Is.Not.Empty.And.EqualTo(Brief(Clusters(Images, options))));
        Assert.That(folder.Log, Does.Not.Contain("warning"));
    }

    [Test]
    public void WhatMayNotBeASubjectIsNamed()
    {
        foreach ((int i, float[] volume) in Volumes().Index())
            SaveImage($"images/sub-{i / 2}_run-{i % 2}.nii.gz", [volume]);
        File.Copy(Example("mask.nii.gz"), Temp("images/brainmask.nii.gz"));
        Assert.That(
            Clusters(Temp("images")).Succeeded().Log,
            Does.Contain("'brainmask.nii.gz' is taken as a subject")
                .And.Contain("--pair or --donor")
        );
    }

    [Test]
    public void AMaskLimitsTheVoxelsAndWithoutOneTheImagesSayWhich()
    {
        Assert.That(
            Clusters(Images).Output,
            Is.EqualTo(Clusters(Images, "--mask", Example("mask.nii.gz")).Output)
        );
        float[] lower =
        [
            .. Volumes()[0].Select((value, voxel) => value != 0 && voxel < Middle ? 1f : 0),
        ];
        Outcome masked = Clusters(
                Images,
                "--mask",
                SaveImage("lower.nii.gz", [lower]),
                "--voxel-p",
                "0.05"
            )
            .Succeeded();
        Assert.That(
            masked.Rows.Select(row => row.Number("z")),
            Is.Not.Empty.And.All.LessThanOrEqualTo(0)
        );
    }

    [Test]
    public void ImagesThatCannotGoTogetherAreRefused()
    {
        float[][] volumes = Volumes();
        int[] sizes = [.. Header.Grid.Sizes];
        for (int i = 0; i < 8; i++)
            SaveImage($"images/{i}.nii.gz", [volumes[i]]);
        SaveImage("images/7.nii.gz", [volumes[7]], NiftiHeader.Centred(sizes, voxelSize: 5));
        Clusters(Temp("images")).Refused("7.nii.gz", "affine differs", "0.nii.gz");
        SaveImage("images/7.nii.gz", [new float[8]], NiftiHeader.Centred([2, 2, 2], voxelSize: 6));
        Clusters(Temp("images")).Refused("7.nii.gz", "2 x 2 x 2", $"{Header.Grid}");
        Clusters(Images, "--mask", Temp("images/7.nii.gz")).Refused("the mask has 2 x 2 x 2");
        SaveImage("images/7.nii.gz", volumes[..2]);
        Clusters(Temp("images"), "--out", Temp("out")).Refused("7.nii.gz", "several volumes");
        Clusters(Temp("images/0.nii.gz")).Refused("one volume", "gpusel signs");
        Clusters(Effects).Refused("expected a NIfTI image");
        Clusters(Save("short.nii.gz", File.ReadAllBytes(Images)[..^999])).Refused("short.nii.gz");
        Clusters(SaveImage("fewer.nii.gz", volumes[1..]), "--samples", Example("samples.tsv"))
            .Refused($"{volumes.Length - 1} volumes", $"samples.tsv has {volumes.Length} rows");
        Assert.That(Temp("out/clusters.tsv"), Does.Not.Exist);
    }

    [Test]
    public void AZeroAmongLargeValuesIsNoMeasurement()
    {
        float[][] volumes = Volumes();
        bool[] inside = [.. volumes[0].Select((_, v) => volumes.Any(volume => volume[v] != 0))];
        volumes = Array.ConvertAll(volumes, volume =>
            volume.Select((y, v) => inside[v] ? y + 100 : 0).ToArray()
        );
        volumes[3][Middle] = 0;
        Outcome outcome = Clusters(
                SaveImage("offset.nii.gz", volumes),
                "--samples",
                Example("samples.tsv")
            )
            .Succeeded();
        Assert.That(
            outcome.Log,
            Does.Contain("1 voxel is 0 in some image and far from 0")
                .And.Contain($"{inside.Count(true) - 1:N0} are tested")
        );
        Assert.That(
            outcome.Rows[0].Number("effect"),
            Is.EqualTo(
                    Clusters(Images, "--samples", Example("samples.tsv")).Rows[0].Number("effect")
                )
                .Within(1)
                .Percent
        );
    }

    [Test]
    public void GapsAndCopiesAreNamed()
    {
        float[][] volumes = Volumes();
        volumes[4][Middle] = float.NaN;
        volumes[4][Middle + 1] = float.PositiveInfinity;
        volumes[9] = volumes[1];
        string[] mask = ["--mask", Example("mask.nii.gz")];
        Assert.That(
            Clusters(SaveImage("gaps.nii.gz", volumes), mask).Succeeded().Log,
            Does.Contain("2 voxels of the brain are NaN or infinite")
                .And.Contain("'volume 5' lacks the most")
                .And.Contain("'volume 2' and 'volume 10'")
        );
        Array.Fill(volumes[4], float.NaN);
        Clusters(SaveImage("blank.nii.gz", volumes), mask)
            .Refused("no voxel has a number in every image", "'volume 5'");
    }
}
