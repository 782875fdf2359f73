using GpuSelective.Stats.Conditional;
using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;
using GpuSelective.Studies;
using MathNet.Numerics.Distributions;

namespace GpuSelective.Stats.Tests.Regions;

/// <summary>Smoothing by precision, and the trimming that undoes its spread.</summary>
internal sealed class CoreTests
{
    private static readonly Design s_design = Cases.Groups(3, 3);

    [Test]
    public void AStepIsReportedWithItsOwnSitesAndSize([Values(1, 2, 6, 20)] int length)
    {
        const int Start = 10;
        bool Inside(int site) => site >= Start && site < Start + length;
        Region region = Analyse(40, (site, sample) =>
            (10 + (sample % 3) + (sample >= 3 && Inside(site) ? 70 : 0), 100)
        )
            .Regions.Single();

        Assert.That((region.Start, region.Sites), Is.EqualTo((10 * (Start + 1), length)));
        Assert.That(region.Observed, Is.EqualTo(0.7).Within(1e-12));
    }

    [Test]
    public void ASiteWithOneReadASampleHardlyCounts()
    {
        Region region = Analyse(9, (site, sample) =>
            site == 4 ? (sample < 3 ? 1 : 0, 1) : (sample < 3 ? 10 : 40, 100)
        )
            .Regions.Single();

        const double Deep = 100 / (1 + (0.05 * 99));
        Assert.That(region.Sites, Is.EqualTo(9));
        Assert.That(
            region.Observed,
            Is.EqualTo(((8 * Deep * 0.3) - 1) / ((8 * Deep) + 1)).Within(1e-7)
        );
    }

    /// <summary>Against the detector itself, rerun on effects that were moved along the line.</summary>
    [Test]
    public void TheRoomEndsWhereTheDetectorReportsAnotherCore()
    {
        RegionResults results = Shallow(sites: 700);
        SiteMap map = results.Map;
        RunDetector detector = results.Plan.Detector;
        var random = new HostRandom(2, 0);
        int beyondTheRun = 0;
        foreach (Run run in detector.Runs(map))
        {
            Core core = run.Core!.Value;
            var line = new CoreLine(run, map);
            double error = 0;
            for (int site = line.First; site <= line.Last; site++)
            {
                line[site] = (core.Holds(site) ? 0.05 : 0) + (0.02 * random.Gaussian());
                error += core.Holds(site)
                    ? map.Weight(site) * line[site] / core.TotalWeight(map)
                    : 0;
            }

            Room room = line.Reach(error);
            Run[] RunsAt(double shift)
            {
                Move(map, line, run.Direction * shift);
                Run[] found = [.. detector.Runs(map).Where(other => other.Core == core)];
                Move(map, line, -run.Direction * shift);
                return found;
            }

            foreach (double end in ((double[])[room.Lower, room.Upper]).Where(double.IsFinite))
            {
                foreach (double share in (double[])[0.2, 0.4, 0.6, 0.8, 0.9999])
                    Assert.That(RunsAt(share * end), Has.Length.EqualTo(1));
                Assert.That(RunsAt(1.0001 * end), Is.Empty);
                beyondTheRun += RunsAt(0.9999 * end)[0] == run ? 0 : 1;
            }
        }

        Assert.That(beyondTheRun, Is.GreaterThan(10));
    }

    /// <summary>Against simulated steps in normal noise, trimmed with their height known.</summary>
    [Test]
    public void TheBiasOfTrimmingFollowsSpitzer([Values(1.5, 3)] double effect)
    {
        const int Trials = 40_000;
        const int Most = 3;
        var random = new HostRandom(3, 0);
        double[] excesses = new double[Trials];
        foreach (ref double excess in excesses.AsSpan())
        {
            // One of the four moves: outwards over sites without an effect.
            double best = 0;
            double noise = 0;
            foreach ((int k, double draw) in Simulation.Normals(Most, random).Index())
            {
                noise += draw;
                if (noise - ((k + 1) * effect / 2) <= best)
                    continue;
                best = noise - ((k + 1) * effect / 2);
                excess = noise;
            }
        }

        double error = Math.Sqrt(excesses.Average(excess => excess * excess) / Trials);
        Assert.That(
            new Core(0, 0).Bias(effect, deviation: 1, Most) / 4,
            Is.EqualTo(excesses.Average()).Within(4 * error)
        );
    }

    private static void Move(SiteMap map, CoreLine line, double shift)
    {
        for (int site = line.First; site <= line.Last; site++)
            map.RawEffects[site] += shift * line[site];
        for (int site = 0; site < map.Count; site++)
        {
            SiteWindow window = map.Window(site);
            map.Effects[site] = 0;
            for (int term = window.First; term <= window.Last; term++)
                map.Effects[site] += window.Weight(term) * map.RawEffects[term];
        }
    }

    /// <summary>Uneven depth, with a change over the first 8 sites of every 25.</summary>
    private static RegionResults Shallow(int sites)
    {
        var random = new Random(1);
        return Analyse(sites, (site, sample) =>
        {
            int total = Poisson.Sample(random, 2 + (site * 7 % 20));
            double shift = site % 25 < 8 && sample >= 3 ? Math.Sin(site / 25) * 0.45 : 0;
            return (Binomial.Sample(random, 0.5 + shift, total), total);
        });
    }

    /// <summary>Sites are 10 bases apart, with a gap after every 83.</summary>
    private static RegionResults Analyse(
        int sites,
        Func<int, int, (int Methylated, int Total)> reads
    )
    {
        var counts = Enumerable
            .Range(0, sites)
            .Select(site => Enumerable.Range(0, 6).Select(sample => reads(site, sample)).ToArray())
            .ToArray();
        var matrix = CountMatrix.FromCounts(
            [.. counts.Select((_, site) => new Site("1", (10 * (site + 1)) + (site / 83 * 5000)))],
            [.. counts.Select(row => Array.ConvertAll(row, cell => cell.Methylated))],
            [.. counts.Select(row => Array.ConvertAll(row, cell => cell.Total))]
        );
        return RegionAnalysis.Run(matrix, s_design);
    }
}
