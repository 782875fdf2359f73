using GpuSelective.Kernels.Random;
using GpuSelective.Kernels.Samplers;

namespace GpuSelective.Stats.Sampling;

/// <summary>Draws from many truncated multivariate normals at once.</summary>
public static class TruncatedNormalSampler
{
    /// <summary>The standard error that <see cref="Probabilities"/> aims for by default.</summary>
    public const double UsualError = 1e-3;

    // The values that Stream holds at once, unless one problem alone has more. A card needs the
    // chains of hundreds of problems together, and gets 256 MB of draws.
    private const long BatchValues = 4_000_000;
    private const long CardBatchValues = 64_000_000;

    /// <summary>With 32 chains each, their states between launches take a quarter of a gigabyte.</summary>
    private const int ProblemsOnCard = 1024;

    /// <summary>
    /// Samples every problem. A problem's draws depend on the seed and on its place in the list,
    /// and not on the others.
    /// </summary>
    /// <exception cref="InvalidInputException">
    /// A region is empty, a covariance is not positive definite, or a size is wrong.
    /// </exception>
    public static IReadOnlyList<Draws> Run(
        IReadOnlyList<TruncatedNormalProblem> problems,
        SamplingOptions? options = null,
        Execution? execution = null
    )
    {
        execution ??= new Execution();
        return RunPrepared(
            Prepare(problems, options ?? new SamplingOptions(), execution),
            execution
        );
    }

    /// <summary>
    /// The probability of each problem's region under its untruncated normal, given any fixed
    /// coordinates.
    /// </summary>
    /// <param name="problems">
    /// Boxes. Rows of A are allowed while they and the bounded coordinates are linearly independent.
    /// </param>
    /// <param name="error">The standard error to aim for in each logarithm.</param>
    /// <param name="execution">The seed, threads and device.</param>
    /// <exception cref="InvalidInputException">
    /// A region is not such a box, a covariance is not positive definite, or a size is wrong.
    /// </exception>
    public static IReadOnlyList<RegionProbability> Probabilities(
        IReadOnlyList<TruncatedNormalProblem> problems,
        double error = UsualError,
        Execution? execution = null
    ) => Integrate(problems, error, execution ?? new Execution());

    /// <summary>As <see cref="Probabilities"/>, for a caller that names its problems or limits their work.</summary>
    /// <param name="problems">Boxes.</param>
    /// <param name="error">The standard error to aim for in each logarithm.</param>
    /// <param name="execution">The seed, threads and device.</param>
    /// <param name="name">What messages call the problem with an index.</param>
    /// <param name="mostCost">The most arithmetic operations for one problem.</param>
    public static RegionProbability[] Integrate(
        IReadOnlyList<TruncatedNormalProblem> problems,
        double error,
        Execution execution,
        Func<int, string>? name = null,
        double mostCost = BoxIntegral.MostCost
    )
    {
        BoxIntegral.CheckError(error);
        BoxIntegral[] integrals = Each(problems.Count, execution, name, p => new BoxIntegral(
            Box.Of(problems[p], execution.Cancellation),
            StreamKey.From(execution.Seed, (uint)p),
            execution.Cancellation
        ));
        BoxIntegral.Run(integrals, error, mostCost, execution);
        return Array.ConvertAll(integrals, integral => integral.Result);
    }

    /// <summary>Checks every problem before any is sampled. <see cref="Stream"/> then gives the draws of <see cref="Run"/>.</summary>
    /// <param name="problems">The problems.</param>
    /// <param name="options">How they will be sampled.</param>
    /// <param name="execution">The seed and threads.</param>
    /// <param name="name">What messages call the problem with an index.</param>
    public static PreparedProblem[] Prepare(
        IReadOnlyList<TruncatedNormalProblem> problems,
        SamplingOptions options,
        Execution execution,
        Func<int, string>? name = null
    )
    {
        options.Check();
        return Each(problems.Count, execution, name, p => new PreparedProblem(
            problems[p],
            options,
            execution.Seed,
            p,
            execution.Cancellation
        ));
    }

    /// <summary>
    /// Samples the problems a batch at a time, as their draws are asked for. They share their
    /// launches, whatever options and seeds they were prepared with.
    /// </summary>
    public static IEnumerable<Draws> Stream(
        IReadOnlyList<PreparedProblem> problems,
        Execution execution
    )
    {
        execution = Route(problems, execution);
        long values = execution.Device.IsWide ? CardBatchValues : BatchValues;
        long largest = problems
            .Select(problem => (long)problem.Options.DrawCount * problem.Dimension)
            .DefaultIfEmpty(1)
            .Max();
        return problems
            .Chunk((int)Math.Max(1, values / largest))
            .SelectMany(batch => RunPrepared(batch, execution));
    }

