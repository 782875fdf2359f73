using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Studies;

/// <summary>
/// Experiments with a known truth that are made from a cohort's own samples, and so have its noise.
/// </summary>
internal sealed class FindingDesigns(Cohort cohort)
{
    /// <summary>One run is planted for this many sites.</summary>
    private const int SitesForEachRun = 100;

    private const int LongestRun = 6;
    private const double LeastShift = 0.08;
    private const double MostShift = 0.3;

    /// <summary>Every sample of the cohort, whatever its group.</summary>
    private readonly double[][] _all =
    [
        .. cohort.Controls.Zip(cohort.Cases, (controls, cases) =>
            (double[])[.. controls, .. cases]
        ),
    ];

    public int Samples => _all[0].Length;

    /// <summary>
    /// Each group is drawn with replacement from the cohort's, whose own difference is the truth.
    /// </summary>
    public FindingTrial Resampled(int half, HostRandom random)
    {
        int[] controls =
        [
            .. Enumerable.Range(0, half).Select(_ => random.Index(cohort.Controls[0].Length)),
        ];
        int[] cases =
        [
            .. Enumerable
                .Range(0, half)
                .Select(_ => cohort.Controls[0].Length + random.Index(cohort.Cases[0].Length)),
        ];
        return new FindingTrial(
            cohort.Sites,
            cohort.Effects,
            Take([.. controls, .. cases]),
            Groups(half, half)
        );
    }

    /// <summary>Random labels on distinct samples: real noise and no effect.</summary>
    public FindingTrial Split(int half, HostRandom random) =>
        new(cohort.Sites, new double[_all.Length], Draw(2 * half, random), Groups(half, half))
        {
            Options = new RegionOptions(),
        };

    /// <summary>A split in which runs of sites are moved towards one half in the cases.</summary>
    public FindingTrial Planted(int controls, int cases, HostRandom random) =>
        Plant(Draw(controls + cases, random), Groups(controls, cases), random);

    /// <summary>The same, with the cases' deviations from each site's mean tripled.</summary>
    /// <param name="controls">How many.</param>
    /// <param name="cases">How many.</param>
    /// <param name="normal">
    /// Whether deviations are normal, with the cohort's covariance. Its own are skewed, and tripling
    /// them moves the cases' mode and median; only rare samples restore their mean.
    /// </param>
    /// <param name="random">The source of the draws.</param>
    public FindingTrial Unequal(int controls, int cases, bool normal, HostRandom random)
    {
        double[][] rows = Draw(controls + cases, random);
        double[][] mixtures = [.. rows[0].Select(_ => Simulation.Normals(Samples, random))];
        for (int site = 0; site < rows.Length; site++)
        {
            double mean = _all[site].Average();
            double[] deviations = Array.ConvertAll(_all[site], value =>
                (value - mean) / Math.Sqrt(Samples)
            );
            for (int sample = 0; sample < controls + cases; sample++)
            {
                double deviation = normal
                    ? Vectors.Dot(mixtures[sample], deviations)
                    : rows[site][sample] - mean;
                rows[site][sample] = mean + (sample < controls ? deviation : 3 * deviation);
            }
        }

        return Plant(rows, Groups(controls, cases), random);
    }

    /// <summary>
    /// Both samples of a pair get a third sample's deviations, as a person's genotype would give
    /// them.
    /// </summary>
    public FindingTrial Paired(int pairs, HostRandom random)
    {
        double[][] rows = Draw(2 * pairs, random);
        double[][] people = Draw(pairs, random);
        for (int site = 0; site < rows.Length; site++)
        {
            double mean = _all[site].Average();
            for (int sample = 0; sample < 2 * pairs; sample++)
                rows[site][sample] += people[site][sample % pairs] - mean;
        }

        string[] labels = [.. Enumerable.Range(0, 2 * pairs).Select(sample => $"{sample % pairs}")];
        return Plant(rows, Groups(pairs, pairs).PairedBy("person", labels), random);
    }

