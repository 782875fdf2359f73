using GpuSelective.Stats.Changepoints;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Tests.Changepoints;

/// <summary>The wiring from options to formulas.</summary>
internal sealed class PlanTests
{
    private static readonly ChangepointOptions s_paper = new() { Steps = 4, Sigma = 1 };
    private static readonly double[] s_data = Profiles.Noisy(240, i => i / 60 % 2 * 1.5);

    private static readonly ChangepointOptions[] s_analyses =
    [
        s_paper,
        s_paper with
        {
            Algorithm = Algorithm.Cbs,
        },
        s_paper with
        {
            Algorithm = Algorithm.FusedLasso,
        },
        s_paper with
        {
            Algorithm = Algorithm.Wbs,
        },
        s_paper with
        {
            IntervalCount = 7,
        },
        s_paper with
        {
            Intervals = [(0, 100), (90, 239)],
        },
        s_paper with
        {
            Steps = 2,
        },
        s_paper with
        {
            Steps = null,
        },
        s_paper with
        {
            Steps = null,
            Threshold = 2.5,
        },
        s_paper with
        {
            Steps = null,
            InformationCriterion = true,
        },
        s_paper with
        {
            Sigma = null,
            Noise = NoiseModel.Local,
        },
        new(),
        new() { Noise = NoiseModel.Uniform },
        new() { RemoveOutliers = false },
        s_paper with
        {
            Sigma = 1.2,
        },
        s_paper with
        {
            Sigma = null,
        },
        s_paper with
        {
            Sigma = null,
            SigmaRule = SigmaRule.Paper,
        },
        s_paper with
        {
            Sigma = 0.5,
        },
        s_paper with
        {
            Sigma = 0.5,
            RemoveOutliers = true,
        },
        s_paper with
        {
            DeadBelow = -1.5,
        },
        s_paper with
        {
            Declutter = 70,
        },
        s_paper with
        {
            Test = ChangepointTest.Split,
            TwoSided = true,
        },
        s_paper with
        {
            Condition = Conditioning.Locations,
        },
        s_paper with
        {
            Condition = Conditioning.Window,
        },
        s_paper with
        {
            Window = 9,
        },
        s_paper with
        {
            Window = 9,
            Condition = Conditioning.Path,
        },
        s_paper with
        {
            Contrast = ContrastShape.Spike,
        },
        s_paper with
        {
            Contrasts = new Dictionary<string, IReadOnlyList<ContrastTerm>>
            {
                ["a"] = [new(0, 9, 1)],
            },
        },
        s_paper with
        {
            Test = ChangepointTest.Bootstrap,
        },
        s_paper with
        {
            Test = ChangepointTest.Split,
        },
        s_paper with
        {
            Test = ChangepointTest.Marginal,
            Draws = 32,
        },
        s_paper with
        {
            Test = ChangepointTest.Marginal,
            Draws = 64,
        },
        s_paper with
        {
            Test = ChangepointTest.Marginal,
            Draws = 64,
            AddedNoise = 0.5,
        },
        s_paper with
        {
            Test = ChangepointTest.Selected,
            Draws = 32,
            ChainSteps = 5,
        },
        s_paper with
        {
            Test = ChangepointTest.Selected,
            Draws = 64,
            ChainSteps = 5,
        },
        s_paper with
        {
            Test = ChangepointTest.Selected,
            Draws = 32,
            ChainSteps = 9,
        },
        s_paper with
        {
            Level = 0.8,
        },
        s_paper with
        {
            Alpha = 1e-200,
        },
        s_paper with
        {
            Correction = Correction.Bh,
        },
        s_paper with
        {
            Correction = Correction.By,
        },
    ];

    [Test]
    public void EveryOptionChangesTheResultsAndTheMethodsParagraph()
    {
        static string Results(ChangepointOptions options) =>
            string.Join(
                ' ',
                ChangepointAnalysis
                    .Run(s_data, null, options)
                    .Changepoints.Select(jump =>
                        (jump.Index, jump.Lower, jump.AdjustedP, jump.Significant)
                    )
            );
        Assert.That(s_analyses.Select(Results), Is.Unique);
        Assert.That(s_analyses.Select(options => ChangepointPlan.From(options).Methods), Is.Unique);
    }

