using CsCheck;

namespace GpuSelective.Host.Tests.Signs;

/// <summary>nibabel writes the inputs and reads the results, so that neither side checks itself.</summary>
[Category("Slow")]
internal sealed class ImageTests : ToolFixture
{
    private const string Modules = "nibabel as nb, numpy as np";

    /// <summary>Noise with a positive and a negative block, on a grid that is turned, flipped and uneven.</summary>
    private const string Setup = """
        z = np.random.default_rng(1).normal(size=(9, 11, 7))
        z[1:3, 2:5, 1:4] += 6
        z[6:8, 7:9, 3:6] -= 6
        turn = nb.eulerangles.euler2mat(0.3, -0.2, 0.1)
        affine = nb.affines.from_matvec(turn @ np.diag([-2, 2.5, 3]), [40, -60, -20])
        def save(name, values=z, kind='f4', order='<', intent=('z score',), affine=affine, qform=False, note=''):
            header = nb.Nifti1Header(endianness=order)
            header.set_data_dtype(kind)
            header.set_intent(*intent)
            header['descrip'] = note
            image = nb.Nifti1Image(values, affine, header)
            if qform:
                image.set_sform(None, code=0)
                image.set_qform(affine, code=1)
                image.header.extensions.append(nb.nifti1.Nifti1Extension('comment', b'an extension'))
            image.to_filename(name)

        """;

    /// <summary>Compares the table with the input, and the three maps with the table.</summary>
    private const string Compare = """
        def compare(path, out, is_z=True):
            image = nb.load(path)
            rows = np.genfromtxt(out + '/signs.tsv', names=True, delimiter='\t', missing_values='NA')
            at = tuple(rows[axis].astype(int) for axis in 'ijk')
            assert not is_z or np.allclose(image.get_fdata()[at], rows['z'], rtol=1e-6, atol=1e-7)
            assert np.allclose(nb.affines.apply_affine(image.affine, np.transpose(at)), np.transpose([rows[d + '_mm'] for d in 'xyz']), atol=1e-3)
            selected = np.isfinite(rows['lower'])
            for name, values, outside in ('lower', rows['lower'], np.nan), ('upper', rows['upper'], np.nan), ('sign', np.sign(rows['z']) * selected, 0):
                result = nb.load(f'{out}/{name}.nii.gz')
                assert np.array_equal(result.affine, image.affine) and result.shape == image.shape
                assert all(result.header[key] == image.header[key] for key in ('qform_code', 'sform_code', 'xyzt_units'))
                assert result.header['intent_code'] == 0
                expected = np.full(image.shape, outside, float)
                expected[at] = values
                assert np.allclose(result.get_fdata(), expected, equal_nan=True)
            print(len(rows), selected.sum())

        """;

    [Test]
    public void EveryStorageGivesMapsOnItsOwnGrid()
    {
        string[] files =
        [
            "plain.nii",
            "big-endian.nii.gz",
            "scaled.nii.gz",
            "qform.nii.bz2",
            "second.nii.gz",
            "second-swapped.nii",
            "pair.hdr",
            "packed.img.gz",
            "one-volume.nii",
        ];
        Make(
            """
            save('plain.nii')
            save('big-endian.nii.gz', kind='f8', order='>')
            save('scaled.nii.gz', kind='i2')
            save('qform.nii.bz2', qform=True)
            def other(kind, name, order='<'):
                image = kind(z, affine, kind.header_class(endianness=order))
                image.header.set_intent('z score')
                image.to_filename(name)
            other(nb.Nifti2Image, 'second.nii.gz')
            other(nb.Nifti2Image, 'second-swapped.nii', '>')
            other(nb.Nifti1Pair, 'pair.hdr')
            other(nb.Nifti2Pair, 'packed.img.gz')
            save('one-volume.nii', z[..., None])
            """
        );
        foreach (string file in files)
            Assert.That(
                Run("signs", Temp(file), "--out", Temp($"{file}.out")).Succeeded().Log,
                Does.Not.Contain("warning")
            );
        string[] counts = Python(
                Modules,
                Compare
                    + string.Concat(
                        files[..^1].Select(file => $"compare('{file}', '{file}.out')\n")
                    )
            )
            .Split('\n');
        Assert.That(
            counts.Distinct().Single().Split(' ').Select(int.Parse).ToArray(),
            Is.EqualTo([9 * 11 * 7, 18 + 12]).Within(6)
        );
        Assert.That(
            File.ReadAllText(Temp("one-volume.nii.out/signs.tsv")),
            Is.EqualTo(File.ReadAllText(Temp("plain.nii.out/signs.tsv")))
        );
        Assert.That(
            File.ReadAllText(Temp("plain.nii.out/report.html")).Split("<image "),
            Has.Length.EqualTo(1 + 7)
        );

        // A workflow manager deletes run.json before a rerun.
        File.Delete(Temp("plain.nii.out/run.json"));
        Run("signs", Temp("plain.nii"), "--out", Temp("plain.nii.out")).Succeeded();

        // A table's results in the same folder leave no map of the run before.
        Run("signs", Effects, "--out", Temp("plain.nii.out")).Succeeded();
        Assert.That(Directory.GetFiles(Temp("plain.nii.out"), "*.nii.gz"), Is.Empty);
    }

