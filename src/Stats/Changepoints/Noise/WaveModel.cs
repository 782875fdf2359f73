namespace GpuSelective.Stats.Changepoints;

/// <summary>The mean squared CUSUM statistic between neighbouring blocks of one size.</summary>
internal readonly record struct BlockVariance(int Block, double Variance, double Degrees);

/// <summary>The variance of the independent noise, and the waves as multiples of it.</summary>
internal sealed record WaveModel(double Independent, Wave[] Waves)
{
    /// <summary>
    /// The fall in deviance that a wave must bring, which independent noise does in one or two
    /// samples of a hundred. Less costs those samples power, and more lets faint waves pass for
    /// breaks.
    /// </summary>
    private const double Proof = 7;

    /// <summary>Keeps sigma positive when the noise is all wave.</summary>
    private const double LeastIndependent = 0.05;

    /// <summary>
    /// With these, further rounds of weights and sweeps of coordinates no longer move the fit.
    /// </summary>
    private const int Rounds = 4,
        Sweeps = 60;

    /// <summary>
    /// The best of no wave, one, or two, whose lengths are among the blocks' sizes.
    /// </summary>
    public static WaveModel Fit(List<BlockVariance> measured)
    {
        // A wave as long as the largest block would be all extrapolation.
        Term[] terms = [.. measured.SkipLast(1).Select(size => Term.Of(size.Block, measured))];
        List<Term[]> candidates = [];
        for (int i = 0; i < terms.Length; i++)
        {
            candidates.Add([terms[i]]);
            for (int j = i + 1; j < terms.Length; j++)
                candidates.Add([terms[i], terms[j]]);
        }

        WaveModel best = Fit(measured, [], out double least);
        foreach (Term[] waves in candidates)
        {
            WaveModel model = Fit(measured, waves, out double deviance);
            double cost = deviance + (Proof * waves.Length);
            if (cost < least)
            {
                least = cost;
                best = model;
            }
        }

        return best;
    }

    /// <summary>The mean squared CUSUM statistic that it gives blocks of this size.</summary>
    public double Variance(int block) =>
        Independent * (1 + Waves.Sum(wave => wave.BetweenBlocks(block)));

    /// <summary>
    /// Maximum likelihood for scaled chi-squares, by reweighted non-negative least squares.
    /// </summary>
    private static WaveModel Fit(List<BlockVariance> measured, Term[] waves, out double deviance)
    {
        double[][] shapes =
        [
            [.. measured.Select(_ => 1.0)],
            .. waves.Select(wave => wave.Shape),
        ];
        var sizes = new double[shapes.Length];
        double[] fitted = [.. measured.Select(size => size.Variance)];
        for (int round = 0; round < Rounds; round++)
        {
            var gram = new double[shapes.Length, shapes.Length];
            var targets = new double[shapes.Length];
            for (int b = 0; b < measured.Count; b++)
            {
                double weight = measured[b].Degrees / (fitted[b] * fitted[b]);
                for (int i = 0; i < shapes.Length; i++)
                {
                    targets[i] += weight * shapes[i][b] * measured[b].Variance;
                    for (int j = 0; j < shapes.Length; j++)
                        gram[i, j] += weight * shapes[i][b] * shapes[j][b];
                }
            }

            Descend(gram, targets, sizes, LeastIndependent * measured[0].Variance);
            Array.Clear(fitted);
            for (int i = 0; i < shapes.Length; i++)
            {
                for (int b = 0; b < fitted.Length; b++)
                    fitted[b] += sizes[i] * shapes[i][b];
            }
        }

        deviance = 0;
        for (int b = 0; b < fitted.Length; b++)
        {
            double ratio = measured[b].Variance / fitted[b];
            deviance += measured[b].Degrees * (ratio - 1 - Math.Log(ratio));
        }

        var found = new Wave[waves.Length];
        for (int w = 0; w < found.Length; w++)
            found[w] = new Wave(waves[w].Length, sizes[w + 1] / sizes[0]);
        return new WaveModel(sizes[0], found);
    }

    private static void Descend(double[,] gram, double[] targets, double[] sizes, double leastFirst)
    {
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int i = 0; i < sizes.Length; i++)
            {
                double unexplained = targets[i];
                for (int j = 0; j < sizes.Length; j++)
                    unexplained -= gram[i, j] * sizes[j];
                sizes[i] = Math.Max(i == 0 ? leastFirst : 0, sizes[i] + (unexplained / gram[i, i]));
            }
        }
    }

    /// <summary>What a wave of unit variance adds at each size of block.</summary>
    private sealed record Term(int Length, double[] Shape)
    {
        public static Term Of(int length, List<BlockVariance> measured)
        {
            var wave = new Wave(length, 1);
            return new(length, [.. measured.Select(size => wave.BetweenBlocks(size.Block))]);
        }
    }
}
