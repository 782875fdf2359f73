using System.Globalization;
using GpuSelective.Kernels;
using GpuSelective.Stats;
using GpuSelective.Stats.Changepoints;
using GpuSelective.Stats.Regions;
using GpuSelective.Stats.Sampling;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Tests.Release;

/// <summary>
/// A program written against 0.1.0. tools/record-release compiles it against that build, so it can
/// use nothing newer. It names its methods, since a default may be corrected.
/// </summary>
internal static class LibraryCalls
{
    public static Dictionary<string, string> Run(string inputs)
    {
        using ComputeDevice device = ComputeDevice.Open(DeviceKind.Cpu, warn: null);
        device.Verify();
        var execution = new Execution
        {
            Seed = 3,
            Threads = 2,
            Device = device,
        };
        return new()
        {
            ["regions"] = Regions(Read(inputs, "betas.tsv"), execution),
            ["changepoints"] = Changepoints(Read(inputs, "log2.tsv"), execution),
            ["signs"] = Signs(execution),
            ["draws"] = Draws(execution),
        };
    }

    private static string Regions(string[][] rows, Execution execution)
    {
        SiteMatrix matrix = SiteMatrix.FromRows(
            [.. rows.Select(row => new Site(row[1], (long)Number(row[2])))],
            [.. rows.Select(row => Array.ConvertAll(row[3..], Number))]
        );
        int[] samples = [.. Enumerable.Range(0, matrix.Samples)];
        Design groups = Design.TwoGroups([.. samples.Select(i => i >= 6)]);
        Design[] designs =
        [
            groups.AdjustedFor("age", [.. samples.Select(i => (double)(i * 7 % 5))]),
            groups.PairedBy("patient", [.. samples.Select(i => $"p{i % 6}")]),
            Design
                .Numeric([.. samples.Select(i => i / 11.0)])
                .AdjustedFor("batch", [.. samples.Select(i => $"b{i % 2}")]),
        ];
        var options = new RegionOptions { Threshold = 0.22, Profile = MeanProfile.Covariance };
        return string.Concat(
            from design in designs
            from r in RegionAnalysis.Run(matrix, design, options, execution).Regions
            select Line(
                r.Chromosome,
                r.Start,
                r.End,
                r.Direction,
                r.Sites,
                r.Observed,
                r.Estimate,
                r.Lower,
                r.Upper,
                r.Log10P,
                r.QValue,
                r.BonferroniP,
                r.Selected,
                r.FcrLower,
                r.FcrUpper,
                r.Status
            )
        );
    }

    private static string Changepoints(string[][] rows, Execution execution)
    {
        var order = new ProbeOrder(
            [.. rows.Select(row => row[0])],
            [.. rows.Select(row => (long)Number(row[1]))]
        );
        var options = new ChangepointOptions
        {
            Algorithm = Algorithm.Bs,
            Steps = 3,
            Sigma = 0.15,
        };
        ChangepointResults results = ChangepointAnalysis.Run(
            [.. rows.Select(row => Number(row[3]))],
            order,
            options,
            execution
        );
        IEnumerable<string> jumps = results.Changepoints.Select(c =>
            Line(
                c.Index,
                c.Step,
                c.Direction,
                c.Observed,
                c.Estimate,
                c.Lower,
                c.Upper,
                c.Log10P,
                c.AdjustedP,
                c.Significant,
                c.Status
            )
        );
        IEnumerable<string> segments = results.Segments.Select(s =>
            Line(s.First, s.Last, s.Points, s.Mean)
        );
        return string.Concat(jumps.Concat(segments)) + Line(results.Sigma);
    }

    private static string Signs(Execution execution)
    {
        var options = new SignOptions { Fcr = 0.1 };
        SignResults[] all =
        [
            SignAnalysis.Run(
                [0.5, -0.3, 0.01, double.NaN],
                [0.1, 0.1, 0.1, 0.1],
                options,
                execution
            ),
            SignAnalysis.RunCorrelations([0.6, -0.1], [40, 40]),
            SignAnalysis.RunGenotypes([new GenotypeTable(100, 200, 100, 200, 160, 40)]),
        ];
        return string.Concat(
            from results in all
            from item in Enumerable.Range(0, results.Count).Select(i => results[i])
            select Line(
                results.Alpha,
                item.Estimate,
                item.StandardError,
                item.Z,
                item.Sign,
                item.Lower,
                item.Upper,
                item.Status
            )
        );
    }

    private static string Draws(Execution execution)
    {
        var problem = new TruncatedNormalProblem(
            [0, 1],
            [
                [1, 0.5],
                [0.5, 2],
            ]
        )
        {
            Lower = [0, 0],
            A =
            [
                [1, -1],
            ],
            B = [-1],
        };
        Draws draws = TruncatedNormalSampler.Run(
            [problem],
            new SamplingOptions { Draws = 400 },
            execution
        )[0];
        return Line(draws.Count, draws.Chain(399), draws[399, 1])
            + string.Concat(
                draws.Summary.Select(x =>
                    Line(x.Mean, x.StandardDeviation, x.RHat, x.EffectiveSize)
                )
            );
    }

    public static string[][] Read(string folder, string name) =>
        [.. File.ReadLines(Path.Combine(folder, name)).Skip(1).Select(line => line.Split('\t'))];

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public static string Line(params object?[] cells) =>
        string.Join(
            '\t',
            cells.Select(cell => cell is double x ? x.ToString("G7", null) : $"{cell}")
        ) + "\n";
}
