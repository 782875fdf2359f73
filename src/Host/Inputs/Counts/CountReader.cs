using GpuSelective.Host.Runs;
using GpuSelective.Host.Scratch;

namespace GpuSelective.Host.Inputs.Counts;

/// <summary>
/// Reads each sample's files into one matrix: files side by side, and then tiles.
/// </summary>
internal static class CountReader
{
    /// <summary>The analysis keeps a chromosome's rank in 23 bits.</summary>
    private const int MostChromosomes = 1 << 22;

    /// <param name="samples">Each sample's files, whose reads are added up.</param>
    /// <param name="names">The samples' names, for the log.</param>
    /// <param name="choices">What was asked for.</param>
    /// <param name="run">The run.</param>
    public static StoredCounts Read(
        CountFile[][] samples,
        string[] names,
        CountChoices choices,
        RunContext run
    )
    {
        CountFile[] files = [.. samples.SelectMany(own => own)];
        int[] owners = [.. samples.SelectMany((own, sample) => own.Select(_ => sample))];
        var log = new CountLog(samples, names, choices, run);
        log.Formats();
        using var calls = new AppendFile();
        FileCounts[] read = ReadFiles(files, calls, run.Execution);
        foreach (var own in read.Index().GroupBy(file => owners[file.Index]))
        {
            (int file, FileCounts counts) = own.MaxBy(part => part.Item.Tally.HasKept);
            counts.Tally.RequireSomeKept(files[file].Name);
        }

        log.Rows(read);

        (Extent[] extents, string[] chromosomes) = InGenomeOrder(read);
        var rows = new AppendFile();
        try
        {
            string[] paths = Array.ConvertAll(samples, own => own[0].Name);
            using var mergers = new ThreadLocal<TileMerger>(
                () => new TileMerger(paths, owners, calls),
                trackAllValues: true
            );
            CountPage[] pages = MergeTiles(extents, chromosomes, mergers, rows, run.Execution);
            log.Samples(Sum(mergers.Values));
            log.Spacing(
                mergers.Values.Sum(merger => merger.Gaps),
                mergers.Values.Sum(merger => merger.ShortGaps)
            );
            return new StoredCounts(rows, pages, samples.Length);
        }
        catch
        {
            rows.Dispose();
            throw;
        }
    }

    private static FileCounts[] ReadFiles(CountFile[] files, AppendFile calls, Execution execution)
    {
        var fractions = new double[files.Length];
        return execution.Map(files.Length, file => files[file]
                .Read(file, calls, fraction =>
                {
                    fractions[file] = fraction;
                    execution.Progress?.Invoke("Reading", fractions.Average());
                }));
    }

    /// <summary>Files may spell and order their chromosomes differently.</summary>
    private static (Extent[] Extents, string[] Chromosomes) InGenomeOrder(FileCounts[] read)
    {
        (Dictionary<string, int> ranks, string[] names) = Chromosomes.Rank(
            read.SelectMany(file => file.Tiles.Chromosomes).Distinct()
        );
        InvalidInputException.Require(
            names.Length <= MostChromosomes,
            $"the files are past the limit of {MostChromosomes:N0} chromosomes"
        );
        var extents = new Extent[read.Sum(file => file.Tiles.Extents.Count)];
        int count = 0;
        foreach (FileCounts file in read)
        {
            foreach (Extent extent in file.Tiles.Extents)
                extents[count++] = extent with
                {
                    Chromosome = ranks[file.Tiles.Chromosomes[extent.Chromosome]],
                };
        }

        Array.Sort(extents, (a, b) =>
            KeyOf(a) == KeyOf(b) ? a.File - b.File : KeyOf(a).CompareTo(KeyOf(b))
        );
        return (extents, names);
    }

    private static long KeyOf(Extent extent) => ((long)extent.Chromosome << 32) | (uint)extent.Tile;

    private static CountPage[] MergeTiles(
        Extent[] extents,
        string[] chromosomes,
        ThreadLocal<TileMerger> mergers,
        AppendFile rows,
        Execution execution
    )
    {
        bool StartsATile(int i) => i == 0 || KeyOf(extents[i]) != KeyOf(extents[i - 1]);
        int[] starts = [.. Enumerable.Range(0, extents.Length).Where(StartsATile), extents.Length];
        int tiles = starts.Length - 1;
        CountPage[][] pages = execution.Map(tiles, tile =>
        {
            execution.Progress?.Invoke("Merging samples", (double)tile / tiles);
            TileMerger merger = mergers.Value!;
            merger.Merge(extents.AsSpan(starts[tile]..starts[tile + 1]));
            Extent first = extents[starts[tile]];
            long origin = (long)first.Tile << Tile.PlaceBits;
            return CountPage.Write(merger, chromosomes[first.Chromosome], origin, rows);
        });
        return [.. pages.SelectMany(own => own)];
    }

    private static SampleTally[] Sum(IList<TileMerger> mergers)
    {
        SampleTally[] sums = mergers[0].Tallies;
        foreach (TileMerger merger in mergers.Skip(1))
        {
            for (int sample = 0; sample < sums.Length; sample++)
                sums[sample].Add(merger.Tallies[sample]);
        }

        return sums;
    }
}
