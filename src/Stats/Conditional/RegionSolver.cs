using GpuSelective.Stats.Inference;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Conditional;

/// <summary>
/// A region's results as shifts from its observed mean. The error is that of the worse limit.
/// </summary>
internal readonly record struct RegionAnswer(
    double LogP,
    double Lower,
    double Estimate,
    double Upper,
    double Error,
    bool Precise
);

/// <summary>
/// Turns a batch of selection events into p-values and limits. The batch shares its launches.
/// </summary>
/// <param name="rule">The kind of interval.</param>
/// <param name="estimator">What computes the chance of selection.</param>
/// <param name="selectedShare">Regions for each site.</param>
/// <param name="execution">Where kernels run.</param>
internal sealed class RegionSolver(
    IntervalRule rule,
    IWeightEstimator estimator,
    double selectedShare,
    Execution execution
)
{
    /// <summary>
    /// The target for a limit's numerical standard error, as a share of the interval's width.
    /// </summary>
    private const double LimitTarget = 0.004;

    /// <summary>
    /// The target for that of log p is this, plus <see cref="LogPShare"/> of its size.
    /// </summary>
    private const double LogPFloor = 0.025;

    private const double LogPShare = 0.004;

    /// <summary>
    /// Only the regions that miss a target are run again, with more knots and points.
    /// </summary>
    public RegionAnswer[] Solve(RegionTest[] tests)
    {
        var answers = new RegionAnswer[tests.Length];
        List<int> open = [.. Enumerable.Range(0, tests.Length)];
        while (open.Count > 0)
        {
            List<Question[]> questions = open.ConvertAll(r => Ask(tests[r]));
            Answer(questions);

            List<int> again = [];
            for (int i = 0; i < open.Count; i++)
            {
                int r = open[i];
                answers[r] = Summarise(questions[i]);
                if (!answers[r].Precise && tests[r].RaiseEffort())
                    again.Add(r);
            }

            open = again;
        }

        return answers;
    }

    /// <summary>
    /// Conditional limits with another area in each tail, for regions already solved.
    /// </summary>
    public (double Lower, double Upper)[] Limits(RegionTest[] tests, double tail)
    {
        Question Limit(RegionTest test, int side) =>
            Question.Limit(test, tail, side, double.PositiveInfinity, wantsError: false);

        List<Question[]> questions =
        [
            .. tests.Select(test => new[] { Limit(test, -1), Limit(test, 1) }),
        ];
        Answer(questions);
        return [.. questions.Select(pair => (pair[0].Value, pair[1].Value))];
    }

    /// <summary>The null odds, the lower limit, the estimate and the upper limit.</summary>
    private Question[] Ask(RegionTest test)
    {
        double bound = rule.Bound(selectedShare, test.Law.Df);
        return
        [
            Question.NullOdds(test),
            Question.Limit(test, rule.Tail, side: -1, bound, wantsError: true),
            Question.Limit(test, 0.5, side: -1, bound, wantsError: false),
            Question.Limit(test, rule.Tail, side: 1, bound, wantsError: true),
        ];
    }

    private RegionAnswer Summarise(Question[] questions)
    {
        if (questions is not [Question odds, Question low, Question middle, Question high])
            throw new ArgumentException("A region has four questions.", nameof(questions));

        double estimate = middle.Value;
        double lower = Math.Min(low.Value, estimate);
        double upper = Math.Max(high.Value, estimate);

        // At the threshold both hybrid limits run to the same end of the simultaneous interval.
        // Reaching back to no effect only adds coverage, and keeps the sign from looking reversed.
        if (rule.Hybrid)
            upper = Math.Max(upper, odds.Test.Law.ZeroShift);

        double logP = LogScale.FromOdds(odds.Value);
        double error = Math.Max(low.Error, high.Error);
        bool limitsPrecise = error <= LimitTarget * (upper - lower);
        bool pPrecise = odds.Error * (1 - Math.Exp(logP)) <= LogPFloor - (LogPShare * logP);
        bool ordered =
            low.Value - estimate < Question.Tolerance && estimate - high.Value < Question.Tolerance;
        return new RegionAnswer(
            logP,
            lower,
            estimate,
            upper,
            error,
            limitsPrecise && pPrecise && ordered
        );
    }

    /// <summary>
    /// In rounds: each region's searches go on until one needs a weight that has not been estimated,
    /// and those estimates share a launch. A weight that does not move needs one round.
    /// </summary>
    /// <param name="questions">Each region's questions.</param>
    private void Answer(List<Question[]> questions)
    {
        var pivot = new SelectivePivot();
        var table = new WeightTable();
        List<Question[]> open = [.. questions];
        List<Question> waiting = [];
        while (open.Count > 0)
        {
            waiting.Clear();
            foreach (Question[] ofRegion in open)
            {
                if (Advance(ofRegion, pivot, table) is { } stuck)
                    waiting.Add(stuck);
            }

            WeightEstimate[] weights = estimator.Estimate(
                waiting.ConvertAll(question => question.Test.Request(question.Shift)),
                execution
            );
            for (int i = 0; i < waiting.Count; i++)
                waiting[i].Test.Receive(waiting[i].Shift, weights[i]);
            open.RemoveAll(ofRegion => Array.TrueForAll(ofRegion, question => question.Done));
        }
    }

    /// <returns>The question that needs a weight, or null when all are answered.</returns>
    private static Question? Advance(Question[] questions, SelectivePivot pivot, WeightTable table)
    {
        RegionTest test = questions[0].Test;
        bool loaded = false;
        foreach (Question question in questions)
        {
            while (!question.Done)
            {
                if (test.Awaits(question.Shift))
                    return question;
                if (!loaded)
                    test.Load(pivot, table, question.Shift);
                loaded = !test.WeightMoves;
                question.Step(pivot);
            }
        }

        return null;
    }
}
