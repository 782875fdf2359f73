namespace GpuSelective.Host.Tests.Release;

internal sealed class ReleasedLibraryTests
{
    [Test]
    public void AProgramWrittenAgainstTheReleaseGetsItsResults()
    {
        Recording.Compare("0.1.0/library", LibraryCalls.Run(Recording.Inputs));
    }

    [Test]
    public void SoDoesOneWrittenAgainstTheSecondRelease()
    {
        Recording.Compare("0.2.0/library", SecondLibraryCalls.Run(Recording.Inputs));
    }
}
