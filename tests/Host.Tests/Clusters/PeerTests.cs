namespace GpuSelective.Host.Tests.Clusters;

/// <summary>Against programs that share no code with ours.</summary>
[Category("Slow")]
internal sealed class PeerTests : ClustersFixture
{
    private const int Flips = 1000;

    /// <summary>On a grid that is turned, flipped and uneven, stored big-endian.</summary>
    [Test]
    public void NibabelFindsTheTablesInTheMaps()
    {
        const string Modules = "nibabel as nb, numpy as np";
        Python(
            Modules,
            $"""
            affine = nb.affines.from_matvec(nb.eulerangles.euler2mat(0.3, -0.2, 0.1) @ np.diag([-2, 2.5, 3]), [40, -60, -20])
            nb.Nifti1Image(nb.load(r'{Images}').get_fdata(), affine, nb.Nifti1Header(endianness='>')).to_filename('in.nii')
            """
        );
        Clusters(Temp("in.nii"), "--out", Temp("out")).Succeeded();
        string count = Python(
            Modules,
            """
            source = nb.load('in.nii')
            y = source.get_fdata()
            maps = [nb.load(f'out/{name}.nii.gz') for name in ('clusters', 't', 'effect')]
            assert all(np.array_equal(own.affine, source.affine) and own.shape == y.shape[:3] for own in maps)
            assert maps[1].header.get_intent()[:2] == ('t test', (y.shape[3] - 1,))
            labels, t, effect = (own.get_fdata() for own in maps)
            inside = (y != 0).any(3)
            assert np.allclose(effect, y.mean(3), atol=1e-6) and not t[~inside].any()
            assert np.allclose(t[inside], y[inside].mean(1) / y[inside].std(1, ddof=1) * y.shape[3] ** 0.5, atol=1e-5)
            rows = np.genfromtxt('out/clusters.tsv', names=True, delimiter='\t')
            for row in rows:
                own = labels == row['cluster']
                peak = np.unravel_index(np.argmax(np.abs(t) * own), t.shape)
                assert np.allclose([own.sum(), 15 * own.sum(), effect[own].mean()], [row['voxels'], row['volume'], row['observed']], rtol=1e-5)
                assert np.allclose(nb.affines.apply_affine(source.affine, peak), [row[d] for d in 'xyz'], atol=1e-3)
            print(len(rows))
            """
        );
        Assert.That(int.Parse(count, null), Is.GreaterThan(2));
    }

    /// <summary>GPUSEL_NILEARN names a Python that has it, if the usual ones do not.</summary>
    [Test]
    public void NilearnGivesTheSameClustersAndRatesOnRealSubjects()
    {
        string images = Checkout.Data("images/reappraisal-subjects.nii.gz");
        string mask = Checkout.Data("images/reappraisal-subjects-mask.nii.gz");
        string python = Environment.GetEnvironmentVariable("GPUSEL_NILEARN")
            ?? PythonWith("nilearn");
        List<Dictionary<string, string>> theirs = Execute(
                python,
                [Checkout.PathOf("bench/baselines/clusters.py"), images, mask, $"{Flips}"]
            )
            .Succeeded()
            .Rows;
        List<Dictionary<string, string>> ours = Run("clusters", images, "--mask", mask)
            .Succeeded()
            .Rows;

        Assert.That(
            ours.Select(row => row["voxels"]),
            Is.EqualTo(theirs.Select(row => row["voxels"]))
        );
        Assert.That(
            ours.Select(row => row.Number("mass")),
            Is.EqualTo(theirs.Select(row => row.Number("mass"))).Within(1e-3)
        );
        Assert.That(ours.Count(row => row["finding"] == "true"), Is.GreaterThan(2));
        foreach (
            (double own, double other) in ours.Zip(theirs, (a, b) =>
                (a.Number("fwer"), b.Number("fwer"))
            )
        )
            Assert.That(
                own,
                Is.EqualTo(other)
                    .Within(
                        (4 * Math.Sqrt(own * (1 - own) * ((1.0 / Flips) + (1.0 / 5000))))
                            + (1.0 / Flips)
                    )
            );
    }
}
