using GpuSelective.Stats.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace GpuSelective.Stats.Signs;

/// <summary>
/// The weights w of a mixture of K known components that maximise Σ n log(L w) + μ Σ log w, with
/// μ = 1/K: the likelihood, had one more item been spread over the components. The maximum is
/// unique. Newton's method follows it as μ falls to that value, in some dozens of steps; EM would
/// need millions, since neighbouring components are nearly alike.
/// </summary>
internal static class MixtureWeights
{
    private const double BarrierFall = 30;
    private const int MostSteps = 100;

    /// <summary>In log likelihood, as a share of μ.</summary>
    private const double Tolerance = 1e-5;

    /// <summary>No step takes more than this share of a weight away.</summary>
    private const double MostLost = 0.95;

    /// <summary>A shorter step changes the objective by less than its rounding.</summary>
    private const double LeastStep = 1e-6;

    /// <param name="rows">How many items had each outcome, and its likelihood under each component.</param>
    public static double[] Fit(IReadOnlyList<(double Count, double[] Likelihoods)> rows)
    {
        int components = rows[0].Likelihoods.Length;
        double items = rows.Sum(row => row.Count);
        var weights = new double[components];
        Array.Fill(weights, 1.0 / components);
        double added = items;
        do
        {
            added = Math.Max(1, added / BarrierFall);
            for (int step = 0; step < MostSteps; step++)
            {
                if (Improved(rows, weights, added / components, items + added) is not { } better)
                    break;
                weights = better;
            }
        } while (added > 1);
        return weights;
    }

    /// <summary>One damped step, in relative changes of the weights; null at the maximum.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static double[]? Improved(
        IReadOnlyList<(double Count, double[] Likelihoods)> rows,
        double[] weights,
        double barrier,
        double total
    )
    {
        int size = weights.Length;
        var slope = new double[size];
        var curvature = new double[size * size];
        var shares = new double[size];
        for (int k = 0; k < size; k++)
        {
            slope[k] = barrier - (total * weights[k]);
            curvature[(k * size) + k] = barrier;
        }

        foreach ((double count, double[] likelihoods) in rows)
        {
            double density = Vectors.Dot(likelihoods, weights);
            for (int k = 0; k < size; k++)
                shares[k] = likelihoods[k] * weights[k] / density;
            for (int k = 0; k < size; k++)
            {
                double expected = count * shares[k];
                slope[k] += expected;
                for (int j = 0; j < size; j++)
                    curvature[(k * size) + j] += expected * shares[j];
            }
        }

        double[] change = Matrix<double>
            .Build.Dense(size, size, curvature)
            .Solve(Vector<double>.Build.Dense(slope))
            .AsArray();
        if (!(Vectors.Dot(change, slope) > Tolerance * barrier))
            return null;

        double before = Objective(rows, weights, barrier, total);
        var moved = new double[size];
        for (double t = MostLost / Math.Max(MostLost, -change.Min()); t > LeastStep; t /= 2)
        {
            for (int k = 0; k < size; k++)
                moved[k] = weights[k] * (1 + (t * change[k]));
            if (Objective(rows, moved, barrier, total) > before)
                return moved;
        }

        return null;
    }

    /// <summary>The term in the total makes the weights sum to 1 at the maximum.</summary>
    private static double Objective(
        IReadOnlyList<(double Count, double[] Likelihoods)> rows,
        double[] weights,
        double barrier,
        double total
    )
    {
        double sum = 0;
        foreach (double weight in weights)
            sum += (barrier * Math.Log(weight)) - (total * weight);
        foreach ((double count, double[] likelihoods) in rows)
            sum += count * Math.Log(Vectors.Dot(likelihoods, weights));
        return sum;
    }
}
