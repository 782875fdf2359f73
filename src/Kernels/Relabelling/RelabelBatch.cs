using System.Numerics;
using GpuSelective.Kernels.Samplers;
using static GpuSelective.Kernels.Relabelling.RelabelLayout;

namespace GpuSelective.Kernels.Relabelling;

/// <summary>What the runs of one labelling came to.</summary>
internal sealed class LabellingTally(int cuts, int lengths)
{
    /// <summary>For each cut, the runs that scored above it.</summary>
    public double[] Counts { get; } = new double[cuts];

    /// <summary>For each length, the greatest absolute mean of a run at least so long.</summary>
    public double[] Heights { get; } = new double[lengths];

    public double TopArea { get; set; }

    public double TopScore { get; set; }
}

/// <summary>
/// The buffers through which a genome streams: some tracks, which share one array of constants and
/// are refilled for each launch. Nothing here grows with the genome.
/// </summary>
internal sealed class RelabelBatch
{
    /// <summary>Records are kept for a window and this many blocks, and then the window's move to the front.</summary>
    private const int BlocksHeld = 4;

    private readonly RelabelProblem _problem;

    /// <param name="problem">The labellings, and what to keep of their runs.</param>
    /// <param name="tracks">How many stretches a launch can hold.</param>
    /// <param name="sites">The most sites that a stretch scans.</param>
    public RelabelBatch(RelabelProblem problem, int tracks, int sites)
    {
        _problem = problem;
        int groups = (problem.Labellings.Count + ChainGroup.Size - 1) / ChainGroup.Size;
        int lanes =
            BlockEnds
            + (2 * problem.BlockEnds.Length)
            + ((1 + problem.Columns.Length) * problem.Samples);

        int rows = lanes + (groups * LaneSize);
        int trackSize = (sites + (2 * problem.HalfWidth) + 1) * problem.RowSize;

        // A track's last block of rows may reach past its end, though nothing comes of those.
        int margin = (Record.Block - 1) * problem.RowSize;
        var constants = new float[checked(rows + (tracks * trackSize) + margin)];
        WriteShared(constants);
        WriteLanes(constants.AsSpan(lanes));

        RelabelTrack Track(int start) =>
            new(
                constants,
                start,
                problem.RowSize,
                problem.HalfWidth,
                [
                    .. Enumerable
                        .Range(0, groups)
                        .Select(group => Group(constants, group, lanes, start, sites)),
                ]
            )
            {
                MostGaps = problem.MostGaps,
            };
        Tracks =
        [
            .. Enumerable.Range(0, tracks).Select(track => Track(rows + (track * trackSize))),
        ];
    }

    public IReadOnlyList<RelabelTrack> Tracks { get; }

    private int BlockEnds => Shared.Lists + _problem.Cuts.Length + _problem.Lengths.Length;

    private int LaneSize => Lane.Count * _problem.Samples * ChainGroup.Size;

    /// <summary>
    /// Adds what every launch so far has left. Counts and maxima do not depend on how the genome
    /// was cut.
    /// </summary>
    public void AddTo(IReadOnlyList<LabellingTally> tallies)
    {
        int cuts = _problem.Cuts.Length;
        foreach (RelabelTrack track in Tracks)
        {
            for (int l = 0; l < tallies.Count; l++)
            {
                LabellingTally tally = tallies[l];
                ChainGroup group = track.Groups[l / ChainGroup.Size];
                int lane = l % ChainGroup.Size;
                tally.TopArea = Math.Max(tally.TopArea, group.Slot(State.TopArea)[lane]);
                tally.TopScore = Math.Max(tally.TopScore, group.Slot(State.TopScore)[lane]);
                for (int k = 0; k < cuts; k++)
                    tally.Counts[k] += group.Slot(State.Lists + k)[lane];
                for (int k = 0; k < tally.Heights.Length; k++)
                    tally.Heights[k] = Math.Max(
                        tally.Heights[k],
                        group.Slot(State.Lists + cuts + k)[lane]
                    );
            }
        }
    }