    [Test]
    public void AMaskAndDegreesOfFreedomGiveWhatATableOfTheSameVoxelsGives()
    {
        Make(
            """
            z[0, 0, 0], z[1, 0, 0] = 0, np.nan
            mask = np.ones(z.shape)
            mask[:, :, 5:] = 0
            save('mask.nii.gz', 3 * mask, kind='u1', intent=('none',))
            save('bare.nii', kind='f8', intent=('none',))
            save('intent.nii', kind='f8', intent=('t test', (8,)))
            save('spm.nii', kind='f8', intent=('none',), note='SPM{T_[8.0]} - contrast 1')
            np.savetxt('table.tsv', z[:, :, :5].ravel('F'), header='t', comments='')
            """
        );
        static string[] Results(Outcome outcome) =>
            [
                .. outcome
                    .Succeeded()
                    .Rows.Select(row =>
                        $"{row["z"]} {row["lower"]} {row["upper"]} {row["status"]}"
                    ),
            ];
        string[] expected = Results(Run("signs", Temp("table.tsv"), "--df", "8"));
        Outcome Masked(string file, params string[] options) =>
            Run(["signs", Temp(file), "--mask", Temp("mask.nii.gz"), .. options]);
        Assert.That(Results(Masked("bare.nii", "--df", "8")), Is.EqualTo(expected));
        Assert.That(Results(Masked("intent.nii")), Is.EqualTo(expected));
        Assert.That(Results(Masked("spm.nii")), Is.EqualTo(expected));
        Assert.That(Results(Masked("bare.nii")), Is.Not.EqualTo(expected));
        Assert.That(Masked("bare.nii").Log, Does.Contain("does not say whether it holds z or t"));
        Assert.That(
            Masked("intent.nii", "--df", "30", "--se-column", "x").Log,
            Does.Contain("overrules its header").And.Contain("--se-column does not apply")
        );
        Assert.That(Run("signs", Temp("intent.nii")).Rows, Has.Count.EqualTo((9 * 11 * 7) - 2));
        Assert.That(
            Run("signs", Effects, "--mask", Temp("mask.nii.gz")).Log,
            Does.Contain("--mask does not apply")
        );
    }

    [Test]
    public void WhatIsNotOneMapOfZOrTIsRefused()
    {
        Make(
            """
            save('z.nii')
            save('series.nii', np.stack([z, z], axis=3))
            save('f.nii', z * z, intent=('f test', (1, 8)))
            save('t.nii', intent=('t test', (0,)))
            save('complex.nii', z + 0j, kind='c8')
            save('empty.nii', 0 * z)
            save('small.nii', z[1:])
            save('flipped.nii', affine=affine @ np.diag([-1, 1, 1, 1]))
            save('estimates.nii', intent=('estimate',))
            save('cope.nii', 80 * z, intent=('none',))
            nb.AnalyzeImage(z, affine).to_filename('analyze.hdr')
            nb.Nifti1Pair(z, affine).to_filename('pair.hdr')
            """
        );
        File.Delete(Temp("pair.img"));
        Save("short.nii", File.ReadAllBytes(Temp("z.nii"))[..^1]);
        (string File, string Cause)[] maps =
        [
            ("series.nii", "several volumes"),
            ("f.nii", "other than z or t"),
            ("t.nii", "Give --df"),
            ("complex.nii", "datatype 32"),
            ("empty.nii", "nothing to test"),
            ("estimates.nii", "a contrast's estimates"),
            ("cope.nii", "unlike those of z or t"),
            ("analyze.hdr", "which side is left"),
            ("pair.hdr", ".hdr and .img"),
            ("short.nii", "cut short"),
        ];
        foreach ((string file, string cause) in maps)
            Run("signs", Temp(file), "--out", Temp("out")).Refused(file, cause);
        Run("signs", Temp("z.nii"), "--mask", Temp("small.nii"))
            .Refused("8 x 11 x 7", "9 x 11 x 7");
        Run("signs", Temp("z.nii"), "--mask", Temp("flipped.nii")).Refused("affine differs");
        Run("signs", Temp("z.nii"), "--mask", Effects).Refused("expected a NIfTI image");
        Assert.That(Temp("out/sign.nii.gz"), Does.Not.Exist);
    }

