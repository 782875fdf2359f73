using GpuSelective.Kernels.Samplers;
using static GpuSelective.Kernels.Voxels.VoxelLayout;

namespace GpuSelective.Kernels.Voxels;

/// <summary>Some voxels under one group of refits.</summary>
/// <param name="First">The first voxel's place in the batch, a multiple of eight.</param>
/// <param name="Voxels">How many there are.</param>
/// <param name="Group">Which 32 of the batch's refits.</param>
/// <param name="Capacity">The runs that each refit has room for.</param>
internal readonly record struct VoxelTask(int First, int Voxels, int Group, int Capacity);

/// <summary>
/// The buffer through which images stream: some refits and some voxels, in one array of constants
/// that is refilled between launches.
/// </summary>
internal sealed class VoxelBatch
{
    private readonly int _subjects;
    private readonly float[] _constants;
    private readonly int _firstBlock;
    private int _refits;
    private int _nuisance;
    private int _squares;
    private int _fields;

    /// <param name="subjects">How many values a voxel has.</param>
    /// <param name="voxels">The most that it holds at once.</param>
    /// <param name="laneFloats">The room for refits, of which each takes <see cref="RefitFloats"/>.</param>
    /// <param name="threshold">Of |t|.</param>
    /// <param name="df">The residuals' degrees of freedom.</param>
    public VoxelBatch(int subjects, int voxels, int laneFloats, double threshold, double df)
    {
        _subjects = subjects;
        _firstBlock = Shared.Count + laneFloats;
        _constants = new float[checked(_firstBlock + (Blocks(voxels) * BlockSize))];
        _constants[Shared.Threshold] = (float)threshold;
        _constants[Shared.Df] = (float)df;
        _constants[Shared.Inflation] = (float)(1 + (df / (threshold * threshold)));
    }

    public int Groups => (_refits + ChainGroup.Size - 1) / ChainGroup.Size;

    private int BlockSize => Block.Values + (_subjects * Width);

    private int Forms => 1 + _nuisance + _squares;

    private int GroupSize => RefitFloats(_subjects, Forms) * ChainGroup.Size;

    public static int RefitFloats(int subjects, int forms) => 1 + (forms * subjects);

    public static int Blocks(int voxels) => (voxels + Width - 1) / Width;

    /// <summary>The most runs that a refit of a finished group found. With more than its capacity, it must be run again.</summary>
    public static int MostRuns(ChainGroup group)
    {
        float most = 0;
        foreach (float runs in group.Slot(State.Runs)[..group.Chains])
            most = Math.Max(most, runs);
        return (int)most;
    }

    /// <summary>The runs of a finished group, a refit after another.</summary>
    /// <param name="group">One whose runs all had room.</param>
    /// <param name="firstVoxel">The number that its first voxel is to have.</param>
    /// <param name="starts">Gets where each refit's runs start, and where the last one's end.</param>
    [MethodImpl(AggressiveOptimization)]
    public static VoxelRun[] Runs(ChainGroup group, int firstVoxel, Span<int> starts)
    {
        const int Step = ChainGroup.Size;
        float[] state = group.State;
        int fields = group.Settings[Setting.Fields];
        starts[0] = 0;
        for (int lane = 0; lane < group.Chains; lane++)
            starts[lane + 1] = starts[lane] + (int)state[(State.Runs * Step) + lane];

        VoxelRun[] runs = GC.AllocateUninitializedArray<VoxelRun>(starts[group.Chains]);
        for (int lane = 0; lane < group.Chains; lane++)
        {
            int at = (State.Records * Step) + lane;
            for (int r = starts[lane]; r < starts[lane + 1]; r++, at += fields * Step)
            {
                int end = firstVoxel + (int)state[at + (Field.End * Step)];
                int length = (int)state[at + (Field.Length * Step)];
                float mass = state[at + (Field.Mass * Step)];
                runs[r] =
                    fields == Field.Plain
                        ? new VoxelRun(end, length, mass)
                        : new VoxelRun(
                            end,
                            length,
                            mass,
                            state[at + (Field.Excess * Step)],
                            state[at + (Field.PeakT * Step)],
                            state[at + (Field.PeakExcess * Step)]
                        );
            }
        }

        return runs;
    }

    /// <summary>The numbers of eight voxels, as <see cref="Block"/> lays them out.</summary>
    public Span<float> BlockOf(int voxel) =>
        _constants.AsSpan(_firstBlock + (voxel / Width * BlockSize), BlockSize);

    /// <param name="refits">Each gets as many forms as the one with the most.</param>
    /// <param name="describes">Whether runs are to have their excesses and peaks.</param>
    [MethodImpl(AggressiveOptimization)]
    public void SetRefits(Refit[] refits, bool describes)
    {
        _refits = refits.Length;
        _nuisance = refits.Max(refit => refit.Nuisance.Length);
        _squares = refits.Any(refit => refit.Squares is not null) ? 1 : 0;
        _fields = describes ? Field.Count : Field.Plain;
        Span<float> space = _constants.AsSpan(Shared.Count.._firstBlock)[..(Groups * GroupSize)];
        space.Clear();
        for (int r = 0; r < refits.Length; r++)
        {
            Refit refit = refits[r];
            Span<float> lane = space[((r / ChainGroup.Size * GroupSize) + (r % ChainGroup.Size))..];
            lane[0] = (float)refit.Scale;
            Write(lane, 0, refit.Effect);
            for (int k = 0; k < refit.Nuisance.Length; k++)
                Write(lane, 1 + k, refit.Nuisance[k]);
            if (_squares > 0)
                Write(lane, 1 + _nuisance, refit.Squares);
        }
    }

    /// <summary>Roughly, for one refit.</summary>
    public double Operations(int voxels) => 2.0 * voxels * _subjects * (Forms + _squares);

    /// <param name="task">What it is to do.</param>
    /// <param name="spare">An earlier group's state, which is used again if it has the right size.</param>
    public ChainGroup Group(VoxelTask task, float[]? spare = null)
    {
        var settings = new int[Setting.Count];
        settings[Setting.Subjects] = _subjects;
        settings[Setting.NuisanceForms] = _nuisance;
        settings[Setting.HasSquares] = _squares;
        settings[Setting.Lanes] = Shared.Count + (task.Group * GroupSize);
        settings[Setting.FirstBlock] = _firstBlock + (task.First / Width * BlockSize);
        settings[Setting.Blocks] = Blocks(task.Voxels);
        settings[Setting.Fields] = _fields;
        settings[Setting.Capacity] = task.Capacity;
        int size = (State.Records + (task.Capacity * _fields)) * ChainGroup.Size;
        return new ChainGroup
        {
            Settings = settings,
            Constants = _constants,
            State = spare?.Length == size ? spare : new float[size],
            ScratchSlots = Scratch.Forms + (Forms * _subjects),
            Cost = Operations(task.Voxels),
            Chains = Math.Min(ChainGroup.Size, _refits - (task.Group * ChainGroup.Size)),
        };
    }

    [MethodImpl(AggressiveInlining)]
    private void Write(Span<float> lane, int form, double[]? weights)
    {
        for (int i = 0; i < _subjects; i++)
            lane[(1 + (form * _subjects) + i) * ChainGroup.Size] = weights is null
                ? 1
                : (float)weights[i];
    }
}
