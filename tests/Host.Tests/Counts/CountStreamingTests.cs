using System.Collections.Concurrent;
using GpuSelective.Host.Inputs.Counts;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Scratch;
using GpuSelective.Stats;

namespace GpuSelective.Host.Tests.Counts;

internal sealed class CountStreamingTests : CountFixture
{
    private const int SitesPerChromosome = 30_000;

    [Test]
    public void FilesInAnyOrderAndSpellingMergeIntoOneGenome([Values(1, 3)] int threads)
    {
        // Each chromosome's counts need another width.
        var random = new Random(1);
        (string Name, int Deepest)[] chromosomes = [("2", 60), ("10", 1000), ("X", 100_000)];
        Reads[] Sample() =>
            [
                .. from chromosome in chromosomes
                from site in Enumerable.Range(1, SitesPerChromosome)
                where random.Next(5) > 0
                let total = 1 + random.Next(chromosome.Deepest)
                select new Reads(
                    $"chr{chromosome.Name}",
                    50L * site,
                    random.Next(total + 1),
                    total
                ),
            ];
        Reads[][] truth = [Sample(), Sample(), Sample()];
        Reads[] shuffled = [.. truth[2]];
        random.Shuffle(shuffled);
        string[] files =
        [
            Save("sorted", Text(truth[0])),
            Save(
                "alphabetical",
                Text(truth[1].OrderBy(site => site.Chromosome, StringComparer.Ordinal))
                    .Replace("\nchr", "\n", StringComparison.Ordinal)
            ),
            Save("shuffled", Gzip(Text(shuffled))),
        ];

        ConcurrentQueue<(string Stage, double Fraction)> reports = [];
        RunContext run = NewRun(
            new Execution
            {
                Threads = threads,
                Progress = (stage, done) => reports.Enqueue((stage, done)),
            }
        );
        List<Reads>[] read = Load(files, run);
        for (int sample = 0; sample < truth.Length; sample++)
            Assert.That(read[sample].SequenceEqual(truth[sample]), $"sample {sample}");
        Assert.That(run.Record.Inputs.Select(input => input.Path), Is.EqualTo(files));
        Assert.That(
            reports.Where(report => report.Stage == "Reading").Select(report => report.Fraction),
            Has.Some.InRange(0.1, 0.9).And.Some.EqualTo(1)
        );
    }

    [Test]
    public void ThreadsReadRowsInAnyOrder()
    {
        const int Rows = 200_000;
        string file = Save(
            "s",
            Text(
                Enumerable
                    .Range(0, Rows)
                    .Select(row => new Reads("1", (10L * row) + 1, row % 7, 7 + (row % 300)))
            )
        );
        using StoredCounts matrix = Open([file], NewRun());
        bool ReadsRight(int seed)
        {
            var random = new Random(seed);
            int[] methylated = [0];
            int[] total = [0];
            return Enumerable
                .Range(0, 2000)
                .All(_ =>
                {
                    int row = random.Next(Rows);
                    matrix.ReadCounts(row, methylated, total);
                    return (matrix.Sites[row].Position, methylated[0], total[0])
                        == ((10L * row) + 1, row % 7, 7 + (row % 300));
                });
        }

        Assert.That(Enumerable.Range(0, 4).AsParallel().All(ReadsRight));
    }

    /// <summary>
    /// Calls must leave memory as they come, and must not each take an entry of the index.
    /// </summary>
    [TestCase(false, 100_000)]
    [TestCase(true, 2_200_000)]
    [Category("Slow")]
    public void FewCallsWaitInMemory(bool shuffled, int mostWaiting)
    {
        const int Calls = 5_000_000;
        using var scratch = new AppendFile();
        var writer = new TileWriter(0, scratch);
        var random = new Random(1);
        for (int call = 0; call < Calls; call++)
            writer.Add("1", 1 + (500L * (shuffled ? random.Next(Calls) : call)), false, 1, 2);
        Assert.That(Calls - writer.Extents.Sum(extent => extent.Words), Is.InRange(0, mostWaiting));
        Assert.That(writer.Extents, Has.Count.LessThan(Calls / 300));
    }

    [Test]
    public void ReadingStopsWhenCancelled([Values("Reading", "Merging samples")] string stage)
    {
        string file = Save(
            "s",
            Text(Enumerable.Range(1, 100_000).Select(row => new Reads("1", 100L * row, 1, 2)))
        );
        using var cancellation = new CancellationTokenSource();
        int reports = 0;
        void Report(string now, double _)
        {
            if (now != stage)
                return;
            reports++;
            cancellation.Cancel();
        }

        RunContext run = NewRun(
            new Execution
            {
                Threads = 1,
                Progress = Report,
                Cancellation = cancellation.Token,
            }
        );
        Assert.That(() => Open([file], run), Throws.InstanceOf<OperationCanceledException>());
        Assert.That(reports, Is.EqualTo(1));
    }

    private static string Text(IEnumerable<Reads> sites) =>
        "chr\tpos\tN\tX\n"
        + string.Concat(
            sites.Select(site =>
                $"{site.Chromosome}\t{site.Position}\t{site.Total}\t{site.Methylated}\n"
            )
        );
}
