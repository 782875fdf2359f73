using System.Buffers.Text;
using GpuSelective.Host.Formats;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Counts;

/// <summary>Turns the rows of any format into a position, methylated reads and all reads.</summary>
internal sealed class CountParser(
    CountLayout layout,
    CountChoices choices,
    int firstBase,
    TileWriter tiles
)
{
    private const double PerMille = 1000;

    private readonly int _chromosome = layout[CountRole.Chromosome];
    private readonly int _position = layout[CountRole.Position];
    private readonly int _strand = layout[CountRole.Strand];
    private readonly int _context = layout[CountRole.Context];
    private readonly int _code = layout[CountRole.Code];
    private readonly int _methylated = layout[CountRole.Methylated];
    private readonly int _unmethylated = layout[CountRole.Unmethylated];
    private readonly int _otherModified = layout[CountRole.OtherModified];
    private readonly int _total = layout[CountRole.Total];
    private readonly int _called = layout[CountRole.CalledPerMille];
    private readonly int _share = Math.Max(layout[CountRole.Percent], layout[CountRole.Fraction]);
    private readonly double _wholeShare = layout.HasFractions ? 1 : 100;
    private readonly int _tail = layout.Tail;

    public RowTally Tally { get; } = new();

    /// <summary>Blocks come one at a time.</summary>
    [MethodImpl(AggressiveOptimization)]
    public RowTally Parse(Rows rows)
    {
        while (rows.Next())
        {
            Tally.Rows++;
            if (_code >= 0 && !IsWanted(Cytosines.ModificationOf(rows.Bytes(_code))))
            {
                Tally.OtherModification++;
                continue;
            }

            CytosineContext? stated = StatedContext(rows);
            CytosineContext context = stated ?? choices.Context;
            if (context != choices.Context && choices.Context != CytosineContext.All)
            {
                Tally.OtherContext++;
                continue;
            }

            (long methylated, long total) = Reads(rows);
            if (total == 0)
            {
                Tally.WithoutReads++;
                continue;
            }

            if (stated is null)
                Tally.ContextUnstated++;
            Add(rows, context, (int)methylated, (int)total);
        }

        return Tally;
    }

    /// <summary>
    /// modkit's rows m and h count the same reads, so one of them is read. The row m also has the
    /// count of other modifications, and the row C has them all together.
    /// </summary>
    private bool IsWanted(Modification? code) =>
        choices.Modification == Modification.Hydroxymethyl
            ? code == Modification.Hydroxymethyl
            : code is Modification.Methyl or Modification.Both;

    [MethodImpl(AggressiveInlining)]
    private CytosineContext? StatedContext(Rows rows)
    {
        if (_context >= 0)
            return Cytosines.Context(rows.Bytes(_context));
        return _code >= 0 ? Cytosines.MotifContext(rows.Bytes(_code)) : layout.Context;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Add(Rows rows, CytosineContext context, int methylated, int total)
    {
        string chromosome = rows.Label(_chromosome);
        if (chromosome.Length == 0)
            throw rows.Error(_chromosome, "the chromosome is missing");
        long written = Whole(rows, _position);
        if (written < firstBase)
            throw rows.Error(
                _position,
                written < 0
                    ? "the position is missing"
                    : "this format's positions start at 1. If these start at 0, give --first-base 0"
            );
        long position = written + 1 - firstBase;
        bool reverse =
            _strand >= 0 && (Cytosines.IsReverse(rows.Bytes(_strand)) ?? throw NoStrand(rows));

        // A CpG's cytosine on the reverse strand lies opposite the G, one base on.
        if (reverse && context == CytosineContext.Cpg && position > 1)
            position--;
        tiles.Add(chromosome, position, reverse, methylated, total);
    }

    /// <summary>A total of zero stands also for a row whose counts are all missing.</summary>
    [MethodImpl(AggressiveOptimization)]
    private (long Methylated, long Total) Reads(Rows rows)
    {
        long methylated = _methylated >= 0 ? Whole(rows, _methylated) : -1;
        int partner = _total >= 0 ? _total : _unmethylated;
        long total = Whole(rows, partner);
        bool missing = total < 0 && methylated < 0;
        if (missing || (_total >= 0 && total <= 0 && methylated <= 0))
            return (0, 0);
        if (total < 0)
            throw Error(rows, partner, "the count is missing");
        if (_called >= 0)
            total = Called(rows, total);
        if (_methylated < 0)
            methylated = total == 0 ? 0 : FromShare(rows, total);
        if (methylated < 0)
            throw Error(rows, _methylated, "the count is missing");

        long other = _otherModified >= 0 ? Math.Max(0, Whole(rows, _otherModified)) : 0;
        if (_total < 0)
            total += methylated + other;
        if (choices.Modification == Modification.Both)
            methylated += other;
        if (methylated > total || total > Tile.MostReads)
            throw Impossible(rows, methylated, total);
        return (methylated, total);
    }

    /// <summary>The middle of the thousandth, which is exact up to a thousand reads.</summary>
    private long Called(Rows rows, long total)
    {
        long perMille = Whole(rows, _called);
        if (perMille <= 0)
            return 0;
        return Math.Min(total, (long)Math.Round(total * (perMille + 0.5) / PerMille));
    }

    [MethodImpl(AggressiveOptimization)]
    private long FromShare(Rows rows, long total)
    {
        double share = rows.Number(_share) / _wholeShare;
        if (share is not (>= 0 and <= 1))
            throw NoShare(rows);
        long reads = (long)Math.Round(share * total, MidpointRounding.AwayFromZero);
        if (share > 0)
            Tally.SliverExcess += reads == 0 ? 1 : -1;
        return reads;
    }

    [MethodImpl(AggressiveInlining)]
    private long Whole(Rows rows, int column) =>
        column < _tail ? rows.Whole(column) : WholeInTail(rows, column - _tail);

    [MethodImpl(AggressiveOptimization)]
    private long WholeInTail(Rows rows, int field)
    {
        ReadOnlySpan<byte> rest = rows.Bytes(_tail);
        for (int passed = 0; passed < field; passed++)
            rest = rest.IndexOf((byte)' ') is var space and >= 0 ? rest[(space + 1)..] : [];
        if (
            Utf8Parser.TryParse(rest, out uint value, out int used)
            && rest[used..] is [(byte)' ', ..]
        )
            return value;
        throw rows.Error(
            _tail,
            $"{Words.Quote(rows.Text(_tail))} lacks a count as its "
                + $"field {field + 1}, or is cut short"
        );
    }

    private InvalidInputException Error(Rows rows, int column, string cause) =>
        rows.Error(Math.Min(column, _tail), cause);

    private InvalidInputException NoStrand(Rows rows) =>
        rows.Error(_strand, $"{Words.Quote(rows.Text(_strand))} is not a strand");

    private InvalidInputException NoShare(Rows rows) =>
        rows.Error(
            _share,
            $"{Words.Quote(rows.Text(_share))} is not a methylation level from 0 to {_wholeShare}"
        );

    private InvalidInputException Impossible(Rows rows, long methylated, long total) =>
        methylated > total
            ? Error(rows, _methylated, $"{methylated} methylated reads are more than all {total}")
            : Error(
                rows,
                Math.Max(_total, _unmethylated),
                $"{total:N0} reads are past the limit of {Tile.MostReads:N0}"
            );
}