    [Test]
    public void BonferroniMultipliesByTheNumberOfTests()
    {
        IReadOnlyList<Changepoint> jumps = ChangepointAnalysis
            .Run(s_data, null, s_paper)
            .Changepoints;
        double[] p = [.. jumps.Select(jump => jump.PValue!.Value)];
        Assert.That(
            jumps.Select(jump => jump.AdjustedP),
            Is.EqualTo(p.Select(value => Math.Min(1, 4 * value)))
        );

        // At twice the least p, only the adjustment stands between it and significance.
        Assert.That(
            Profiles.Significant(
                ChangepointAnalysis.Run(s_data, null, s_paper with { Alpha = 2 * p.Min() })
            ),
            Is.Empty
        );
    }

    /// <summary>
    /// The held-out points are 0.3, -0.1 and 0.4, then 4 at the break, then 1.5, 0.5, 1.3 and 0.7.
    /// The p-values are SciPy's.
    /// </summary>
    [TestCase(null, false, 0.0245226)]
    [TestCase(null, true, 0.0490453)]
    [TestCase(0.5, false, 0.0180903)]
    public void TheSplitTestIsATwoSampleTestOfTheHeldOutPoints(
        double? sigma,
        bool twoSided,
        double p
    )
    {
        double[] y = [0, 0.3, 0.1, -0.1, 0, 0.4, 0.1, 4, 9, 1.5, 9.1, 0.5, 9, 1.3, 9.1, 0.7];
        var options = new ChangepointOptions
        {
            Steps = 1,
            Sigma = sigma,
            Test = ChangepointTest.Split,
            TwoSided = twoSided,
            RemoveOutliers = false,
        };
        Changepoint jump = ChangepointAnalysis.Run(y, null, options).Changepoints.Single();
        Assert.That(jump.Observed, Is.EqualTo(0.8).Within(1e-12));
        Assert.That(jump.PValue, Is.EqualTo(p).Within(1e-6));
    }

    [Test]
    public void DeadBinsAreToldFromTheTailOfWideNoise()
    {
        var rule = new DeadBinRule(ChangepointOptions.UsualDeadLimit, OnlyAmongRatios: true);
        double[] noise = Profiles.Noisy(1000, _ => 0);
        Assert.That(rule.LimitFor([.. noise, -20, -21]), Is.EqualTo(-15));
        Assert.That(rule.LimitFor([.. noise.Select(value => 7 * value)]), Is.Null);
        Assert.That(rule.LimitFor([.. noise, .. noise.Select(value => value - 20)]), Is.Null);
    }

    [Test]
    public void PointsAtOnePositionKeepTheirOrder()
    {
        var random = new HostRandom(1, 0);
        long[] positions = [.. Enumerable.Range(0, 500).Select(_ => (long)random.Index(20))];
        string[] chromosomes = Array.ConvertAll(positions, _ => $"{1 + random.Index(3)}");
        int[] expected =
        [
            .. Enumerable
                .Range(0, 500)
                .OrderBy(i => chromosomes[i], StringComparer.Ordinal)
                .ThenBy(i => positions[i]),
        ];
        Assert.That(new ProbeOrder(chromosomes, positions).Order, Is.EqualTo(expected));
    }

    /// <summary>These find nothing, so no loop over jumps is there to notice the request.</summary>
    [Test]
    public void SegmentationStopsWhenCancelled([Values] Algorithm algorithm)
    {
        using var source = new CancellationTokenSource();
        SearchRule search = ChangepointPlan.From(new() { Algorithm = algorithm }).Search;
        Series series = Profiles.SeriesOf(Profiles.Noisy(300, _ => 0));
        var fit = new ChangepointFit(
            series,
            1,
            search,
            0,
            new Execution { Cancellation = source.Token }
        );
        source.Cancel();
        var line = new ContrastLine(fit.Detector, Contrast.Jump(series, 0, 100, 300, 1));
        Assert.That(
            () => Segmentation.Run(line, 1, new(0, 300)),
            Throws.InstanceOf<OperationCanceledException>()
        );
        Assert.That(
            () =>
                new ChangepointFit(
                    series,
                    1,
                    search,
                    0,
                    new Execution { Cancellation = source.Token }
                ),
            Throws.InstanceOf<OperationCanceledException>()
        );
    }
}
