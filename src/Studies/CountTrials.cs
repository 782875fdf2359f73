using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;
using MathNet.Numerics.Distributions;

namespace GpuSelective.Studies;

/// <summary>Beta-binomial read counts with planted effects, for any <see cref="Layout"/>.</summary>
internal static class CountTrials
{
    public const int Sites = 4000;
    public const double Dispersion = 0.05;

    /// <summary>A run of this many sites is moved in each stretch of <see cref="Stretch"/>.</summary>
    public const int RunLength = 12;

    public const int Stretch = 160;

    /// <summary>
    /// The level wanders on the logit scale with this correlation between neighbours, and this
    /// deviation.
    /// </summary>
    private const double LevelCorrelation = 0.95;

    private const double LevelDeviation = 1.8;

    /// <summary>Another factor converts this share of the reads, in this share of the runs of sites.</summary>
    private const double OtherConversion = 0.25;

    private const double OtherShare = 0.3;

    public static FindingTrial Draw(Layout layout, int depth, HostRandom source)
    {
        var random = new Random(source.Index(int.MaxValue));
        var sites = new Site[Sites];
        var effects = new double[Sites];
        var methylated = new int[Sites][];
        var totals = new int[Sites][];
        var others = new double[layout.Others.Length];
        double step = LevelDeviation * Math.Sqrt(1 - (LevelCorrelation * LevelCorrelation));
        double logit = 0;
        double converted = 0;
        double target = 0;
        long position = 0;
        for (int site = 0; site < Sites; site++)
        {
            logit = (LevelCorrelation * logit) + (step * source.Gaussian());
            double level = Simulation.Logistic(logit);
            if (site % Stretch == 0)
                (converted, target) = (
                    double.Lerp(0.2, 0.5, source.Uniform()),
                    level < 0.5 ? 1 : 0
                );
            for (int k = 0; site % RunLength == 0 && k < others.Length; k++)
                others[k] = source.Uniform() < OtherShare ? OtherConversion * source.Uniform() : 0;

            // Conversions add up to at most 1, so every mean is linear in the design.
            double own = site % Stretch < RunLength ? converted : 0;
            effects[site] = own * (target - level);
            position += 2 + source.Index(200);
            sites[site] = new Site("1", position);
            totals[site] = Array.ConvertAll(layout.Exposure, _ => Poisson.Sample(random, depth));
            double[] donors =
            [
                .. Enumerable
                    .Range(0, layout.Sources - layout.Exposure.Length)
                    .Select(_ => Vary(random, level)),
            ];
            methylated[site] = new int[layout.Exposure.Length];
            for (int sample = 0; sample < layout.Exposure.Length; sample++)
            {
                double share = own * layout.Exposure[sample];
                for (int k = 0; k < others.Length; k++)
                    share += others[k] * layout.Others[k][sample];
                double mean = double.Lerp(
                    layout.Donors is null ? level : donors[layout.Donors[sample]],
                    target,
                    share
                );
                double dispersion = Dispersion * layout.Noise[sample] * layout.Noise[sample];
                methylated[site][sample] = Urn(random, mean, dispersion, totals[site][sample]);
            }
        }

        return new FindingTrial(sites, effects, [], layout.Design)
        {
            Counts = CountMatrix.FromCounts(sites, methylated, totals),
            Options = layout.Options(new RegionOptions()),
        };
    }

    /// <summary>A donor's own level.</summary>
    private static double Vary(Random random, double level)
    {
        const double Balls = (1 / Dispersion) - 1;
        return Beta.Sample(random, Balls * level, Balls * (1 - level));
    }

    /// <summary>A beta-binomial, by Pólya's urn.</summary>
    private static int Urn(Random random, double mean, double dispersion, int total)
    {
        double balls = (1 / dispersion) - 1;
        int drawn = 0;
        for (int read = 0; read < total; read++)
            drawn += random.NextDouble() * (balls + read) < (balls * mean) + drawn ? 1 : 0;
        return drawn;
    }
}
