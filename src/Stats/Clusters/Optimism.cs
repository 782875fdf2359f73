using GpuSelective.Kernels.Voxels;

namespace GpuSelective.Stats.Clusters;

/// <summary>
/// How much selection inflates each finding, by the bootstrap. In a resample the whole sample's map is
/// the truth, so the excess of a resampled cluster's mean over that map's is its selection bias. A
/// finding's is the weighted mean over the resampled clusters of its sign that overlap it.
/// </summary>
internal sealed class Optimism
{
    /// <summary>
    /// A resampled cluster weighs its size, but no more than this many times its overlap, so that a
    /// large neighbour which just touches the finding does not speak for it.
    /// </summary>
    private const int MostOverOverlap = 4;

    /// <summary>Each voxel's finding, counted from 1 and with its sign; 0 outside them.</summary>
    private readonly int[] _labels;

    private readonly List<Overlap> _overlaps = [];
    private Resampled[] _clusters = [];

    private Optimism(int[] labels) => _labels = labels;

    /// <returns>For each finding, in its direction, the bias of its mean and of its peak. Neither is below 0.</returns>
    public static (double Mean, double Peak)[] Of(
        Cluster[] findings,
        int voxels,
        Refits resamples,
        RefitScan scan
    )
    {
        var labels = new int[voxels];
        for (int f = 0; f < findings.Length; f++)
        {
            foreach (int voxel in findings[f].Voxels)
                labels[voxel] = (f + 1) * findings[f].Direction;
        }

        var sums = new (double Weight, double Mean, double Peak)[findings.Length];
        foreach (Share[] shares in scan.Run<Share[]>(resamples, () => new Optimism(labels).Shares))
        {
            foreach (Share share in shares)
            {
                ref var sum = ref sums[share.Finding];
                sum.Weight += share.Weight;
                sum.Mean += share.Weight * share.Mean;
                sum.Peak += share.Weight * share.Peak;
            }
        }

        var biases = new (double, double)[findings.Length];
        for (int f = 0; f < biases.Length; f++)
        {
            double factor = sums[f].Weight > 0 ? findings[f].Direction / sums[f].Weight : 0;
            biases[f] = (Math.Max(0, factor * sums[f].Mean), Math.Max(0, factor * sums[f].Peak));
        }

        return biases;
    }

    [MethodImpl(AggressiveOptimization)]
    private Share[] Shares(Components components, int clusters)
    {
        if (_clusters.Length < clusters)
            _clusters = new Resampled[2 * clusters];
        Array.Clear(_clusters, 0, clusters);
        _overlaps.Clear();
        ReadOnlySpan<VoxelRun> runs = components.Runs;
        for (int r = 0; r < runs.Length; r++)
        {
            ref readonly VoxelRun run = ref runs[r];
            ref Resampled cluster = ref _clusters[components.Of(r)];
            cluster.Voxels += run.Voxels;
            cluster.Excess += run.Excess;
            if (run.PeakT > cluster.PeakT)
                (cluster.PeakT, cluster.PeakExcess) = (run.PeakT, run.PeakExcess);
            foreach (int label in _labels.AsSpan(run.First, run.Voxels))
            {
                if (label != 0 && (label ^ run.Length) >= 0)
                    OverlapOf(components.Of(r), Math.Abs(label) - 1).Voxels++;
            }
        }

        var shares = new Share[_overlaps.Count];
        for (int s = 0; s < shares.Length; s++)
        {
            Overlap overlap = _overlaps[s];
            Resampled cluster = _clusters[overlap.Cluster];
            shares[s] = new Share(
                overlap.Finding,
                Math.Min(cluster.Voxels, MostOverOverlap * overlap.Voxels),
                cluster.Excess / cluster.Voxels,
                cluster.PeakExcess
            );
        }

        return shares;
    }

    /// <summary>A cluster's overlaps form a list, which nearly always has one entry.</summary>
    [MethodImpl(AggressiveInlining)]
    private Overlap OverlapOf(int cluster, int finding)
    {
        ref Overlap? first = ref _clusters[cluster].Overlaps;
        for (Overlap? overlap = first; overlap is not null; overlap = overlap.Next)
        {
            if (overlap.Finding == finding)
                return overlap;
        }

        first = new Overlap(cluster, finding, first);
        _overlaps.Add(first);
        return first;
    }

    private readonly record struct Share(int Finding, int Weight, double Mean, double Peak);

    private struct Resampled
    {
        public int Voxels;
        public double Excess;
        public float PeakT;
        public float PeakExcess;
        public Overlap? Overlaps;
    }

    private sealed class Overlap(int cluster, int finding, Overlap? next)
    {
        public int Cluster => cluster;

        public int Finding => finding;

        public Overlap? Next => next;

        public int Voxels { get; set; }
    }
}
