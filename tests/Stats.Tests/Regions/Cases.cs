using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;
using GpuSelective.Studies;

namespace GpuSelective.Stats.Tests.Regions;

/// <summary>Small matrices for the region tests. Controls come first.</summary>
internal static class Cases
{
    public static Design Groups(int controls, int cases) =>
        Design.TwoGroups([.. Enumerable.Range(0, controls + cases).Select(i => i >= controls)]);

    public static SiteMatrix Adjacent(params double[][] rows) =>
        SiteMatrix.FromRows([.. rows.Select((_, i) => new Site("1", 100 * (i + 1)))], rows);

    /// <summary>
    /// Noise of about 0.1 whose group means differ by exactly the effect. Values leave [0, 1], so
    /// nothing is clipped.
    /// </summary>
    public static double[] Row(double effect, int half, uint key)
    {
        double[] noise = Simulation.Normals(2 * half, new HostRandom(1, key));
        return
        [
            .. noise.Select(
                (e, i) =>
                    5
                    + (0.1 * (e - (i < half ? noise[..half] : noise[half..]).Average()))
                    + (i < half ? 0 : effect)
            ),
        ];
    }

    public static SiteMatrix Genome(int sites, int half)
    {
        var all = Simulation.Methylation(sites, half, half, new HostRandom(1, 0)).ToArray();
        return SiteMatrix.FromRows(
            [.. all.Select(site => site.Site)],
            [.. all.Select(site => site.Betas)]
        );
    }

    public static double[] Numbers(Region region) =>
        [region.Log10P!.Value, region.Estimate!.Value, region.Lower!.Value, region.Upper!.Value];

    /// <summary>Over twelve samples.</summary>
    public static Design Designed(string kind)
    {
        double[] age = [.. Enumerable.Range(0, 12).Select(i => Math.Sin(i * i))];
        return kind switch
        {
            "lopsided" => Groups(8, 4),
            "paired" => Groups(6, 6)
                .PairedBy("patient", [.. Enumerable.Range(0, 12).Select(i => $"{i % 5}")]),
            "adjusted" => Groups(6, 6).AdjustedFor("age", age),
            "slope" => Design.Numeric([.. age.Select((noise, i) => (i / 8.0) + (0.1 * noise))]),
            "contrast" => Design.Contrast(
                [.. Enumerable.Range(0, 12).Select(i => $"{i / 3}")],
                new Dictionary<string, double>
                {
                    ["0"] = -0.5,
                    ["1"] = -0.5,
                    ["3"] = 1,
                }
            ),
            "donors" => Groups(6, 6)
                .WithDonors("donor", [.. "abcdeeabfggh".Select(donor => $"{donor}")]),
            "one sample" => Design.Contrast(
                [.. age.Select(_ => "all")],
                new Dictionary<string, double> { ["all"] = 1 }
            ),
            _ => Groups(6, 6),
        };
    }
}
