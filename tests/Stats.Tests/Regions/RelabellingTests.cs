using GpuSelective.Kernels;
using GpuSelective.Kernels.Devices;
using GpuSelective.Kernels.Relabelling;
using GpuSelective.Stats.Findings;
using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Stats.Tests.Regions;

/// <summary>The relabelling kernel against the analysis itself, rerun.</summary>
internal sealed class RelabellingTests
{
    private static readonly Execution s_execution = new();

    /// <summary>
    /// Fed the observed labelling, the kernel must find the observed regions with their scores.
    /// </summary>
    [Test]
    public void TheKernelScoresAsTheHostDoes(
        [Values(
            "plain",
            "lopsided",
            "paired",
            "adjusted",
            "slope",
            "contrast",
            "donors",
            "one sample"
        )]
            string kind,
        [Values("complete", "gaps", "counts")] string data,
        [Values(1, 5)] int smoothing
    )
    {
        SiteMatrix matrix = data == "counts" ? Counts() : Genome(data == "gaps", sites: 600);
        SiteMap map = Map(matrix, Cases.Designed(kind), smoothing);

        // Under unequal weights the weighted effect of an adjusted design, or of smoothed counts, is not quite the reported one.
        SampleWeights weights =
            kind is "lopsided" or "contrast" && data != "counts"
                ? SampleWeights.ByCell(map.Sites)
                : SampleWeights.Equal(map.Sites.Model);
        Labelling observed = new Relabellings(map.Sites.Model, weights, pooled: false).Observed;
        AssertKernelGives(
            map,
            weights,
            observed,
            map,
            new ScoreRule(PriorShare: 0.3, PriorFloor: 0.5, LengthBonus: 0.1)
        );
    }

    /// <summary>
    /// A flip must give the regions of data that are the flipped residuals. The prior follows the
    /// sites' means, which those data lack, so it has no part here.
    /// </summary>
    [Test]
    public void TheKernelFlipsAsTheHostDoes(
        [Values("plain", "paired", "adjusted", "slope", "one sample")] string kind,
        [Values] bool withGaps
    )
    {
        SiteMap map = Map(Genome(withGaps, sites: 900), Cases.Designed(kind), smoothing: 1);
        var weights = SampleWeights.Equal(map.Sites.Model);
        Labelling flip = new Relabellings(map.Sites.Model, weights, pooled: false).Flips(
            8,
            seed: 1
        )[0];
        var fit = new SiteFit(map.Sites);
        double[] Flipped(int site)
        {
            fit.Load(site);
            double[] gaps = Array.ConvertAll(fit.Values, value => 0 * value);
            fit.Projection.Residualise(fit.Values, keepEffect: true);
            return
            [
                .. fit.Values.Select((residual, i) => (residual * flip.Multipliers![i]) + gaps[i]),
            ];
        }

        int[] sites = [.. Enumerable.Range(0, map.Count)];
        var flipped = SiteMatrix.FromRows(
            Array.ConvertAll(sites, site => new Site(
                map.ChromosomeNames[map.Chromosome(site)],
                map.Position(site)
            )),
            Array.ConvertAll(sites, Flipped)
        );
        AssertKernelGives(
            map,
            weights,
            flip,
            Map(flipped, Cases.Designed(kind), smoothing: 1),
            new ScoreRule(0, 0, LengthBonus: 0.1)
        );
    }

