using GpuSelective.Stats.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace GpuSelective.Stats.Linear;

/// <summary>One principal component of rows over samples.</summary>
/// <param name="Scores">A unit vector with an entry for each sample.</param>
/// <param name="Squares">The rows' sum of squares along it.</param>
internal readonly record struct Component(double[] Scores, double Squares);

/// <summary>
/// The leading principal components of some rows, by Lanczos' method. It costs two passes over the
/// rows for each step, where the samples' covariance would cost a pass for each sample.
/// </summary>
internal static class PrincipalComponents
{
    /// <summary>
    /// With as many samples or fewer the result is exact. With more, a component that stands out from
    /// the rest has converged long before.
    /// </summary>
    private const int MostSteps = 40;

    /// <summary>A step this short, beside the total sum of squares, has used up the rows' span.</summary>
    private const double Exhausted = 1e-12;

    /// <summary>Rows are sampled up to this many values, so that a huge cohort stays in memory.</summary>
    private const int MostValues = 4_000_000;

    private const int LeastRows = 500;
    private const int MostRows = 5000;

    /// <summary>How many rows to sample for so many samples.</summary>
    public static int RowsFor(int samples) => Math.Clamp(MostValues / samples, LeastRows, MostRows);

    /// <param name="rows">Already centred.</param>
    /// <param name="order">The samples, in an order that their values decide.</param>
    /// <param name="count">The most that are wanted.</param>
    [MethodImpl(AggressiveOptimization)]
    public static Component[] Of(IReadOnlyList<double[]> rows, int[] order, int count)
    {
        double[] Product(double[] x)
        {
            var product = new double[x.Length];
            foreach (double[] row in rows)
                Vectors.AddScaled(product, Vectors.Dot(row, x), row);
            return product;
        }

        var random = new HostRandom(0, 0, purpose: 5);
        var start = new double[order.Length];
        foreach (int sample in order)
            start[sample] = random.Gaussian();

        double total = rows.Sum(row => Vectors.Dot(row, row));
        List<double[]> basis = [];
        List<double[]> products = [];
        for (double[] next = Product(start); basis.Count < MostSteps; next = [.. products[^1]])
        {
            // Twice, since once leaves a converged direction's rounding in.
            foreach (double[] earlier in basis.Concat(basis))
                Vectors.AddScaled(next, -Vectors.Dot(earlier, next), earlier);
            double length = Math.Sqrt(Vectors.Dot(next, next));
            if (!(length > Exhausted * total))
                break;
            Vectors.Scale(next, 1 / length, next);
            basis.Add(next);
            products.Add(Product(next));
        }

        return basis.Count == 0
            ? []
            : Leading(basis, products, order, Math.Min(count, basis.Count));
    }

    /// <summary>Each is signed so that the last sample in the order, the most unusual, scores above zero.</summary>
    private static Component[] Leading(
        List<double[]> basis,
        List<double[]> products,
        int[] order,
        int count
    )
    {
        Evd<double> small = Matrix<double>
            .Build.Dense(basis.Count, basis.Count, (i, j) =>
                Vectors.Dot(basis[Math.Min(i, j)], products[Math.Max(i, j)])
            )
            .Evd(Symmetricity.Symmetric);
        Component Ranked(int rank)
        {
            int k = basis.Count - 1 - rank;
            var scores = new double[order.Length];
            for (int j = 0; j < basis.Count; j++)
                Vectors.AddScaled(scores, small.EigenVectors[j, k], basis[j]);
            Vectors.Scale(scores, scores[order[^1]] < 0 ? -1 : 1, scores);
            return new Component(scores, small.EigenValues[k].Real);
        }

        return [.. Enumerable.Range(0, count).Select(Ranked)];
    }
}
