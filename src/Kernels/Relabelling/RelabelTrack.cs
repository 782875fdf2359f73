using GpuSelective.Kernels.Samplers;
using static GpuSelective.Kernels.Relabelling.RelabelLayout;

namespace GpuSelective.Kernels.Relabelling;

/// <summary>
/// Room for a stretch of rows, and the chains that scan it. The next stretch continues their runs
/// unless its first site starts a cluster.
/// </summary>
internal sealed class RelabelTrack(
    float[] constants,
    int start,
    int rowSize,
    int halfWidth,
    ChainGroup[] groups
)
{
    public IReadOnlyList<ChainGroup> Groups => groups;

    /// <inheritdoc cref="RelabelProblem.MostGaps"/>
    public int MostGaps { get; init; }

    /// <summary>
    /// Writes a row's header, and returns the room for its values. See <see cref="Row"/>.
    /// </summary>
    public Span<float> SetRow(int row, int kind, bool joined, double threshold, double prior)
    {
        Span<float> space = constants.AsSpan(start + (row * rowSize), rowSize);
        space[Row.Kind] = Stored(kind);
        space[Row.Joined] = joined ? 1 : 0;
        space[Row.Threshold] = (float)threshold;
        space[Row.Prior] = (float)prior;
        space[Row.Gaps] = Stored(0);
        return space[Row.Values..];
    }

    /// <summary>Says that a weighted row differs from a plain one only by lacking these samples.</summary>
    public void SetGaps(int row, ReadOnlySpan<int> samples)
    {
        Span<float> space = constants.AsSpan(start + (row * rowSize), rowSize);
        space[Row.Gaps] = Stored(samples.Length);
        for (int gap = 0; gap < samples.Length; gap++)
            space[^(gap + 1)] = Stored(samples[gap]);
    }

    /// <summary>
    /// Names the rows to scan, and finds their windows once for all labellings. Every row of those must
    /// have been set, and the header of the one after them.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void SetSites(int first, int end)
    {
        int from = first;
        int to = first;
        while (from > first - halfWidth && IsJoined(from))
            from--;
        for (int site = first; site < end; site++)
        {
            from = IsJoined(site) ? Math.Max(from, site - halfWidth) : site;
            to = Math.Max(to, site);
            while (to < site + halfWidth && IsJoined(to + 1))
                to++;
            Span<float> header = constants.AsSpan(start + (site * rowSize), Row.Values);
            header[Row.Before] = Stored(site - from);
            header[Row.After] = Stored(to - site);
            header[Row.Triangle] = halfWidth + 1 + Side(site - from) + Side(to - site);
        }

        foreach (ChainGroup group in groups)
        {
            group.Settings[Setting.FirstSite] = first;
            group.Settings[Setting.EndSite] = end;
            group.Settings[Setting.EndRow] = to + 1;
        }
    }

    /// <summary>The heights of so many rows on one side of a site.</summary>
    private float Side(int rows) => rows * (halfWidth - ((rows - 1) / 2f));

    private bool IsJoined(int row) => constants[start + (row * rowSize) + Row.Joined] > 0;
}
