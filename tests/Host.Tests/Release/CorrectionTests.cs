namespace GpuSelective.Host.Tests.Release;

internal sealed class CorrectionTests
{
    private const string Table = "id\tp\teffect\na\t0.5\t1.5\n";

    [Test]
    public void EachCorrectionHasAReasonAndARecording()
    {
        (string Name, string File)[] recorded =
        [
            .. from release in Recording.Releases
            from path in Directory.GetFiles(Recording.PathOf(release), "*.txt")
            let name = $"{release}/{Path.GetFileNameWithoutExtension(path)}"
            from file in Recording.Read(name).Keys
            select (name, file),
        ];
        foreach (Correction correction in Correction.All)
        {
            Assert.That(correction.Reason, Is.Not.Empty);
            Assert.That(recorded.Any(r => correction.Covers(r.Name, r.File)), correction.Case);
        }
    }

    [TestCase("id\tp\teffect\tnew\na\t0.5\t1.5\t7\n", "", true)]
    [TestCase("id\tp\teffect\na\t0.6\t1.5\n", "", false)]
    [TestCase("id\tp\teffect\na\t0.6\t1.5\n", "p", true)]
    [TestCase("id\tp\teffect\na\t0.6\t1.6\n", "p", false)]
    [TestCase("id\tq\teffect\na\t0.6\t1.5\n", "p", false)]
    [TestCase("id\tp\teffect\n", "p", false)]
    [TestCase("id\tp\teffect\n", "*", true)]
    [TestCase("id\tp\n", "*", false)]
    public void OnlyTheNamedValuesAreExempt(string now, string columns, bool agrees) =>
        Assert.That(
            Differences.OfTables("t.tsv", Table, now, columns.Split(',')).Any(),
            Is.EqualTo(!agrees)
        );
}
