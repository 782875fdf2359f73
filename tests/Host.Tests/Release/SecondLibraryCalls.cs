using System.IO.Compression;
using GpuSelective.Kernels;
using GpuSelective.Stats;
using GpuSelective.Stats.Changepoints;
using GpuSelective.Stats.Regions;
using GpuSelective.Stats.Sampling;
using static GpuSelective.Host.Tests.Release.LibraryCalls;

namespace GpuSelective.Host.Tests.Release;

/// <summary>A program that uses what 0.2.0 added, and nothing newer.</summary>
internal static class SecondLibraryCalls
{
    public static Dictionary<string, string> Run(string inputs)
    {
        var execution = new Execution { Seed = 3, Threads = 2 };
        string[][] betas = Read(inputs, "arrays/betas.tsv");
        SiteMatrix matrix = SiteMatrix.FromRows(
            [.. betas.Select(row => new Site(row[1], (long)Number(row[2])))],
            [.. betas.Select(row => Array.ConvertAll(row[3..], Number))]
        );
        RegionResults Analyse(SiteMatrix data, RegionOptions options) =>
            RegionAnalysis.Run(
                data,
                Design.TwoGroups([
                    .. Enumerable.Range(0, data.Samples).Select(i => 2 * i >= data.Samples),
                ]),
                options,
                execution
            );
        RegionResults without = Analyse(matrix, new RegionOptions { Findings = false });
        ChangepointResults copies = Changepoints(Read(inputs, "tumour.cnr"), execution);
        return new()
        {
            ["findings"] = Findings(Analyse(matrix, new RegionOptions())),
            ["counts"] = Findings(Analyse(new Reads(inputs), new RegionOptions { MinDepth = 3 })),
            ["no-findings"] = Line(without.Findings.Count, without.NoFindingsReason is null),
            ["changepoints"] = Table(
                "index effect index_lower index_upper scan_p",
                copies.Changepoints.Select(c =>
                    Line(c.Index, c.Effect, c.IndexLower, c.IndexUpper, c.ScanP)
                )
            ),
            ["segments"] = Table(
                "first lower upper call baseline",
                copies.Segments.Select(s =>
                    Line(s.First, s.Lower, s.Upper, s.Call, copies.Baseline)
                )
            ),
            ["sampling"] = Sampling(execution),
            ["card"] = Line(HasCard(1000)),
        };
    }

    private static string Findings(RegionResults results) =>
        Table(
            "chrom start finding effect lower upper fdr",
            results.Findings.Select(r =>
                Line(
                    r.Chromosome,
                    r.Start,
                    r.IsFinding,
                    r.Effect,
                    r.EffectLower,
                    r.EffectUpper,
                    r.EffectFdr
                )
            )
        );

    private static ChangepointResults Changepoints(string[][] rows, Execution execution) =>
        ChangepointAnalysis.Run(
            [.. rows.Select(row => Number(row[5]))],
            new ProbeOrder(
                [.. rows.Select(row => row[0])],
                [.. rows.Select(row => (long)Number(row[2]))]
            ),
            new ChangepointOptions
            {
                Noise = NoiseModel.Local,
                MinChange = 0.2,
                Bins = new BinQuality
                {
                    Depths = [.. rows.Select(row => Number(row[4]))],
                    Weights = [.. rows.Select(row => Number(row[6]))],
                    OffTarget = new bool[rows.Length],
                },
            },
            execution
        );

    private static string Sampling(Execution execution)
    {
        var box = new TruncatedNormalProblem(
            [0, 1],
            [
                [1, 0.5],
                [0.5, 2],
            ]
        )
        {
            Lower = [0, 0],
        };
        (double log, double error) = TruncatedNormalSampler.Probabilities([box], 0.01, execution)[
            0
        ];
        var options = new SamplingOptions { Draws = 400, MinEffectiveSize = 100 };
        Draws draws = TruncatedNormalSampler.Run([box], options, execution)[0];
        return Line(log, error, draws.Count, draws.Summary[0].Mean);
    }

    private static bool HasCard(int number)
    {
        try
        {
            using ComputeDevice device = ComputeDevice.OpenCard(DeviceKind.Cuda, number);
            return true;
        }
        catch (DeviceUnavailableException)
        {
            return false;
        }
    }

    private static string Table(string names, IEnumerable<string> lines) =>
        $"{names.Replace(' ', '\t')}\n{string.Concat(lines)}";

    /// <summary>A program's own subclass, over the counts of Inputs/reads.</summary>
    private sealed class Reads : CountMatrix
    {
        private readonly CountMatrix _counts;

        public Reads(string inputs)
        {
            Dictionary<Site, string[]>[] files =
            [
                .. Directory.GetFiles(Path.Combine(inputs, "reads"), "*.gz").Order().Select(Rows),
            ];
            Site[] sites = [.. files[0].Keys];
            int[] Column(Site site, Range cells) =>
                Array.ConvertAll(files, file =>
                    (int)(file.GetValueOrDefault(site)?[cells].Sum(Number) ?? 0)
                );
            _counts = FromCounts(
                sites,
                [.. sites.Select(site => Column(site, 4..5))],
                [.. sites.Select(site => Column(site, 4..6))]
            );
        }

        public override int Samples => _counts.Samples;

        public override IReadOnlyList<Site> Sites => _counts.Sites;

        public override void ReadCounts(int row, Span<int> methylated, Span<int> totals) =>
            _counts.ReadCounts(row, methylated, totals);

        private static Dictionary<Site, string[]> Rows(string path)
        {
            using var text = new StreamReader(
                new GZipStream(File.OpenRead(path), CompressionMode.Decompress)
            );
            return text.ReadToEnd()
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => line.Split('\t'))
                .ToDictionary(row => new Site(row[0], (long)Number(row[1])));
        }
    }
}
