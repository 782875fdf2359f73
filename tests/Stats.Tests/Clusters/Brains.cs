using GpuSelective.Stats.Clusters;
using GpuSelective.Stats.Numerics;
using GpuSelective.Studies;
using MathNet.Numerics.LinearAlgebra;

namespace GpuSelective.Stats.Tests.Clusters;

/// <summary>Generated images, and plain ways to fit and to join their voxels.</summary>
internal static class Brains
{
    public static GeneratedBrain Small { get; } = new(voxels: 1500, seed: 3);

    /// <summary>Noise, and blobs that each image has this multiple of.</summary>
    public static float[][] Images(IEnumerable<double> regressor, GeneratedBrain? brain = null)
    {
        brain ??= Small;
        float[] truth = brain.Blobs(1, 2, new HostRandom(5, 0));
        return
        [
            .. regressor.Select(
                (x, subject) =>
                    brain
                        .Noise(subject)
                        .Zip(truth, (noise, effect) => (float)(noise + (x * effect)))
                        .ToArray()
            ),
        ];
    }

    public static float[][] Images(int subjects, double height = 1) =>
        Images(Enumerable.Repeat(height, subjects));

    public static SubjectImages Over(this float[][] images, GeneratedBrain? brain = null) =>
        SubjectImages.FromValues((brain ?? Small).Mask, images);

    /// <summary>The first column's coefficient and its t, at each voxel.</summary>
    public static (double[] Effects, double[] T) LeastSquares(
        float[][] images,
        params double[][] columns
    )
    {
        Matrix<double> x = Matrix<double>.Build.DenseOfColumnArrays(columns);
        Matrix<double> y = Matrix<double>.Build.Dense(images.Length, images[0].Length, (i, v) =>
            images[i][v]
        );
        Matrix<double> inverse = x.TransposeThisAndMultiply(x).Inverse();
        Matrix<double> beta = inverse * x.TransposeThisAndMultiply(y);
        Vector<double> errors =
            (y - (x * beta)).ColumnNorms(2)
            * Math.Sqrt(inverse[0, 0] / (x.RowCount - x.ColumnCount));
        return ([.. beta.Row(0)], [.. beta.Row(0).PointwiseDivide(errors)]);
    }

    /// <summary>By a flood from each voxel in turn.</summary>
    public static List<int[]> Flood(
        int[] sizes,
        IReadOnlyList<int> voxels,
        double[] values,
        double threshold,
        int neighbours = 6
    )
    {
        (int I, int J, int K) Place(int v) =>
            (
                voxels[v] % sizes[0],
                voxels[v] / sizes[0] % sizes[1],
                voxels[v] / sizes[0] / sizes[1]
            );
        int mostAxes = neighbours switch
        {
            6 => 1,
            18 => 2,
            _ => 3,
        };
        int[] steps = [-1, 0, 1];
        var moves = (
            from i in steps
            from j in steps
            from k in steps
            where (i * i) + (j * j) + (k * k) <= mostAxes
            select (i, j, k)
        ).ToArray();
        int[] passing =
        [
            .. Enumerable.Range(0, values.Length).Where(v => Math.Abs(values[v]) > threshold),
        ];
        var left = passing.ToDictionary(Place);
        List<int[]> clusters = [];
        foreach (int start in passing.Where(v => left.Remove(Place(v))))
        {
            List<int> members = [start];
            for (int m = 0; m < members.Count; m++)
            {
                (int x, int y, int z) = Place(members[m]);
                foreach ((int i, int j, int k) in moves)
                {
                    if (
                        left.TryGetValue((x + i, y + j, z + k), out int next)
                        && values[next] * values[start] > 0
                        && left.Remove(Place(next))
                    )
                        members.Add(next);
                }
            }

            clusters.Add([.. members.Order()]);
        }

        return clusters;
    }

    public static double[] Masses(double[] t, double threshold, GeneratedBrain? brain = null) =>
        [
            .. Flood((brain ?? Small).Sizes, (brain ?? Small).Mask.Voxels, t, threshold)
                .Select(cluster => cluster.Sum(v => Math.Abs(t[v]) - threshold)),
        ];

    public static double[] Each(int count, Func<int, double> value) =>
        [.. Enumerable.Range(0, count).Select(value)];
}