    /// <summary>
    /// One cluster of many launches, so that runs and windows cross from each to the next.
    /// </summary>
    [TestCase("plain", true, 2500, Category = "Slow")]
    [TestCase("plain", false, 2500, Category = "Slow")]
    [TestCase("donors", false, 600)]
    public void ResultsDoNotDependOnHowTheGenomeIsCut(string kind, bool oneCluster, int sites)
    {
        SiteMatrix matrix = Genome(withGaps: true, sites);
        var options = new RegionOptions
        {
            Smoothing = 3,
            Permutations = 8,
            MaxGap = oneCluster ? 1_000_000 : 5000,
            Method = RegionMethod.Polyhedral,
        };
        double?[] Run(Execution execution) =>
            [
                .. RegionAnalysis
                    .Run(matrix, Cases.Designed(kind), options, execution)
                    .Regions.SelectMany(r =>
                        new[] { r.EffectFdr, r.EffectLower, r.Fwer, r.FwerArea }
                    ),
            ];

        double?[] expected = Run(new Execution { Threads = 1 });
        foreach (int bits in (int[])[128, 256, 512])
            Assert.That(
                Run(
                    new Execution
                    {
                        Threads = 5,
                        Device = new ComputeDevice(new VectorBackend(bits)),
                    }
                ),
                Is.EqualTo(expected)
            );
        using ComputeDevice emulator = ComputeDevice.Open(DeviceKind.IlgpuCpu);
        Assert.That(Run(new Execution { Device = emulator }), Is.EqualTo(expected));
    }

    private static SiteMap Map(SiteMatrix matrix, Design design, int smoothing) =>
        RegionAnalysis
            .Run(
                matrix,
                design,
                new()
                {
                    Threshold = 0.05,
                    Smoothing = smoothing,
                    Findings = false,
                    ConditionalTests = false,
                }
            )
            .Map;

    /// <summary>The kernel scans one map under a labelling, and the host scores the runs of another.</summary>
    private static void AssertKernelGives(
        SiteMap map,
        SampleWeights weights,
        Labelling labelling,
        SiteMap expected,
        ScoreRule rule
    )
    {
        var reader = new EvidenceReader(expected.Sites, weights, labelling, pooled: false);
        VariancePrior prior = VariancePrior.Fit(expected.Sites, reader, df: 8)!;
        double Score(Run run)
        {
            Evidence evidence = reader.Read(new RunShares(expected).Of(run), run.Sites, prior);
            return rule.Score(
                run.Sites * Math.Abs(expected.Height(run)),
                evidence.ScoreVariance,
                evidence.ScorePrior,
                run.Sites
            );
        }

        double[] scores =
        [
            .. (expected.Detector with { Trims = false }).Runs(expected).Select(Score),
        ];
        double[] cuts = [0.1, 1, 1.5, 2, 2.5, 3, 4, 6];
        var rows = new RelabelRows(map, weights) { Prior = prior, RefitsCovariates = true };
        LabellingTally tally = new RelabelScan(map, rows, "").Run(
            rows.Problem([labelling]) with
            {
                Cuts = cuts,
                Score = rule,
            },
            s_execution
        )[0];
        Assert.That(scores, Has.Length.GreaterThan(3));
        Assert.That(
            tally.Counts,
            Is.EqualTo(cuts.Select(cut => scores.Count(score => score > cut)))
        );
        Assert.That(tally.TopScore, Is.EqualTo(scores.Max()).Within(0.01).Percent);
    }

    /// <summary>The same genome, read to uneven depths.</summary>
    private static CountMatrix Counts()
    {
        var random = new Random(1);
        var all = GpuSelective
            .Studies.Simulation.Methylation(600, 6, 6, new HostRandom(1, 7))
            .ToArray();
        int[][] totals = Array.ConvertAll(all, site =>
            Array.ConvertAll(site.Betas, _ => random.Next(1, 400))
        );
        return CountMatrix.FromCounts(
            Array.ConvertAll(all, site => site.Site),
            [
                .. all.Zip(totals, (site, depths) =>
                    site.Betas.Zip(depths, (beta, depth) => (int)(beta * depth)).ToArray()
                ),
            ],
            totals
        );
    }

    private static SiteMatrix Genome(bool withGaps, int sites)
    {
        var random = new HostRandom(1, 7);
        var all = GpuSelective.Studies.Simulation.Methylation(sites, 6, 6, random).ToArray();
        double Spoil(double beta) =>
            withGaps && random.Uniform() < 0.1 ? double.NaN : beta + (1e-3 * random.Uniform());
        return SiteMatrix.FromRows(
            [.. all.Select(site => site.Site)],
            [.. all.Select(site => Array.ConvertAll(site.Betas, Spoil))]
        );
    }
}
