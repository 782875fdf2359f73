using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Studies;

/// <summary>A design for images, and how each image is made.</summary>
/// <param name="Design">What is fitted.</param>
/// <param name="Regressor">Each image's multiple of the true map.</param>
/// <param name="Noise">Each image's noise, as a weighted sum of independent sources, counted from 0.</param>
internal sealed record ImageDesign(
    Design Design,
    double[] Regressor,
    (int Source, double Weight)[][] Noise
)
{
    /// <summary>The deviation that Cohen's d is over, as a multiple of one source's.</summary>
    public double Deviation { get; init; } = 1;

    /// <summary>If not 0, each source x becomes exp(this × x). Its skewness is then 0.3 for 0.1, and 1.75 for 0.5.</summary>
    public double Skew { get; init; }

    public static ImageDesign OneSample(int subjects) =>
        new(Design.OneSample(subjects), Each(subjects, _ => 1.0), Own(subjects, _ => 1));

    /// <summary>The cases' noise is so many times the controls'.</summary>
    public static ImageDesign Groups(int cases, int controls, double ratio = 1) =>
        new(
            Design.TwoGroups(Each(cases + controls, i => i < cases)),
            Each(cases + controls, i => i < cases ? 1.0 : 0),
            Own(cases + controls, i => i < cases ? ratio : 1)
        );

    /// <summary>Two equal groups, or one sample, beside an age that has a large effect everywhere and is greater in the first half.</summary>
    public static ImageDesign Adjusted(ImageDesign design, HostRandom random)
    {
        int subjects = design.Regressor.Length;
        double[] ages = Each(subjects, i => random.Gaussian() + (i < subjects / 2 ? 1 : 0));
        double mean = ages.Average();
        return design with
        {
            Design = design.Design.AdjustedFor("age", ages),
            Noise = Each<(int, double)[]>(subjects, i =>
                [.. design.Noise[i], (subjects, 2 * (ages[i] - mean))]
            ),
        };
    }

    /// <summary>With a skewed covariate, the noise grows by this much for each unit of it.</summary>
    public static ImageDesign Slope(int subjects, double growth, HostRandom random)
    {
        double[] values = Each(subjects, _ =>
            growth > 0 ? -Math.Log(random.Uniform()) : random.Gaussian()
        );
        return new(Design.Numeric(values), values, Own(subjects, i => 1 + (growth * values[i])));
    }

    /// <summary>Two scans of each subject, which share a large effect of the subject's own.</summary>
    public static ImageDesign Pairs(int subjects) =>
        new(
            Design
                .TwoGroups(Each(2 * subjects, i => i % 2 == 1))
                .PairedBy("subject", Each(2 * subjects, i => $"{i / 2}")),
            Each(2 * subjects, i => i % 2 * 1.0),
            Each<(int, double)[]>(2 * subjects, i => [(i, 1), ((2 * subjects) + (i / 2), 2)])
        )
        {
            Deviation = Math.Sqrt(2),
        };

    /// <summary>Two equal groups of subjects, with one to three scans each.</summary>
    public static ImageDesign Donors(int subjects, HostRandom random)
    {
        int[] donors =
        [
            .. Enumerable
                .Range(0, subjects)
                .SelectMany(donor => Enumerable.Repeat(donor, 1 + random.Index(3))),
        ];
        int scans = donors.Length;
        return new(
            Design
                .TwoGroups(Each(scans, i => donors[i] < subjects / 2))
                .WithDonors("subject", Each(scans, i => $"{donors[i]}")),
            Each(scans, i => donors[i] < subjects / 2 ? 1.0 : 0),
            Each<(int, double)[]>(scans, i => [(i, 0.6), (scans + donors[i], 1)])
        );
    }

    /// <summary>Two factors with large main effects.</summary>
    public static ImageDesign Interaction(int inCell)
    {
        int subjects = 4 * inCell;
        Dictionary<string, double> weights = new()
        {
            ["0"] = 1,
            ["1"] = -1,
            ["2"] = -1,
            ["3"] = 1,
        };
        return new(
            Design.Contrast(Each(subjects, i => $"{i % 4}"), weights),
            Each(subjects, i => i % 4 == 3 ? 1.0 : 0),
            Each<(int, double)[]>(subjects, i =>
                [(i, 1), (subjects, 2 * (i % 2)), (subjects + 1, 2 * (i % 4 / 2))]
            )
        );
    }

    private static T[] Each<T>(int count, Func<int, T> value) =>
        [.. Enumerable.Range(0, count).Select(value)];

    private static (int, double)[][] Own(int count, Func<int, double> deviation) =>
        Each<(int, double)[]>(count, i => [(i, deviation(i))]);
}