    /// <summary>
    /// Hands over the draws of <see cref="Stream"/> with the same diagnostics. A large problem comes in
    /// pieces of 32 chains, of which each thread holds one.
    /// </summary>
    public static void Write(
        IReadOnlyList<PreparedProblem> problems,
        IDrawWriter writer,
        Execution execution
    )
    {
        static bool IsLarge(PreparedProblem problem) =>
            (long)problem.Options.DrawCount * problem.Dimension > BatchValues
            && problem.Options.ChainCount > ChainGroup.Size;

        execution = Route(problems, execution);
        for (int next = 0; next < problems.Count; )
        {
            PreparedProblem[] small = [.. problems.Skip(next).TakeWhile(own => !IsLarge(own))];
            foreach (Draws draws in Stream(small, execution))
            {
                writer.Write(draws);
                writer.Complete(draws.Diagnosis!);
            }

            next += small.Length;
            if (next < problems.Count)
                new PiecewiseRun(problems[next++], CardBatchValues, execution, writer).Run();
        }
    }

    private static Execution Route(IReadOnlyList<PreparedProblem> problems, Execution execution) =>
        execution.Route<PolytopeKernel>(
            problems.Sum(problem => problem.Cost),
            problems.Sum(problem => (double)problem.Options.ChainCount)
        );

    private static Draws[] RunPrepared(IReadOnlyList<PreparedProblem> problems, Execution execution)
    {
        // A GPU wants thousands of chains at once. The processor wants few, whose states stay in
        // its cache from batch to batch.
        execution = Route(problems, execution);
        int batchSize = execution.Device.IsWide ? ProblemsOnCard : 4 * execution.Threads;
        List<Draws> all = [];
        ChainGroup[]? finished = null;
        foreach (PreparedProblem[] batch in problems.Chunk(batchSize))
        {
            HeldRun[] runs = Array.ConvertAll(batch, problem => new HeldRun(problem));
            finished = Advance(runs, execution, finished);
            for (
                HeldRun[] open = Unmixed(runs, execution);
                open.Length > 0;
                open = Unmixed(open, execution)
            )
                Advance(open, execution, finished: null);
            foreach (HeldRun run in runs)
                run.Draws.Finish(execution);
            all.AddRange(runs.Select(run => run.Draws));
        }

        return [.. all];
    }

    private static ChainGroup[] Advance(HeldRun[] runs, Execution execution, ChainGroup[]? finished)
    {
        (HeldRun Run, ChainPlan Plan)[] plans =
        [
            .. runs.SelectMany(run => run.Chains.Plans.Select(plan => (run, plan))),
        ];
        ChainGroup[] groups = ChainRunner.Run(
            Array.ConvertAll(plans, entry => entry.Plan),
            execution,
            (p, group, first, count) => plans[p].Run.Draws.Collect(group, first, count),
            finished
        );
        foreach (
            var own in groups.Index().GroupBy(pair => plans[pair.Index].Run, pair => pair.Item)
        )
            own.Key.Chains.Groups = [.. own];
        return groups;
    }

    private static HeldRun[] Unmixed(HeldRun[] runs, Execution execution)
    {
        bool[] goOn = execution.Map(runs.Length, p =>
            runs[p].GoOn(runs.Length == 1 ? execution : execution.Serial)
        );
        return [.. runs.Where((_, p) => goOn[p])];
    }

    private static T[] Each<T>(
        int count,
        Execution execution,
        Func<int, string>? name,
        Func<int, T> prepare
    ) => execution.Map(count, p =>
        {
            try
            {
                return prepare(p);
            }
            catch (InvalidInputException error)
            {
                throw new InvalidInputException(
                    $"{name?.Invoke(p) ?? $"problem {p + 1}"}: {error.Message}",
                    error
                );
            }
        });

    /// <summary>A problem whose draws are all in memory.</summary>
    private sealed class HeldRun(PreparedProblem problem)
    {
        public ProblemRun Chains { get; } = new(problem);

        public Draws Draws { get; } = new(problem);

        public bool GoOn(Execution execution)
        {
            Draws.Diagnosis = new Diagnosis(problem, Draws.Sums(null, execution), Chains.Spacing);
            return Chains.GoOn(Draws.Diagnosis);
        }
    }
}
