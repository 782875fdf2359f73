using System.Buffers;
using System.Numerics;
using GpuSelective.Host.Scratch;

namespace GpuSelective.Host.Inputs.Counts;

/// <summary>What one sample brought to the matrix.</summary>
internal sealed class SampleTally
{
    public long Sites { get; set; }

    /// <summary>Its sites that no other sample has.</summary>
    public long Alone { get; set; }

    /// <summary>Rows added to that of the other strand.</summary>
    public long StrandsMerged { get; set; }

    /// <summary>Rows added to one of the same position and strand.</summary>
    public long Repeated { get; set; }

    /// <summary>Rows added to one from another of the sample's files.</summary>
    public long Pooled { get; set; }

    public long Methylated { get; set; }

    public long Reads { get; set; }

    /// <summary>Equal for two samples only if they have the same counts at the same places.</summary>
    public long Digest { get; set; }

    public void Add(SampleTally other)
    {
        Sites += other.Sites;
        Alone += other.Alone;
        StrandsMerged += other.StrandsMerged;
        Repeated += other.Repeated;
        Pooled += other.Pooled;
        Methylated += other.Methylated;
        Reads += other.Reads;
        Digest += other.Digest;
    }
}

/// <summary>
/// Turns every sample's calls in one tile into rows. A bit is set at each place that has a call,
/// and a place's row is the number of bits below it, so nothing is sorted or compared.
/// </summary>
/// <param name="files">A file of each sample, for messages.</param>
/// <param name="samples">The sample of each file.</param>
/// <param name="calls">Where the calls are.</param>
internal sealed class TileMerger(string[] files, int[] samples, AppendFile calls)
{
    /// <summary>The longest gap between sites that counts as short.</summary>
    public const int ShortGap = 6;

    private const int WordBits = 64;
    private const int WordShift = 6;

    // In _owners, besides a sample's number.
    private const int Nobody = -1;
    private const int Several = -2;

    // In _strands.
    private const byte Forward = 1;
    private const byte Reverse = 2;
    private const byte EarlierFile = 4;

    private readonly ulong[] _taken = new ulong[Tile.Length / WordBits];
    private readonly int[] _rowsBefore = new int[Tile.Length / WordBits];
    private int[] _places = [];
    private int[] _owners = [];
    private byte[] _strands = [];
    private int[] _counts = [];
    private int _rows;

    /// <summary>Over all the tiles that this merger has had.</summary>
    public SampleTally[] Tallies { get; } = Array.ConvertAll(files, _ => new SampleTally());

    /// <summary>The gaps between neighbouring sites in those tiles.</summary>
    public long Gaps { get; private set; }

    public long ShortGaps { get; private set; }

    /// <summary>Each row's place in the last tile, rising.</summary>
    public ReadOnlySpan<int> Places => _places.AsSpan(0, _rows);

    /// <summary>
    /// For each row, every sample's methylated reads and then every sample's total.
    /// </summary>
    public ReadOnlySpan<int> Counts => _counts.AsSpan(0, 2 * files.Length * _rows);

    /// <param name="extents">All of one tile, in the order of their files.</param>
    public void Merge(ReadOnlySpan<Extent> extents)
    {
        Array.Clear(_taken);
        var words = new uint[extents.Length][];
        for (int i = 0; i < extents.Length; i++)
        {
            words[i] = ArrayPool<uint>.Shared.Rent(extents[i].Words);
            Span<uint> own = words[i].AsSpan(0, extents[i].Words);
            calls.Read(own, extents[i].Offset);
            Mark(own);
        }

        NumberRows();
        for (int i = 0; i < extents.Length; i++)
        {
            int sample = samples[extents[i].File];
            if (i == 0 || sample != samples[extents[i - 1].File])
                Array.Clear(_strands, 0, _rows);
            else if (extents[i].File != extents[i - 1].File)
                StartAnotherFile();
            Add(words[i].AsSpan(0, extents[i].Words), sample);
            ArrayPool<uint>.Shared.Return(words[i]);
        }

        foreach (int owner in _owners.AsSpan(0, _rows))
        {
            if (owner != Several)
                Tallies[owner].Alone++;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Mark(ReadOnlySpan<uint> words)
    {
        int at = 0;
        while (at < words.Length)
        {
            int place = Tile.Read(words, ref at).Place;
            _taken[place >> WordShift] |= 1UL << place;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void NumberRows()
    {
        _rows = 0;
        for (int word = 0; word < _taken.Length; word++)
        {
            _rowsBefore[word] = _rows;
            _rows += BitOperations.PopCount(_taken[word]);
        }

        MakeRoom();
        int row = 0;
        for (int word = 0; row < _rows; word++)
        {
            for (ulong bits = _taken[word]; bits != 0; bits &= bits - 1)
                _places[row++] = (word * WordBits) + BitOperations.TrailingZeroCount(bits);
        }

        Gaps += _rows - 1;
        for (row = 1; row < _rows; row++)
            ShortGaps += _places[row] - _places[row - 1] <= ShortGap ? 1 : 0;
    }

    private void StartAnotherFile()
    {
        foreach (ref byte strands in _strands.AsSpan(0, _rows))
            strands = strands == 0 ? strands : EarlierFile;
    }

    private void MakeRoom()
    {
        if (_rows > _places.Length)
        {
            int room = (int)BitOperations.RoundUpToPowerOf2((uint)_rows);
            InvalidInputException.Require(
                2L * files.Length * room <= Array.MaxLength,
                $"{files.Length:N0} samples are too many for sites as dense as these"
            );
            _places = new int[room];
            _owners = new int[room];
            _strands = new byte[room];
            _counts = new int[2 * files.Length * room];
        }

        Array.Fill(_owners, Nobody, 0, _rows);
        Array.Clear(_counts, 0, 2 * files.Length * _rows);
    }

    [MethodImpl(AggressiveOptimization)]
    private void Add(ReadOnlySpan<uint> words, int sample)
    {
        SampleTally tally = Tallies[sample];
        int width = files.Length;
        int at = 0;
        while (at < words.Length)
        {
            Call call = Tile.Read(words, ref at);
            int word = call.Place >> WordShift;
            ulong below = _taken[word] & ((1UL << call.Place) - 1);
            int row = _rowsBefore[word] + BitOperations.PopCount(below);

            byte strand = call.Reverse ? Reverse : Forward;
            if (_strands[row] == 0)
            {
                tally.Sites++;
                _owners[row] = _owners[row] == Nobody ? sample : Several;
            }
            else if (_strands[row] == EarlierFile)
            {
                tally.Pooled++;
            }
            else if ((_strands[row] & strand) == 0)
            {
                tally.StrandsMerged++;
            }
            else
            {
                tally.Repeated++;
            }

            _strands[row] |= strand;
            tally.Methylated += call.Methylated;
            tally.Reads += call.Total;
            tally.Digest += call.Place * (((long)call.Methylated << 20) + call.Total);
            int cell = (2 * width * row) + sample;
            _counts[cell] += call.Methylated;
            _counts[cell + width] += call.Total;
            if (_counts[cell + width] > Tile.MostReads)
                throw TooDeep(sample);
        }
    }

    private InvalidInputException TooDeep(int sample) =>
        new($"{files[sample]}: the rows of one position add up to over {Tile.MostReads:N0} reads");
}
