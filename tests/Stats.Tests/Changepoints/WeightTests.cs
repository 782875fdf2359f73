using GpuSelective.Kernels;
using GpuSelective.Kernels.Devices;
using GpuSelective.Stats.Changepoints;
using GpuSelective.Stats.Inference;
using GpuSelective.Stats.Numerics;
using GpuSelective.Studies;

namespace GpuSelective.Stats.Tests.Changepoints;

/// <summary>
/// The weight along a contrast's line, against rerunning the detector on the moved data. Two
/// chromosomes of 24 points.
/// </summary>
internal sealed class WeightTests
{
    private const int Points = 48;

    private static readonly ProbeOrder s_order = Profiles.Genome(Points, 24);
    private static readonly double[] s_data = Profiles.Noisy(
        Points,
        i => i is >= 8 and < 16 or >= 38 ? 2.5 : 0,
        stream: 7
    );
    private static readonly Series s_series = Profiles.SeriesOf(s_data, s_order);

    [Test]
    public void TruncationSetsMatchRerunning(
        [Values(Algorithm.Bs, Algorithm.Cbs, Algorithm.Seeded)] Algorithm algorithm,
        [Values(Conditioning.Order, Conditioning.Neighbours, Conditioning.Window)]
            Conditioning condition,
        [Values] bool byThreshold,
        [Values] bool rough
    )
    {
        double threshold = rough ? 1.8 : 2.5;
        var plan = ChangepointPlan.From(
            new()
            {
                Algorithm = algorithm,
                Steps = byThreshold ? null : 3,
                Threshold = byThreshold ? threshold : null,
                Sigma = 1,
                Condition = condition,
                Window = condition == Conditioning.Window ? 4 : null,
            }
        );
        ChangepointFit fit = Fit(plan, rough ? Profiles.Roughened(s_series) : s_series);
        Assert.That(fit.Cuts, Has.Length.GreaterThan(1));
        foreach (Jump jump in plan.Contrasts.Jumps(fit, default))
        {
            List<Piece> pieces = Weight(plan, fit, jump);
            Stretch chromosome = s_series.Around(Stretch.Point(jump.Index));
            int[] Kept(SelectionPath path)
            {
                IEnumerable<int> cuts = path.Cuts.Select(cut => cut.Index);
                return condition switch
                {
                    Conditioning.Order =>
                    [
                        .. cuts.Where(i => !byThreshold || chromosome.Straddles(i)),
                    ],
                    Conditioning.Neighbours =>
                    [
                        .. cuts.Where(i => i >= jump.Sides.Start && i <= jump.Sides.End).Order(),
                    ],
                    _ => [.. cuts.Where(i => i == jump.Index)],
                };
            }

            for (double distance = -12.013; distance < 8; distance += 0.1)
            {
                Series moved = Profiles.SeriesOf(Moved(fit, jump, distance), s_order);
                SelectionPath rerun = Fit(plan, rough ? Profiles.Roughened(moved) : moved).Path;
                Assert.That(
                    Chance(pieces, distance) > 0,
                    Is.EqualTo(Kept(rerun).SequenceEqual(Kept(fit.Path))),
                    $"at {distance}"
                );
            }
        }
    }

    [Test]
    public void AddedNoiseMatchesRerunning(
        [Values(Algorithm.Bs, Algorithm.Cbs, Algorithm.FusedLasso, Algorithm.Seeded)]
            Algorithm algorithm
    )
    {
        const int Draws = 16_384;
        var plan = ChangepointPlan.From(
            new()
            {
                Algorithm = algorithm,
                Steps = 2,
                Sigma = 1,
                Test = ChangepointTest.Marginal,
                Draws = Draws,
            }
        );
        ChangepointFit fit = Fit(plan, s_series);
        Jump jump = plan.Contrasts.Jumps(fit, default)[0];
        Stretch chromosome = s_series.Around(jump.Contrast.Support);
        List<Piece> drawn = Weight(plan, fit, jump)[1..];
        var random = new HostRandom(2, 0);
        Detector Redraw(double distance)
        {
            // The other chromosome keeps the noise that it had.
            double[] moved = Moved(fit, jump, distance);
            double[] seen = fit.Detector.Statistic.Prefix;
            var prefix = new double[Points + 1];
            for (int i = 0; i < Points; i++)
            {
                bool redrawn = chromosome.Holds(Stretch.Point(i));
                double value = redrawn
                    ? moved[i] + (0.2 * random.Gaussian())
                    : seen[i + 1] - seen[i];
                prefix[i + 1] = prefix[i] + value;
            }

            return plan.Search.Algorithm.Create(
                new(s_series, prefix, fit.Detector.Stopping, random, default)
            );
        }

        AssertChance(fit, Draws, distance => Chance(drawn, distance) / Draws, Redraw);
    }

    [Test]
    public void TheIntervalMarginalMatchesRedrawing()
    {
        var plan = ChangepointPlan.From(
            new()
            {
                IntervalCount = 14,
                Steps = 2,
                Sigma = 1,
                Test = ChangepointTest.Marginal,
            }
        );
        ChangepointFit fit = Fit(plan, s_series);
        Jump jump = plan.Contrasts.Jumps(fit, default)[0];
        List<Piece> pieces = Weight(plan, fit, jump);
        Stretch[] winners = [.. fit.Path.Levels.Select(level => level.Split.Row.Stretch)];
        var random = new HostRandom(2, 0);
        Detector Redraw(double distance)
        {
            double[] prefix = Profiles.SeriesOf(Moved(fit, jump, distance), s_order).Prefix(1);
            Stretch[] intervals = [.. winners, .. Intervals.Random(s_series, 12, random)];
            return new Detector(
                new Cusum(s_series, prefix, default),
                OwnRows.None,
                fit.Detector.Stopping,
                intervals
            );
        }

        AssertChance(fit, int.MaxValue, distance => Chance(pieces, distance), Redraw);
    }

