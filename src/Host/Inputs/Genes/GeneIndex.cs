namespace GpuSelective.Host.Inputs.Genes;

/// <summary>Finds the genes at a place, however its chromosome is spelled.</summary>
internal sealed class GeneIndex
{
    /// <summary>Longer than nearly every intron, and shorter than most gaps between namesakes.</summary>
    private const int MostBinGap = 500_000;

    private readonly Dictionary<string, Track> _tracks;
    private readonly IReadOnlyDictionary<string, string> _accessions;

    /// <param name="genes">In any order.</param>
    /// <param name="accessions">The chromosomes that some of their sequences are. Either name finds them.</param>
    public GeneIndex(
        IEnumerable<(string Chromosome, Gene Gene)> genes,
        IReadOnlyDictionary<string, string>? accessions = null
    )
    {
        _accessions = accessions ?? new Dictionary<string, string>();
        _tracks = genes
            .GroupBy(entry => entry.Chromosome, entry => entry.Gene)
            .GroupBy(spelling => Key(spelling.Key))
            .ToDictionary(
                chromosome => chromosome.Key,
                chromosome => new Track(chromosome.SelectMany(own => own))
            );
    }

    /// <summary>The last position of a gene on each chromosome.</summary>
    public IEnumerable<(string Chromosome, long Last)> Extents =>
        _tracks.Select(track => (track.Key, track.Value.Genes.Max(gene => gene.End)));

    public IEnumerable<string> Names =>
        _tracks.Values.SelectMany(track => track.Genes).Select(gene => gene.Name);

    /// <summary>Each name once, separated by commas; null for none.</summary>
    public static string? Join(IEnumerable<string> names) =>
        string.Join(',', names.Distinct()) is [_, ..] joined ? joined : null;

    /// <summary>
    /// One for each gene, from the first start of its transcripts to the last end. Transcripts of one
    /// gene overlap, so namesakes elsewhere stay apart. Without a strand they are bins, with introns
    /// between them.
    /// </summary>
    public static IEnumerable<Gene> Merged(IEnumerable<Gene> genes)
    {
        List<Gene> merged = [];
        Dictionary<(string Name, int Strand), int> latest = [];
        foreach (Gene gene in genes.OrderBy(gene => gene.Start))
        {
            long reach = gene.Start - (gene.Strand == 0 ? MostBinGap : 0);
            if (latest.TryGetValue((gene.Name, gene.Strand), out int at) && merged[at].End >= reach)
            {
                merged[at] = merged[at] with { End = Math.Max(merged[at].End, gene.End) };
                continue;
            }

            latest[(gene.Name, gene.Strand)] = merged.Count;
            merged.Add(gene);
        }

        return merged;
    }

    public bool Has(string chromosome) => Find(chromosome) is not null;

    /// <summary>Those that overlap it, or whose promoters do, in order of position.</summary>
    public List<Gene> At(string chromosome, long start, long end)
    {
        List<Gene> found = [];
        Find(chromosome)?.Collect(start, end, found);
        return found;
    }

    private string Key(string chromosome) =>
        Chromosomes.Key(_accessions.GetValueOrDefault(chromosome, chromosome));

    /// <summary>Array data often call the human X and Y 23 and 24.</summary>
    private Track? Find(string chromosome)
    {
        string key = Key(chromosome);
        if (_tracks.TryGetValue(key, out Track? track))
            return track;
        return key is "23" or "24" ? _tracks.GetValueOrDefault(key == "23" ? "X" : "Y") : null;
    }

    /// <summary>
    /// An interval tree laid over the sorted genes: the middle of each range is its root. One long
    /// feature then costs a look-up one path, and not every gene beneath it.
    /// </summary>
    private sealed class Track
    {
        /// <summary>At each root, the furthest end in its range.</summary>
        private readonly long[] _reach;

        public Track(IEnumerable<Gene> genes)
        {
            Genes = [.. genes.OrderBy(gene => gene.From)];
            _reach = new long[Genes.Length];
            Build(0, Genes.Length);
        }

        public Gene[] Genes { get; }

        public void Collect(long start, long end, List<Gene> found) =>
            Collect(0, Genes.Length, start, end, found);

        private long Build(int from, int to)
        {
            if (from == to)
                return long.MinValue;
            int root = (from + to) / 2;
            _reach[root] = Math.Max(
                Genes[root].To,
                Math.Max(Build(from, root), Build(root + 1, to))
            );
            return _reach[root];
        }

        private void Collect(int from, int to, long start, long end, List<Gene> found)
        {
            int root = (from + to) / 2;
            if (from == to || _reach[root] < start || Genes[from].From > end)
                return;
            Collect(from, root, start, end, found);
            if (Genes[root].From <= end && Genes[root].To >= start)
                found.Add(Genes[root]);
            Collect(root + 1, to, start, end, found);
        }
    }
}
