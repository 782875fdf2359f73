using GpuSelective.Kernels.Samplers;

namespace GpuSelective.Stats.Sampling;

/// <summary>
/// Runs, diagnoses and writes one problem a group of chains at a time. Draws are a function of where
/// their chains start, so whatever is wanted of them again is made again, and none is kept.
/// </summary>
internal sealed class PiecewiseRun
{
    /// <summary>
    /// All chains together resolve smaller autocorrelations than the first group does, and past those
    /// each further pair of lags is positive by chance half of the time. So twice the first group's
    /// lags are summed, and this many more.
    /// </summary>
    private const int SpareLags = 16;

    /// <summary>Where that proves too few, another pass takes this many times as many.</summary>
    private const int LagGrowth = 4;

    private readonly PreparedProblem _problem;
    private readonly ProblemRun _run;
    private readonly Execution _execution;
    private readonly IDrawWriter _writer;

    /// <summary>Room for the draws of each group that runs at one time.</summary>
    private readonly float[][][] _rooms;

    /// <param name="problem">The problem.</param>
    /// <param name="mostValues">To hold at once, unless one group has more.</param>
    /// <param name="execution">Where to run.</param>
    /// <param name="writer">Takes the draws.</param>
    public PiecewiseRun(
        PreparedProblem problem,
        long mostValues,
        Execution execution,
        IDrawWriter writer
    )
    {
        _problem = problem;
        _run = new ProblemRun(problem);
        _execution = execution;
        _writer = writer;
        long fitting =
            mostValues / ((long)ChainGroup.Size * problem.Sweeps * problem.FreeDimension);
        int useful = execution.Device.IsWide ? int.MaxValue : Math.Max(1, execution.Threads);
        _rooms = new float[Math.Clamp(fitting, 1, Math.Min(useful, _run.Plans.Count()))][][];
        for (int room = 0; room < _rooms.Length; room++)
            _rooms[room] = Draws.Room(problem, ChainGroup.Size);
    }

    /// <summary>The lags to sum, from those that the first group needs. Tests make them too few.</summary>
    public Func<int, int> Lags { get; init; } = own => (2 * own) + SpareLags;

    public void Run()
    {
        while (true)
        {
            ChainPlan[] plans = [.. _run.Plans];
            bool writes = _writer.CanTakeBack || !_run.MayGoOn;
            Convergence[] sums = Sum(plans, lags: null, writes);
            while (!Array.TrueForAll(sums, own => own.IsComplete))
                sums = Sum(
                    plans,
                    Array.ConvertAll(sums, own => LagGrowth * own.Lags),
                    writes: false
                );

            var diagnosis = new Diagnosis(_problem, sums, _run.Spacing);
            if (_run.GoOn(diagnosis))
            {
                if (writes)
                    _writer.TakeBack();
                continue;
            }

            foreach (Draws[] batch in writes ? [] : Batches(plans))
                Write(batch);
            _writer.Complete(diagnosis);
            return;
        }
    }

    /// <summary>Groups are added in order, so the sums do not depend on how many run at once.</summary>
    private Convergence[] Sum(ChainPlan[] plans, int[]? lags, bool writes)
    {
        Convergence[]? total = null;
        foreach (Draws[] batch in Batches(plans))
        {
            lags ??= Array.ConvertAll(batch[0].Sums(null, _execution), own => Lags(own.Lags));
            foreach (
                Convergence[] sums in _execution.Map(batch.Length, g =>
                    batch[g].Sums(lags, Within(batch))
                )
            )
            {
                for (int place = 0; total is not null && place < total.Length; place++)
                    total[place].Add(sums[place]);
                total ??= sums;
            }

            if (writes)
                Write(batch);
        }

        return total!;
    }

    private void Write(Draws[] batch)
    {
        _execution.For(batch.Length, g => batch[g].Finish(Within(batch)));
        foreach (Draws piece in batch)
            _writer.Write(piece);
    }

    /// <summary>Runs the plans, which can then be run again, and notes where their chains stopped.</summary>
    private IEnumerable<Draws[]> Batches(ChainPlan[] plans)
    {
        List<ChainGroup> stops = [];
        foreach (ChainPlan[] batch in plans.Chunk(_rooms.Length))
        {
            Draws[] pieces =
            [
                .. batch.Select(
                    (plan, g) => new Draws(_problem, plan.FirstChain, plan.Chains, _rooms[g])
                ),
            ];
            ChainPlan[] copies = Array.ConvertAll(batch, plan =>
                plan.Previous is { } stop ? plan with { Previous = plan.Problem.Stop(stop) } : plan
            );

            // A card takes the whole batch in each launch. A thread takes a group from start to end.
            bool wide = _execution.Device.IsWide;
            var last = new ChainGroup[batch.Length];
            _execution.ForRanges(batch.Length, wide ? batch.Length : 1, (from, to) =>
                ChainRunner
                    .Run(
                        copies[from..to],
                        wide ? _execution : _execution.Serial,
                        (p, group, first, count) => pieces[from + p].Collect(group, first, count)
                    )
                    .CopyTo(last, from)
            );
            stops.AddRange(last.Select(batch[0].Problem.Stop));
            yield return pieces;
        }

        _run.Groups = [.. stops];
    }

    private Execution Within(Draws[] batch) => batch.Length == 1 ? _execution : _execution.Serial;
}
