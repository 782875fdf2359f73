using GpuSelective.Kernels.Voxels;
using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Clusters;

/// <summary>The bootstrap of a design: units drawn with replacement within their cells, and the model fitted to them.</summary>
internal static class Resamples
{
    /// <summary>The bias then moves by about a thirtieth of a standard error between seeds.</summary>
    public const int Count = 1000;

    /// <summary>A resample keeps the effects, so far more of its voxels pass than a relabelling's.</summary>
    private const double RunShare = 1.0 / 8;

    private const int Stream = 18;

    public static Refits Of(SubjectModel model, long seed)
    {
        int[][] cells = model.Cells();
        var plain = new LinearModel(model.Direction)
        {
            IsCentred = false,
            Nuisance = Array.ConvertAll(model.Nuisance, column => ("", column)),
        };
        return new Refits("Resampling", Count, model.Nuisance.Length + 2, RunShare, () =>
        {
            var projection = new Projection(plain);
            return number => Draw(cells, projection, new HostRandom(seed, (uint)number, Stream));
        }) { Describes = true };
    }

    /// <summary>One that cannot show the effect, as when a slope's subjects all have one value, is drawn again.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static Refit Draw(int[][] cells, Projection projection, HostRandom random)
    {
        var counts = new double[projection.Weights.Length];
        do
        {
            Array.Clear(counts);
            foreach (int[] cell in cells)
            {
                for (int draw = 0; draw < cell.Length; draw++)
                    counts[cell[random.Index(cell.Length)]]++;
            }

            projection.Fit(counts);
        } while (!projection.HasEffect);

        double[] Form(double factor, ReadOnlySpan<double> column)
        {
            var form = new double[counts.Length];
            Vectors.Product(form, factor, projection.Roots, column);
            return form;
        }

        double scale = Math.Sqrt(Vectors.Dot(projection.Weights, projection.Weights));
        var nuisance = new double[projection.NuisanceRank][];
        for (int k = 0; k < nuisance.Length; k++)
            nuisance[k] = Form(1, projection.Nuisance(k));
        return new Refit(Form(1 / scale, projection.Weights), nuisance, counts, scale);
    }
}
