using MathNet.Numerics;

namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// How the true frequency of a gain, or of a loss, varies over a cohort's genome. Its posterior at a
/// marker is right however the marker was chosen, so it corrects a peak for being the highest.
/// </summary>
internal sealed record FrequencyPrior(double Alpha, double Beta)
{
    /// <summary>
    /// This share of the prior is flat. A beta law alone has light tails, and would pull a lone
    /// driver in a quiet genome far down towards the rest.
    /// </summary>
    private const double FlatShare = 0.05;

    /// <summary>Keeps the law proper where the markers differ by no more than chance, or wholly.</summary>
    private const double LeastCorrelation = 1e-3;

    private const int Bisections = 40;

    /// <summary>The beta law that gives the markers' shares their mean and variance.</summary>
    public static FrequencyPrior Fit(int[] carriers, int[] samples)
    {
        double[] shares = [.. carriers.Zip(samples, (count, of) => (double)count / of)];
        double mean = Math.Clamp(shares.Average(), LeastCorrelation, 1 - LeastCorrelation);
        double spread = shares.Average(share => Math.Pow(share - mean, 2)) / (mean * (1 - mean));
        double chance = samples.Average(of => 1.0 / of);
        double correlation = chance < 1 ? (spread - chance) / (1 - chance) : 0;
        double weight = (1 / Math.Clamp(correlation, LeastCorrelation, 1 - LeastCorrelation)) - 1;
        return new FrequencyPrior(mean * weight, (1 - mean) * weight);
    }

    /// <summary>The posterior mean, and the interval with equal tails.</summary>
    public (double Lower, double Mean, double Upper) Posterior(
        int carriers,
        int samples,
        double level
    )
    {
        int others = samples - carriers;
        double logOdds =
            Math.Log(FlatShare / (1 - FlatShare))
            + SpecialFunctions.BetaLn(1 + carriers, 1 + others)
            - SpecialFunctions.BetaLn(Alpha + carriers, Beta + others)
            + SpecialFunctions.BetaLn(Alpha, Beta);
        double flat = SpecialFunctions.Logistic(logOdds);
        double Mixed(Func<double, double, double> ofBeta) =>
            (flat * ofBeta(1 + carriers, 1 + others))
            + ((1 - flat) * ofBeta(Alpha + carriers, Beta + others));
        double Quantile(double p)
        {
            (double low, double high) = (0, 1);
            for (int step = 0; step < Bisections; step++)
            {
                double middle = (low + high) / 2;
                bool below = Mixed((a, b) => SpecialFunctions.BetaRegularized(a, b, middle)) < p;
                (low, high) = below ? (middle, high) : (low, middle);
            }

            return (low + high) / 2;
        }

        return (Quantile((1 - level) / 2), Mixed((a, b) => a / (a + b)), Quantile((1 + level) / 2));
    }
}
