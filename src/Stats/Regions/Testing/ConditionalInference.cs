using GpuSelective.Kernels.Random;
using GpuSelective.Stats.Conditional;
using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Regions;

/// <summary>
/// Gives each region a p-value, an estimate and limits that hold given its selection, and then
/// selects among them.
/// </summary>
internal sealed class ConditionalInference(
    RegionPlan plan,
    SiteMap map,
    List<Run> runs,
    Region[] regions,
    Execution execution
)
{
    /// <summary>About a millisecond of work.</summary>
    private const int RegionsInClosedFormBatch = 64;

    private readonly RegionTest.Saved[] _saved = new RegionTest.Saved[runs.Count];

    public void Run()
    {
        Execution routed = execution;
        if (plan.Conditioning.NeedsWeights)
        {
            int[] lengths =
            [
                .. runs.Select(run => run.Sites)
                    .Where(sites => sites <= MarginalConditioning.MostSampledSites),
            ];
            routed = plan.Weights.Route(lengths, execution);
        }

        int batchSize = plan.Conditioning.NeedsWeights
            ? plan.Weights.RegionsInBatch(routed.Device.IsWide)
            : RegionsInClosedFormBatch;
        var solver = new RegionSolver(
            plan.Interval,
            plan.Weights,
            (double)runs.Count / Math.Max(1, map.Count),
            routed.Serial
        );
        int done = 0;
        execution.ForRanges(runs.Count, batchSize, (from, to) =>
        {
            Infer(solver, from, to);
            execution.Progress?.Invoke(
                "Testing regions",
                (double)Interlocked.Add(ref done, to - from) / runs.Count
            );
        });

        double tail = plan.Multiplicity.Select(regions);
        int[] selected = [.. Enumerable.Range(0, runs.Count).Where(r => regions[r].Selected)];
        execution.ForRanges(selected.Length, batchSize, (from, to) =>
            Adjust(solver, selected[from..to], tail)
        );
    }

    private void Infer(RegionSolver solver, int from, int to)
    {
        var fit = new SiteFit(map.Sites);
        List<int> indices = [];
        List<RegionTest> tests = [];
        for (int r = from; r < to; r++)
        {
            if (Prepare(runs[r], regions[r], fit) is not { } test)
                continue;
            indices.Add(r);
            tests.Add(test);
        }

        RegionAnswer[] answers = solver.Solve([.. tests]);
        for (int i = 0; i < answers.Length; i++)
        {
            Record(regions[indices[i]], answers[i], tests[i].Law.StandardError);
            _saved[indices[i]] = tests[i].Save();
        }
    }

    /// <summary>Sets the region's status. Null if there is nothing to solve.</summary>
    private RegionTest? Prepare(Run run, Region region, SiteFit fit)
    {
        if (region.Sites > plan.MostTestedSites)
        {
            region.Status = RegionStatus.TooLong;
            return null;
        }

        (SelectionEvent? selection, region.Status) = plan.Conditioning.Describe(
            run,
            map,
            fit,
            plan.Noise,
            execution.Cancellation
        );
        if (region.Status == RegionStatus.AtThreshold)
        {
            region.Log10P = 0;
            region.Lower = -map.LargestEffect;
            region.Upper = map.LargestEffect;
            region.MonteCarloError = 0;
        }

        if (selection is not { IsTestable: true })
            return null;

        // Keyed by place, so that a region's numbers do not change when other regions come or go.
        var key = StreamKey.From(execution.Seed, (uint)region.Start);
        var law = RegionLaw.Of(selection, Math.Abs(region.Observed), plan.Interval.Null);
        return new RegionTest(law, selection, key);
    }

    private void Record(Region region, RegionAnswer answer, double error)
    {
        if (!answer.Precise)
            region.Status = RegionStatus.Imprecise;
        region.Log10P = answer.LogP / LogScale.Ln10;
        region.Estimate = Effect(region, answer.Estimate, error);
        region.MonteCarloError = answer.Error * error;

        double near = Effect(region, answer.Lower, error);
        double far = Effect(region, answer.Upper, error);
        region.Lower = Math.Min(near, far);
        region.Upper = Math.Max(near, far);
    }

    /// <summary>Gives selected regions their limits for the false coverage rate.</summary>
    private void Adjust(RegionSolver solver, int[] selected, double tail)
    {
        RegionTest[] tests = Array.ConvertAll(selected, r => _saved[r].Restore());
        (double Lower, double Upper)[] limits = solver.Limits(tests, tail);
        for (int i = 0; i < tests.Length; i++)
        {
            Region region = regions[selected[i]];
            RegionLaw law = tests[i].Law;

            // Selection puts this limit beyond the null; the search's tolerance must not undo that.
            double near = Effect(
                region,
                Math.Max(limits[i].Lower, law.NullShift),
                law.StandardError
            );
            double far = Effect(region, limits[i].Upper, law.StandardError);
            region.FcrLower = region.Direction > 0 ? near : far;
            region.FcrUpper = region.Direction > 0 ? far : near;
        }
    }

    /// <summary>From a shift along the mirrored line back to the input's scale.</summary>
    private double Effect(Region region, double shift, double error) =>
        Math.Clamp(
            region.Observed + (region.Direction * shift * error),
            -map.LargestEffect,
            map.LargestEffect
        );
}