    /// <summary>
    /// After one step on six points, the selected model can be sampled by rejection.
    /// </summary>
    [Test]
    public void TheSelectedModelMatchesRejectionSampling([Values] bool sigmaKnown)
    {
        const int Kept = 8000;
        const int Chains = 16_384;
        double[] y = [0.3, -0.9, 0.1, 1.9, 0.8, 1.7];
        var options = new ChangepointOptions
        {
            Steps = 1,
            Sigma = sigmaKnown ? 1 : null,
            RemoveOutliers = false,
            Test = ChangepointTest.Selected,
            Draws = Chains,
            ChainSteps = 101,
        };
        Changepoint jump = ChangepointAnalysis.Run(y, null, options).Changepoints.Single();

        static double Radius(double[] x) =>
            Math.Sqrt(x.Sum(value => Math.Pow(value - x.Average(), 2)));
        static double Cusum(double[] x, int b) =>
            (x[b..].Average() - x[..b].Average()) * Math.Sqrt(b * (6.0 - b));
        var random = new HostRandom(2, 0);
        int kept = 0;
        int beyond = 0;
        while (kept < Kept)
        {
            double[] x = Simulation.Normals(6, random);
            if (Enumerable.Range(1, 5).Any(b => Cusum(x, 3) < Math.Abs(Cusum(x, b))))
                continue;
            kept++;
            double scale = sigmaKnown ? 1 : Radius(y) / Radius(x);
            beyond += Cusum(x, 3) * scale >= Cusum(y, 3) ? 1 : 0;
        }

        double p = (double)beyond / Kept;
        double error = Math.Sqrt(p * (1 - p) * ((1.0 / Kept) + (1.0 / Chains)));
        Assert.That((jump.Index, jump.Direction), Is.EqualTo((2, 1)));
        Assert.That(jump.PValue, Is.EqualTo(p).Within(4.5 * error));
    }

    [Test]
    [Category("Slow")]
    public void SampledTestsGiveTheSameBitsOnEveryBackEnd(
        [Values(ChangepointTest.Marginal, ChangepointTest.Selected)] ChangepointTest test,
        [Values(Algorithm.Bs, Algorithm.Wbs)] Algorithm algorithm
    )
    {
        var options = new ChangepointOptions
        {
            Algorithm = algorithm,
            Steps = 2,
            Test = test,
            Draws = 70,
            ChainSteps = 9,
        };
        double?[] Run(Execution execution) =>
            [
                .. ChangepointAnalysis
                    .Run(s_data, s_order, options, execution)
                    .Changepoints.SelectMany(jump => new[] { jump.Log10P, jump.Lower }),
            ];
        using ComputeDevice emulator = ComputeDevice.Open(DeviceKind.IlgpuCpu);
        using var narrow = new ComputeDevice(new VectorBackend(128));
        double?[] expected = Run(new Execution { Threads = 1 });
        Assert.That(Run(new Execution { Threads = 3, Device = narrow }), Is.EqualTo(expected));
        Assert.That(Run(new Execution { Device = emulator }), Is.EqualTo(expected));
    }

    private static ChangepointFit Fit(ChangepointPlan plan, Series series) =>
        new(series, 1, plan.Search, plan.Test.AddedNoise, new Execution());

    private static List<Piece> Weight(ChangepointPlan plan, ChangepointFit fit, Jump jump)
    {
        var at = new JumpLine(fit, jump, new Execution());
        plan.Test.Draw([.. plan.Test.Pending(fit, [jump], at.Execution)], at.Execution);
        return ((ConditionalTest)plan.Test).Weight(at, plan.Test.Settings.Condition.Select(at));
    }

    private static double Chance(List<Piece> pieces, double distance) =>
        pieces
            .Where(piece => piece.From <= distance && distance < piece.To)
            .Sum(piece => Math.Exp(piece.LogWeight));

    /// <summary>
    /// The data with the contrast raised by so many standard errors, along covariance × contrast.
    /// </summary>
    private static double[] Moved(ChangepointFit fit, Jump jump, double distance)
    {
        Contrast contrast = jump.Contrast;
        double[] direction =
        [
            .. Enumerable
                .Range(0, Points)
                .Select(i => contrast.Of(j => j == i ? 1 : 0) / fit.Series.Weight(i)),
        ];
        double step = distance * contrast.Norm / contrast.Of(i => direction[i]);
        return [.. s_data.Select((value, i) => value + (step * direction[i]))];
    }

    private static void AssertChance(
        ChangepointFit fit,
        int draws,
        Func<double, double> chance,
        Func<double, Detector> redraw
    )
    {
        const int Reruns = 3000;
        double[] distances = [-1.5, -0.5, 0.1, 1, 3];
        Assert.That(distances.Max(chance), Is.GreaterThan(0.05));
        foreach (double distance in distances)
        {
            int same = Enumerable
                .Range(0, Reruns)
                .Count(_ =>
                    Segmentation.Run(redraw(distance)).Levels.SequenceEqual(fit.Path.Levels)
                );
            double share = (double)same / Reruns;
            double variance = ((share * (1 - share)) + 0.002) * ((1.0 / Reruns) + (1.0 / draws));
            Assert.That(
                chance(distance),
                Is.EqualTo(share).Within(4.5 * Math.Sqrt(variance)),
                $"at {distance}"
            );
        }
    }
}