    /// <summary>
    /// 10 + 10 samples. Seven cases and three controls are in a batch that moves every site by a
    /// normal of deviation 0.1.
    /// </summary>
    public FindingTrial Batched(HostRandom random)
    {
        double[] batch =
        [
            .. Enumerable.Range(0, 20).Select(sample => sample is < 3 or >= 13 ? 1.0 : 0),
        ];
        double[][] rows = Draw(batch.Length, random);
        foreach (double[] row in rows)
            Vectors.AddScaled(row, 0.1 * random.Gaussian(), batch);
        return Plant(rows, Groups(10, 10).AdjustedFor("batch", batch), random);
    }

    /// <summary>A dose that is skewed, as most are, with the deviation of a group label.</summary>
    public FindingTrial Sloped(int samples, HostRandom random)
    {
        double[] dose =
        [
            .. Enumerable.Range(0, samples).Select(_ => -0.5 * Math.Log(random.Uniform())),
        ];
        return Plant(Draw(samples, random), Design.Numeric(dose), random);
    }

    /// <summary>
    /// Any layout, with a sample's deviations for each of its sources of noise. Every other factor moves
    /// three sites in ten by a normal of deviation 0.1.
    /// </summary>
    public FindingTrial Of(Layout layout, HostRandom random)
    {
        int samples = layout.Exposure.Length;
        double[][] rows = Draw(layout.Sources, random);
        for (int site = 0; site < rows.Length; site++)
        {
            (double[] drawn, double mean) = (rows[site], _all[site].Average());
            double Shared(int sample) =>
                layout.Donors is null ? mean : drawn[samples + layout.Donors[sample]];
            rows[site] =
            [
                .. layout.Noise.Select(
                    (size, sample) => Shared(sample) + (size * (drawn[sample] - mean))
                ),
            ];
            foreach (double[] other in layout.Others)
                Vectors.AddScaled(
                    rows[site],
                    random.Uniform() < 0.3 ? 0.1 * random.Gaussian() : 0,
                    other
                );
        }

        FindingTrial trial = Plant(rows, layout.Design, random, layout.Exposure);
        return trial with { Options = layout.Options(trial.Options) };
    }

    /// <summary>
    /// The hardest case for a null other than zero: every site that is not planted lies exactly on
    /// it.
    /// </summary>
    public FindingTrial OnTheNull(int half, double nullEffect, HostRandom random)
    {
        FindingTrial trial = Planted(half, half, random);
        for (int site = 0; site < trial.Rows.Length; site++)
        {
            double shift = trial.Effects[site] < 0 ? -nullEffect : nullEffect;
            trial.Effects[site] += shift;
            Vectors.AddScaled(trial.Rows[site], shift, trial.Design.Model.Interest);
        }

        return trial with
        {
            Options = trial.Options with { Null = nullEffect },
        };
    }

    private static Design Groups(int controls, int cases) => Layout.Groups(controls, cases).Design;

    private FindingTrial Plant(
        double[][] rows,
        Design design,
        HostRandom random,
        double[]? exposure = null
    )
    {
        var effects = new double[rows.Length];
        for (int run = 0; run <= rows.Length / SitesForEachRun; run++)
        {
            int first = random.Index(rows.Length);
            int length = Math.Min(1 + random.Index(LongestRun), rows.Length - first);
            double size = double.Lerp(LeastShift, MostShift, random.Uniform());
            effects.AsSpan(first, length).Fill(_all[first].Average() < 0.5 ? size : -size);
        }

        for (int site = 0; site < rows.Length; site++)
            Vectors.AddScaled(rows[site], effects[site], exposure ?? design.Model.Interest);
        return new FindingTrial(cohort.Sites, effects, rows, design);
    }

    private double[][] Draw(int count, HostRandom random)
    {
        int[] order = [.. Enumerable.Range(0, Samples)];
        random.Shuffle<int>(order);
        return Take(order[..count]);
    }

    private double[][] Take(int[] samples) =>
        Array.ConvertAll(_all, row => Array.ConvertAll(samples, sample => row[sample]));
}