    private void WriteShared(float[] constants)
    {
        constants[Shared.PriorShare] = (float)_problem.Score.PriorShare;
        constants[Shared.PriorFloor] = (float)_problem.Score.PriorFloor;
        constants[Shared.LengthBonus] = (float)_problem.Score.LengthBonus;
        constants[Shared.LeastSites] = _problem.LeastSites;
        constants[Shared.Peak] = _problem.HalfWidth + 1;
        int at = Shared.Lists;
        foreach (double cut in _problem.Cuts)
            constants[at++] = (float)cut;
        foreach (int length in _problem.Lengths)
            constants[at++] = length;
        foreach (int end in _problem.BlockEnds)
            constants[at++] = Stored(end);
        foreach (double weight in _problem.Weights)
            constants[at++] = (float)weight;
        foreach ((int start, int end) in _problem.BlockEnds.Prepend(0).Zip(_problem.BlockEnds))
        {
            double weight = _problem.Weights[start..end].Sum();
            constants[at++] = _problem.IsCentred && weight > 0 ? (float)(1 / weight) : 0;
        }

        foreach (double entry in _problem.Columns.SelectMany(column => column))
            constants[at++] = (float)entry;
    }

    private void WriteLanes(Span<float> space)
    {
        int samples = _problem.Samples;
        for (int l = 0; l < _problem.Labellings.Count; l++)
        {
            Labelling labelling = _problem.Labellings[l];
            Span<float> lane = space[((l / ChainGroup.Size * LaneSize) + (l % ChainGroup.Size))..];
            for (int i = 0; i < samples; i++)
            {
                int At(int vector) => ((vector * samples) + i) * ChainGroup.Size;
                double multiplier = labelling.Multipliers?[i] ?? 1;
                double x = labelling.Direction[i];
                lane[At(Lane.Loading)] = (float)(x * multiplier);
                int label = (Lane.Labels * samples) + (i * Label.Size);
                lane[(label + Label.Multiplier) * ChainGroup.Size] = (float)multiplier;
                lane[(label + Label.Covariate) * ChainGroup.Size] = (float)x;
                lane[(label + Label.SquaredCovariate) * ChainGroup.Size] = (float)(x * x);
                lane[At(Lane.Sandwich)] = (float)labelling.Sandwich[i];
                lane[At(Lane.Pooled)] = (float)labelling.Pooled[i];
            }
        }
    }

    private ChainGroup Group(float[] constants, int group, int lanes, int rows, int sites)
    {
        int window = (int)BitOperations.RoundUpToPowerOf2((uint)((2 * _problem.HalfWidth) + 1));
        int records = Record.Size * ((2 * _problem.HalfWidth) + (BlocksHeld * Record.Block));
        var settings = new int[Setting.Count];
        settings[Setting.Samples] = _problem.Samples;
        settings[Setting.Blocks] = _problem.BlockEnds.Length;
        settings[Setting.HalfWidth] = _problem.HalfWidth;
        settings[Setting.RecordsEnd] = records;
        settings[Setting.WindowMask] = window - 1;
        settings[Setting.CutCount] = _problem.Cuts.Length;
        settings[Setting.LengthCount] = _problem.Lengths.Length;
        settings[Setting.BlockEnds] = BlockEnds;
        settings[Setting.PlainWeights] = BlockEnds + _problem.BlockEnds.Length;
        settings[Setting.Rows] = rows;
        settings[Setting.WeighsSites] = _problem.WeighsSites && _problem.HalfWidth > 0 ? 1 : 0;
        settings[Setting.PlainColumns] = _problem.Columns.Length;
        settings[Setting.RowSize] = _problem.RowSize;
        Labelling[] own =
        [
            .. _problem.Labellings.Skip(group * ChainGroup.Size).Take(ChainGroup.Size),
        ];
        settings[Setting.Multiplies] = own.Any(labelling => labelling.Multipliers is not null)
            ? 1
            : 0;

        int residuals = _problem.Cuts.Length > 0 ? Padded(_problem.Samples) : 0;
        int slots = State.Lists + _problem.Cuts.Length + _problem.Lengths.Length + residuals;
        return new ChainGroup
        {
            Settings = settings,
            Constants = constants,
            Own = (lanes + (group * LaneSize), Lane.Count * _problem.Samples),
            State = new float[slots * ChainGroup.Size],
            ScratchSlots = records + (window * residuals),
            Cost = sites * _problem.SiteCost,
            Chains = own.Length,
        };
    }
}
