using GpuSelective.Kernels.Samplers;
using GpuSelective.Kernels.Voxels;

namespace GpuSelective.Stats.Clusters;

/// <summary>Many refits of one kind.</summary>
/// <param name="Stage">What progress calls them.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Forms">The most that one has.</param>
/// <param name="RunShare">Generously, the runs that one gives for each voxel.</param>
/// <param name="NewDraw">Makes one thread's means of drawing a refit by its number.</param>
internal sealed record Refits(
    string Stage,
    int Count,
    int Forms,
    double RunShare,
    Func<Func<int, Refit>> NewDraw
)
{
    /// <summary>A pass's refits take at most 16 MB.</summary>
    private const int MostFloats = 1 << 22;

    /// <summary>And its runs about 200 MB.</summary>
    private const int MostRuns = 1 << 23;

    /// <summary>Whether runs come with their excesses and peaks.</summary>
    public bool Describes { get; init; }

    /// <summary>The groups of refits that go over the images together.</summary>
    public int GroupsInPass(int units, int voxels)
    {
        double most = Math.Min(
            MostFloats / VoxelBatch.RefitFloats(units, Forms),
            MostRuns / (RunShare * voxels)
        );
        return (int)
            Math.Clamp(most / ChainGroup.Size, 1, (Count + ChainGroup.Size - 1) / ChainGroup.Size);
    }

    public int LaneFloats(int units, int voxels) =>
        GroupsInPass(units, voxels) * ChainGroup.Size * VoxelBatch.RefitFloats(units, Forms);
}

/// <summary>Streams the images through <see cref="VoxelKernel"/>, and joins what passed under each refit.</summary>
internal sealed class RefitScan(VoxelFits fits, int neighbours, Execution execution)
{
    /// <summary>A launch has from this many groups to twice as many, which fills most cards.</summary>
    private const int LeastGroups = 320;

    /// <summary>Few refits of noise find more runs in a tile. Those that do are run again.</summary>
    private const int LeastCapacity = 32;

    /// <summary>Each refit's summary, in order.</summary>
    /// <param name="refits">What is refitted.</param>
    /// <param name="newSummary">Makes one thread's means of summarising a refit's runs, once joined into so many clusters.</param>
    public TSummary[] Run<TSummary>(Refits refits, Func<Func<Components, int, TSummary>> newSummary)
    {
        int units = fits.Model.Parts.Length;
        int voxels = fits.Mask.Count;
        int tiles = (voxels + fits.Tile - 1) / fits.Tile;
        int inPass = refits.GroupsInPass(units, voxels) * ChainGroup.Size;
        int capacity = Math.Max(LeastCapacity, (int)(refits.RunShare * fits.Tile));
        Execution device = execution.Route<VoxelKernel>(
            2.0 * refits.Count * refits.Forms * units * voxels,
            (double)inPass * tiles
        );
        var spare = new float[]?[2 * LeastGroups];
        var summaries = new TSummary[refits.Count];
        for (int first = 0; first < refits.Count; first += inPass)
        {
            int count = Math.Min(inPass, refits.Count - first);
            fits.Batch.SetRefits(Draw(refits, first, count), refits.Describes);
            var found = new Found[fits.Batch.Groups, tiles];
            for (int band = 0; band < fits.Bands; band++)
            {
                Scan(fits.Load(band), capacity, found, spare, device);
                execution.Progress?.Invoke(
                    refits.Stage,
                    (first + (count * (band + 1.0) / fits.Bands)) / refits.Count
                );
            }

            int offset = first;
            Shares(count, (from, to) =>
            {
                var components = new Components(fits.Mask, neighbours);
                Func<Components, int, TSummary> summarise = newSummary();
                for (int refit = from; refit < to; refit++)
                {
                    Gather(found, refit, components);
                    summaries[offset + refit] = summarise(components, components.Join());
                }
            });
        }

        return summaries;
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Gather(Found[,] found, int refit, Components components)
    {
        (int group, int lane) = Math.DivRem(refit, ChainGroup.Size);
        components.Clear();
        for (int tile = 0; tile < found.GetLength(1); tile++)
        {
            (VoxelRun[] runs, int[] starts) = found[group, tile];
            for (int r = starts[lane]; r < starts[lane + 1]; r++)
                components.Add(in runs[r]);
        }
    }

    /// <summary>A few ranges for each thread, since each range makes its own buffers.</summary>
    private void Shares(int count, Action<int, int> body) =>
        execution.ForRanges(count, 1 + (count / (4 * Math.Max(1, execution.Threads))), body);

    private Refit[] Draw(Refits refits, int first, int count)
    {
        var drawn = new Refit[count];
        Shares(count, (from, to) =>
        {
            Func<int, Refit> draw = refits.NewDraw();
            for (int r = from; r < to; r++)
                drawn[r] = draw(first + r);
        });
        return drawn;
    }

    /// <summary>One band under the batch's refits. A task whose runs had no room joins the queue again, with enough.</summary>
    private void Scan(
        (int First, int Voxels) band,
        int capacity,
        Found[,] found,
        float[]?[] spare,
        Execution device
    )
    {
        List<VoxelTask> queue = [];
        for (int first = 0; first < band.Voxels; first += fits.Tile)
        {
            for (int group = 0; group < fits.Batch.Groups; group++)
                queue.Add(
                    new VoxelTask(first, Math.Min(fits.Tile, band.Voxels - first), group, capacity)
                );
        }

        for (int done = 0; done < queue.Count; )
        {
            int left = queue.Count - done;
            var groups = new ChainGroup[left / Math.Max(1, left / LeastGroups)];
            for (int g = 0; g < groups.Length; g++)
            {
                groups[g] = fits.Batch.Group(queue[done + g], spare[g]);
                spare[g] ??= groups[g].State;
            }

            device.Launch<VoxelKernel>(groups);
            int start = done;
            int[] needed = execution.Map(groups.Length, g =>
            {
                VoxelTask task = queue[start + g];
                int most = VoxelBatch.MostRuns(groups[g]);
                if (most <= task.Capacity)
                {
                    var starts = new int[ChainGroup.Size + 1];
                    int first = band.First + task.First;
                    found[task.Group, first / fits.Tile] = new Found(
                        VoxelBatch.Runs(groups[g], first, starts),
                        starts
                    );
                }

                return most;
            });
            for (int g = 0; g < groups.Length; g++, done++)
            {
                if (needed[g] > queue[done].Capacity)
                    queue.Add(queue[done] with { Capacity = needed[g] });
            }
        }
    }

    /// <summary>The runs of a group of refits in a tile, and where each refit's start.</summary>
    private readonly record struct Found(VoxelRun[] Runs, int[] Starts);
}
