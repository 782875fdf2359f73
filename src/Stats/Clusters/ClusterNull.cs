using GpuSelective.Kernels.Relabelling;
using GpuSelective.Kernels.Voxels;
using GpuSelective.Stats.Findings;
using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Clusters;

/// <summary>
/// The clusters that noise alone gives. The relabellings are those of <see cref="Relabellings"/>, but
/// drawn from all that there are, the observed one too. That makes a family-wise rate exact wherever
/// the subjects are exchangeable, or one sample is symmetric.
/// </summary>
internal sealed class ClusterNull
{
    /// <summary>Noise gives fewer runs than voxels that pass, and few relabellings give this many times more.</summary>
    private const double RunsOverPassing = 8;

    private const int PermutationStream = 16;
    private const int FlipStream = 17;

    private readonly SubjectModel _model;
    private readonly long _seed;
    private readonly double[] _flipScales;
    private readonly double[]? _flipSquares;

    /// <summary>For each kind, which relabellings were the observed one.</summary>
    private readonly bool[][] _isObserved;

    public ClusterNull(SubjectModel model, ClusterOptions options, long seed)
    {
        _model = model;
        _seed = seed;
        IsOneSample = model.Nuisance.Length == 0;
        _flipScales = IsOneSample
            ? [.. model.Direction.Select(_ => 1.0)]
            : model.Relabellings.FlipScales();
        _flipSquares = IsOneSample ? null : Array.ConvertAll(_flipScales, scale => scale * scale);

        double share = Math.Min(0.5, RunsOverPassing * options.VoxelP);
        int count = options.Permutations;
        var permutations = new Refits("Permuting", count, Forms: 1, share, () => Permutation);
        var flips = new Refits(
            "Flipping signs",
            count,
            IsOneSample ? 1 : model.Nuisance.Length + 2,
            share,
            () => Flip
        );
        Kinds =
            IsOneSample ? [flips]
            : options.Pooled ? [permutations]
            : [permutations, flips];
        _isObserved = Array.ConvertAll(Kinds, _ => new bool[count]);
    }

    /// <summary>Whether nothing is fitted but the effect, as for one sample or for pairs. Sign flips alone are then exact.</summary>
    public bool IsOneSample { get; }

    public Refits[] Kinds { get; }

    /// <summary>After <see cref="Rates"/>, the share of draws that no data could beat, the observed labelling's own included.</summary>
    public double LeastRate =>
        (1.0 + _isObserved.Max(kind => kind.Count(true))) / (Kinds[0].Count + 1);

    /// <summary>For a methods paragraph.</summary>
    public string Description =>
        (IsOneSample, Kinds.Length) switch
        {
            (true, _) => $"{Kinds[0].Count:N0} random sign flips",
            (_, 1) => $"{Kinds[0].Count:N0} permutations of the labels",
            _ =>
                $"{Kinds[0].Count:N0} permutations of the labels and as many sign flips of the residuals, with the larger rate taken",
        };

    /// <summary>Each mass's family-wise rate and false discovery rate, by whichever kind of relabelling gives the larger.</summary>
    public (double[] Fwer, double[] Fdr) Rates(double[] masses, RefitScan scan)
    {
        float[][][] kinds = Array.ConvertAll(Kinds, kind => scan.Run<float[]>(kind, () => Masses));
        double least = LeastRate;
        double[] fwer = Array.ConvertAll(masses, _ => least);
        foreach (float[][] kind in kinds)
        {
            double[] tops = Sorting.Sorted(Array.ConvertAll(kind, Top));
            int below = tops.Length;
            for (int c = 0; c < masses.Length; c++)
            {
                while (below > 0 && tops[below - 1] >= masses[c] * FalseDiscoveries.TieShare)
                    below--;
                fwer[c] = Math.Max(fwer[c], (1.0 + tops.Length - below) / (tops.Length + 1));
            }
        }

        int count = Kinds[0].Count;
        Ranking ranking = new FalseDiscoveries(count, count * (Kinds.Length - 1)).Rank(
            masses,
            cuts => [.. kinds.SelectMany(kind => kind).Select(own => Tally(own, cuts))]
        );
        return (fwer, [.. ranking.Rates.Select(rate => Math.Max(rate, least))]);
    }

    [MethodImpl(AggressiveOptimization)]
    private static float[] Masses(Components components, int clusters)
    {
        var masses = new float[clusters];
        ReadOnlySpan<VoxelRun> runs = components.Runs;
        for (int r = 0; r < runs.Length; r++)
            masses[components.Of(r)] += runs[r].Mass;
        return masses;
    }

    private static double Top(float[] masses) => masses.Length > 0 ? masses.Max() : 0;

    [MethodImpl(AggressiveOptimization)]
    private static LabellingTally Tally(float[] masses, double[] cuts)
    {
        var tally = new LabellingTally(cuts.Length, lengths: 0) { TopScore = Top(masses) };
        foreach (float mass in masses)
        {
            for (int k = 0; k < cuts.Length && mass > cuts[k]; k++)
                tally.Counts[k]++;
        }

        return tally;
    }

    /// <summary>
    /// One that the covariates explain whole is drawn again. Threads call this at once, so it cannot
    /// use the relabellings' own projection.
    /// </summary>
    private Refit Permutation(int number)
    {
        var random = new HostRandom(_seed, (uint)number, PermutationStream);
        while (true)
        {
            double[] direction = _model.Relabellings.Shuffled(random);
            foreach (double[] column in _model.Nuisance)
                Vectors.AddScaled(direction, -Vectors.Dot(column, direction), column);
            double square = Vectors.Dot(direction, direction);
            if (square <= Relabellings.Collinear)
                continue;
            Vectors.Scale(direction, 1 / Math.Sqrt(square), direction);
            _isObserved[0][number] = IsObserved(direction);
            return new Refit(direction, []);
        }
    }

    private Refit Flip(int number)
    {
        double[] signs = _model.Relabellings.Signs(new HostRandom(_seed, (uint)number, FlipStream));
        _isObserved[^1][number] = IsObserved(Vectors.Times(signs, _model.Direction));
        double[] multipliers = Vectors.Times(signs, _flipScales);
        return new Refit(
            Vectors.Times(multipliers, _model.Direction),
            Array.ConvertAll(_model.Nuisance, column => Vectors.Times(multipliers, column)),
            _flipSquares
        );
    }

    private bool IsObserved(double[] direction)
    {
        // Weights leave the swap of two equal groups a little off the observed labelling.
        const double Parallel = 0.95;
        return Math.Abs(Vectors.Dot(direction, _model.Direction)) > Parallel;
    }
}
