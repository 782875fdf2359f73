using GpuSelective.Host.Tests.Formats;

namespace GpuSelective.Host.Tests.Signs;

/// <summary>Generated images of 12 x 13 x 10 voxels, 880 of which are inside.</summary>
internal sealed class ImageCaseTests : FormatFixture
{
    [TestCase("int16-scaled.nii", "")]
    [TestCase("pair.img", "")]
    [TestCase("pair.hdr", "")]
    [TestCase("afni_bucket.nii", "--volume 1")]
    public void OnlyTheBrainIsTested(string file, string options)
    {
        double[] expected = Values(Run("signs", Case("signs/pair.img")), "z");
        Outcome outcome = Run(["signs", Case($"signs/{file}"), .. Split(options)]).Succeeded();
        Assert.That(
            Values(outcome, "z"),
            Has.Length.EqualTo(880).And.EqualTo(expected).Within(2e-4)
        );
    }

    [TestCase("con_0001.nii", "a contrast's estimates")]
    [TestCase("afni_bucket.nii", "--volume")]
    public void WhatIsNoOneMapOfScoresIsRefused(string file, string cause) =>
        Run("signs", Case($"signs/{file}")).Refused(cause);

    [Test]
    public void AHeaderIsNotTakenAtItsWord() =>
        Execute(
                Executable,
                ["signs", Case("signs/huge.nii")],
                null,
                ("DOTNET_GCHeapHardLimit", "0x10000000")
            )
            .Refused("cut short");
}
