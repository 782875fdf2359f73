namespace GpuSelective.Host.Inputs.Counts;

/// <summary>Some of one file's calls in one tile, as words in a temporary file.</summary>
/// <param name="Chromosome">Its number in the file, and later its rank in the genome.</param>
/// <param name="Tile">The tile's number on the chromosome.</param>
/// <param name="File">The number of the file that they come from.</param>
/// <param name="Words">How many words there are.</param>
/// <param name="Offset">The byte at which they start.</param>
internal readonly record struct Extent(int Chromosome, int Tile, int File, int Words, long Offset);

/// <summary>One row of a file: the reads at a place in a tile.</summary>
internal readonly record struct Call(int Place, bool Reverse, int Methylated, int Total);

/// <summary>
/// Half a megabase of a chromosome. Calls are filed by tile as they are read, and samples are
/// merged a tile at a time. So no file needs to be sorted, and memory holds only a tile for each
/// thread.
/// </summary>
internal static class Tile
{
    /// <summary>
    /// About 5,000 CpGs, whose counts in a dozen samples stay in a core's own cache.
    /// </summary>
    public const int PlaceBits = 19;

    public const int Length = 1 << PlaceBits;

    /// <summary>Two such counts still add up within an int.</summary>
    public const int MostReads = 1_000_000_000;

    // From its lowest bit, a call's word has the total, the methylated reads, the strand and the
    // place. Counts too large for it are left zero, and follow in two more words.
    private const int CountBits = 6;
    private const uint MostSmall = (1 << CountBits) - 1;
    private const uint ReverseBit = 1 << (2 * CountBits);
    private const int PlaceShift = (2 * CountBits) + 1;

    [MethodImpl(AggressiveInlining)]
    public static void Write(Call call, List<uint> words)
    {
        uint word = ((uint)call.Place << PlaceShift) | (call.Reverse ? ReverseBit : 0);
        if (call.Total <= MostSmall)
        {
            words.Add(word | ((uint)call.Methylated << CountBits) | (uint)call.Total);
            return;
        }

        words.Add(word);
        words.Add((uint)call.Methylated);
        words.Add((uint)call.Total);
    }

    /// <summary>Reads the call at an index, and moves the index past it.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Call Read(ReadOnlySpan<uint> words, ref int at)
    {
        uint word = words[at++];
        uint methylated = (word >> CountBits) & MostSmall;
        uint total = word & MostSmall;
        if (total == 0)
        {
            methylated = words[at++];
            total = words[at++];
        }

        return new Call(
            (int)(word >> PlaceShift),
            (word & ReverseBit) != 0,
            (int)methylated,
            (int)total
        );
    }
}
