using System.Buffers;
using System.Runtime.InteropServices;
using GpuSelective.Host.Scratch;

namespace GpuSelective.Host.Inputs.Counts;

/// <summary>Files one file's calls by tile, in whatever order they come.</summary>
internal sealed class TileWriter(int file, AppendFile scratch)
{
    // Calls wait until the average tile has enough of them to be worth an extent. A sorted file has
    // that at once, and a shuffled one waits for the most, which take 8 MB.
    private const int LeastWaiting = 1 << 16;
    private const int MostWaiting = 1 << 21;
    private const int CallsWorthAnExtent = 512;

    private readonly OrderedDictionary<string, bool> _chromosomes = [];
    private readonly Dictionary<(int Chromosome, int Tile), List<uint>> _waiting = [];

    /// <summary>Lists that have been written out, and keep their room.</summary>
    private readonly Stack<List<uint>> _spare = [];

    private int _calls;

    // Where the last call went.
    private string? _name;
    private int _chromosome;
    private int _tile;
    private List<uint> _words = [];

    /// <summary>The names that the extents' numbers stand for.</summary>
    public IReadOnlyList<string> Chromosomes => _chromosomes.Keys;

    public List<Extent> Extents { get; } = [];

    [MethodImpl(AggressiveInlining)]
    public void Add(string chromosome, long position, bool reverse, int methylated, int total)
    {
        int tile = (int)(position >> Tile.PlaceBits);
        if (tile != _tile || !ReferenceEquals(chromosome, _name) || _calls == MostWaiting)
            MoveTo(chromosome, tile);
        Tile.Write(
            new Call((int)(position & (Tile.Length - 1)), reverse, methylated, total),
            _words
        );
        _calls++;
    }

    /// <summary>Writes the waiting calls out.</summary>
    public void Flush()
    {
        uint[] buffer = ArrayPool<uint>.Shared.Rent(_waiting.Values.Sum(words => words.Count));
        int length = 0;
        foreach (List<uint> words in _waiting.Values)
        {
            words.CopyTo(buffer, length);
            length += words.Count;
        }

        long offset = scratch.Append<uint>(buffer.AsSpan(0, length));
        ArrayPool<uint>.Shared.Return(buffer);
        foreach (((int chromosome, int tile), List<uint> words) in _waiting)
        {
            Extents.Add(new Extent(chromosome, tile, file, words.Count, offset));
            offset += (long)sizeof(uint) * words.Count;
            words.Clear();
            _spare.Push(words);
        }

        _waiting.Clear();
        _calls = 0;
        _name = null;
        _words = [];
    }

    private void MoveTo(string chromosome, int tile)
    {
        if (
            _calls
            >= Math.Clamp((long)CallsWorthAnExtent * _waiting.Count, LeastWaiting, MostWaiting)
        )
            Flush();
        _chromosomes.TryAdd(chromosome, true, out _chromosome);
        _name = chromosome;
        _tile = tile;
        _words = CollectionsMarshal.GetValueRefOrAddDefault(
            _waiting,
            (_chromosome, tile),
            out _
        ) ??= _spare.TryPop(out List<uint>? spare) ? spare : [];
    }
}