    [TestCase("BRICK_STATSYM", "\"none;Ttest(8);\" \"Ftest(1,8)\"")]
    [TestCase("BRICK_STATAUX", "1 3 1 8 2 4 2 1 8")]
    public void AfnisAttributesChooseTheSubBrick(string attribute, string content)
    {
        Make(
            $"""
            save('t.nii', intent=('t test', (8,)))
            bucket = nb.Nifti1Image(np.stack([z / 7, z, z * z], axis=3)[:, :, :, None].astype('f4'), affine)
            text = '''<AFNI_attributes><AFNI_atr ni_type="String" atr_name="BRICK_LABS" > "A#0_Coef~A#0_Tstat~A_Fstat" </AFNI_atr>
                <AFNI_atr atr_name="{attribute}" > {content} </AFNI_atr></AFNI_attributes>'''
            bucket.header.extensions.append(nb.nifti1.Nifti1Extension('afni', text.encode()))
            bucket.to_filename('bucket.nii.gz')
            """
        );
        string bucket = Temp("bucket.nii.gz");
        string expected = Run("signs", Temp("t.nii")).Succeeded().Output;
        Assert.That(Run("signs", bucket).Succeeded().Output, Is.EqualTo(expected));
        Assert.That(Run("signs", bucket, "--volume", "A#0_Tstat").Output, Is.EqualTo(expected));
        Run("signs", bucket, "--volume", "0").Refused("other than z or t");
        Run("signs", bucket, "--volume", "2").Refused("other than z or t");
        Run("signs", bucket, "--volume", "3").Refused("'1: A#0_Tstat'");
        Run("signs", bucket, "--out", Temp("out")).Succeeded();
        Assert.That(
            Python(Modules, "print(nb.load('out/sign.nii.gz').shape)"),
            Is.EqualTo("(9, 11, 7)")
        );
    }

    [Test]
    public void ADamagedHeaderIsReadOrRefused()
    {
        Make("save('z.nii', qform=True)");
        byte[] sound = File.ReadAllBytes(Temp("z.nii"));
        Gen.Select(Gen.OneOf(Gen.Int[40, 125], Gen.Int[252, 347]), Gen.Byte)
            .Array[1, 4]
            .ForAll(100, changes =>
            {
                byte[] damaged = [.. sound];
                foreach ((int at, byte value) in changes)
                    damaged[at] = value;
                Outcome outcome = Run("signs", Save("damaged.nii", damaged), "--out", Temp("out"));
                Assert.That(outcome.Code, Is.AnyOf(0, 2), outcome.Log);
            });
    }

    [TestCase("aribrain-zstat", "aribrain-mask", null, 145_872)]
    [TestCase("reappraisal-t", "reappraisal-mask", "29", 75_919)]
    [TestCase("motor-10426", null, null, 45_448)]
    public void PublicMapsKeepTheirAffine(string map, string? mask, string? freedom, int voxels)
    {
        string path = Checkout.Data($"images/{map}.nii.gz");
        string[] masked = mask is null ? [] : ["--mask", Checkout.Data($"images/{mask}.nii.gz")];
        Run(["signs", path, .. masked, "--df", freedom ?? "inf", "--out", Temp("out")]).Succeeded();
        Assert.That(
            Python(Modules, $"{Compare}compare('{path}', 'out', {freedom is null})"),
            Does.Match($@"^{voxels} \d{{4,}}$")
        );
    }

    private void Make(string script) => Python(Modules, Setup + script);
}
