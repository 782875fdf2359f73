namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// One sample on its way through a plan. It is segmented when it is made, and tested when it is
/// finished. In between, any number of samples draw together, so that they share a card's launches.
/// </summary>
internal sealed class SampleAnalysis
{
    private readonly ChangepointPlan _plan;
    private readonly Execution _execution;
    private readonly PreparedSample _sample;

    /// <summary>Null if the sample's noise cannot be estimated.</summary>
    private readonly ChangepointFit? _fit;

    private readonly List<Jump> _jumps = [];
    private readonly PendingJump[] _pending = [];

    public SampleAnalysis(
        ChangepointPlan plan,
        IReadOnlyList<double> values,
        ProbeOrder order,
        BinQuality? bins,
        Execution execution
    )
    {
        _plan = plan;
        _execution = execution;
        _sample = plan.Noise.Prepare(
            new UsableValues(values, order, bins, plan.DeadBins),
            execution
        );
        if (_sample.Sigma is not { } sigma)
            return;

        _fit = new ChangepointFit(
            plan.Test.Visible(_sample.Series),
            sigma,
            plan.Search,
            plan.Test.AddedNoise,
            execution
        );
        _jumps = plan.Contrasts.Jumps(_fit, execution.Cancellation);
        _pending = [.. plan.Test.Pending(_fit, _jumps, execution)];
    }

    /// <summary>For samples of one plan.</summary>
    public static void Draw(IReadOnlyList<SampleAnalysis> samples, Execution execution) =>
        samples[0]._plan.Test.Draw([.. samples.SelectMany(sample => sample._pending)], execution);

    public void Warn(string doubt) => _sample.Warnings.Add(doubt);

    /// <param name="sex">The sample's, if it is known.</param>
    /// <param name="masked">How many of its missing values were masked by normals.</param>
    public ChangepointResults Finish(Sex? sex = null, int masked = 0)
    {
        Series series = _sample.Series;
        Changepoint[] rows = [.. _jumps.Select(jump => jump.Result)];
        int[] boundaries = [];
        ScanLaw? scan = null;
        if (_fit is not null)
        {
            TestJumps(_fit);
            scan = new ScanLaw(series, _sample.Degrees);
            boundaries = Settle(_plan, series, _fit, rows, scan, _execution.Cancellation);
            if (_sample.Plain is { } plain)
                ShowPlainJumps(_jumps, plain);
        }

        _sample.Counts["values_missing"] -= masked;
        (Segment[] segments, double? baseline, SexBaselines sexes) = _plan.Calls.Call(
            _sample,
            boundaries,
            scan,
            sex
        );
        return new ChangepointResults
        {
            Changepoints = rows,
            Segments = segments,
            Baseline = baseline,
            Sex = sexes.Sex,
            XBaseline = baseline + sexes.X,
            Masked = masked,
            Sigma = _sample.Sigma,
            Waviness = series.Waves.Waviness,
            Clipped = _sample.Clipped,
            Counts = _sample.Counts,
            Warnings = _sample.Warnings,
            Used = series.Points,
        };
    }

    /// <summary>
    /// Decides which changepoints end segments, and gives each its effect and its place.
    /// </summary>
    private static int[] Settle(
        ChangepointPlan plan,
        Series series,
        ChangepointFit fit,
        Changepoint[] rows,
        ScanLaw scan,
        CancellationToken cancellation
    )
    {
        double[] prefix = series.Prefix(fit.Sigma);
        int[] cuts = Array.ConvertAll(fit.Indices, plan.Test.IndexInWhole);
        var merging = new Merging(series, prefix, cuts);

        // Steps have no threshold, but what wins one has beaten the noise everywhere else.
        Stopping stopping = fit.Detector.Stopping;
        double bar = stopping.ByThreshold ? stopping.Bound : StopRule.LargestOfNoise(series.Count);
        for (int c = 0; c < rows.Length; c++)
        {
            bool biased = plan.Test.IsBiased && c < cuts.Length;
            double share = biased ? BreakEstimates.Shrinkage(merging.Size(c), bar) : 1;
            rows[c].Effect = share * rows[c].Observed;
        }

        plan.Significance.Decide(rows, merging, scan);
        for (int c = 0; c < cuts.Length; c++)
        {
            cancellation.ThrowIfCancellationRequested();
            (int first, int last) = BreakEstimates.Location(
                series,
                prefix,
                merging.Sides[c],
                cuts[c],
                plan.Intervals.Level
            );

            // The break may also lie among rows that were left out.
            rows[c].IndexLower = series.Points[first - 1];
            rows[c].IndexUpper = series.Order.Before(series.Points[last]);
        }

        return merging.Kept;
    }

    /// <summary>
    /// The estimates are done with the weighted jump, and a reader can check the plain one.
    /// </summary>
    private static void ShowPlainJumps(List<Jump> jumps, double[] values)
    {
        foreach (Jump jump in jumps)
            jump.Result.Observed = jump.Result.Direction * jump.Contrast.Unweighted(values);
    }

    private void TestJumps(ChangepointFit fit)
    {
        Action<Jump> test = _plan.Test.For(fit, _sample.Series, _execution);
        Execution overJumps = _plan.Test.SpreadsJumps(_sample.Series.Count)
            ? _execution
            : _execution.Serial;
        int done = 0;
        overJumps.For(_jumps.Count, j =>
        {
            test(_jumps[j]);
            _execution.Progress?.Invoke(
                "Testing changepoints",
                (double)Interlocked.Increment(ref done) / _jumps.Count
            );
        });

        if (fit.Path.Unfinished)
        {
            _sample.Warnings.Add(
                $"the information criterion was still falling after {Stopping.MostSteps} steps. "
                    + "Is sigma too small?"
            );
        }

        _sample.Warnings.AddRange(_plan.Noise.Review(_sample, _jumps.Count));
    }
}
