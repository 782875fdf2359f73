using GpuSelective.Kernels.Voxels;

namespace GpuSelective.Stats.Clusters;

/// <summary>
/// Joins runs of voxels into clusters, by union and find. Its cost goes by the runs and not by the
/// grid. One instance serves many maps in turn, on one thread.
/// </summary>
internal sealed class Components
{
    private const int FirstRoom = 256;

    private readonly int[] _places;

    /// <summary>
    /// The earlier rows that touch a row: how far back each lies, and by how many voxels a neighbour in it
    /// may be out of line.
    /// </summary>
    private readonly (int Back, int Slack)[] _rows;

    private VoxelRun[] _runs = new VoxelRun[FirstRoom];
    private (int First, int Last)[] _spans = new (int, int)[FirstRoom];
    private int[] _parents = new int[FirstRoom];
    private int _count;

    public Components(VoxelMask mask, int neighbours)
    {
        RequireKnown(neighbours);
        _places = mask.Places;
        (int row, int slice) = (mask.RowStride, mask.SliceStride);
        int diagonal = neighbours == 26 ? 1 : 0;
        _rows =
            neighbours == 6
                ? [(row, 0), (slice, 0)]
                : [(row, 1), (slice, 1), (slice - row, diagonal), (slice + row, diagonal)];
    }

    public ReadOnlySpan<VoxelRun> Runs => _runs.AsSpan(0, _count);

    public static void RequireKnown(int neighbours) =>
        InvalidInputException.Require(
            neighbours is 6 or 18 or 26,
            $"a voxel has 6, 18 or 26 neighbours, and not {neighbours}"
        );

    public void Clear() => _count = 0;

    /// <summary>Runs must come in the order of their voxels.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Add(in VoxelRun run)
    {
        if (_count == _runs.Length)
            Grow();
        int last = _places[run.End - 1];
        _runs[_count] = run;
        _spans[_count] = (last + 1 - run.Voxels, last);
        _parents[_count] = _count;
        _count++;
    }

    /// <returns>How many clusters there are. They are numbered in the order of their first voxels.</returns>
    [MethodImpl(AggressiveOptimization)]
    public int Join()
    {
        ReadOnlySpan<(int First, int Last)> spans = _spans.AsSpan(0, _count);
        for (int r = 1; r < spans.Length; r++)
        {
            if (spans[r - 1].Last + 1 == spans[r].First)
                Unite(r - 1, r);
        }

        foreach ((int back, int slack) in _rows)
        {
            int behind = 0;
            for (int r = 1; r < spans.Length; r++)
            {
                while (spans[behind].Last < spans[r].First - back - slack)
                    behind++;
                for (
                    int other = behind;
                    other < r && spans[other].First <= spans[r].Last - back + slack;
                    other++
                )
                    Unite(other, r);
            }
        }

        // A parent comes before its child, so it has its cluster's number by then.
        int clusters = 0;
        for (int r = 0; r < spans.Length; r++)
            _parents[r] = _parents[r] == r ? clusters++ : _parents[_parents[r]];
        return clusters;
    }

    /// <summary>After <see cref="Join"/>, the cluster of one of the <see cref="Runs"/>.</summary>
    public int Of(int run) => _parents[run];

    [MethodImpl(AggressiveInlining)]
    private void Unite(int a, int b)
    {
        if ((_runs[a].Length ^ _runs[b].Length) < 0)
            return;
        (a, b) = (Root(a), Root(b));
        _parents[Math.Max(a, b)] = Math.Min(a, b);
    }

    [MethodImpl(AggressiveInlining)]
    private int Root(int run)
    {
        int[] parents = _parents;
        while (parents[run] != run)
            run = parents[run] = parents[parents[run]];
        return run;
    }

    private void Grow()
    {
        Array.Resize(ref _runs, 2 * _count);
        Array.Resize(ref _spans, 2 * _count);
        Array.Resize(ref _parents, 2 * _count);
    }
}
