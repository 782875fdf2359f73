using GpuSelective.Stats.Numerics;
using StudentT = MathNet.Numerics.Distributions.StudentT;

namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// Detects on the first, third and later points, and gives the others a two-sample test: Student's,
/// or a z-test when sigma is known.
/// </summary>
internal sealed class SplitTest(TestSettings settings, bool sigmaKnown) : JumpTest(settings)
{
    /// <summary>Below this, Student's tail is about to leave the range of a float64.</summary>
    private const double SmallestTail = 1e-290;

    public override bool IsBiased => false;

    protected override string Name => "split";

    protected override string Given => "on the held-out points";

    public override Series Visible(Series whole) => whole.Where(i => i % 2 == 0);

    /// <summary>
    /// This is also the held-out point between the visible points index - 1 and index.
    /// </summary>
    public override int IndexInWhole(int index) => (2 * index) - 1;

    public override Action<Jump> For(ChangepointFit fit, Series whole, Execution execution) =>
        jump => Test(jump, whole, fit.Sigma);

    private static double SumOfSquares(int[] rows, double[] values)
    {
        double mean = rows.Average(row => values[row]);
        return rows.Sum(row => Math.Pow(values[row] - mean, 2));
    }

    private static double StudentLogTail(double x, int df)
    {
        double tail = StudentT.CDF(0, 1, df, -x);
        if (tail > SmallestTail)
            return Math.Log(tail);

        // So far out, the tail is the density over its rate of decay.
        return StudentT.PDFLn(0, 1, df, x) + Math.Log((df + (x * x)) / (df * x));
    }

    private void Test(Jump jump, Series whole, double sigma)
    {
        Changepoint result = jump.Result;
        Stretch chromosome = whole.Around(Stretch.Point(2 * jump.Index));
        int[] left = HeldOut(whole, chromosome, new(jump.Contrast.Support.Start, jump.Index));
        int[] right = HeldOut(whole, chromosome, new(jump.Index, jump.Contrast.Support.End));
        if (left.Length == 0 || right.Length == 0)
        {
            result.Status = ChangepointStatus.NoData;
            return;
        }

        result.Measure = values =>
            right.Average(row => values[row]) - left.Average(row => values[row]);
        result.Observed = result.Measure(whole.All);

        // Sides too short or too flat to estimate the noise fall back on the sample's sigma.
        int df = left.Length + right.Length - 2;
        double pooled = Math.Sqrt(
            (SumOfSquares(left, whole.All) + SumOfSquares(right, whole.All)) / df
        );
        bool estimated = !sigmaKnown && pooled > 0;
        double deviation = estimated ? pooled : sigma;
        double error = deviation * Math.Sqrt((1.0 / left.Length) + (1.0 / right.Length));
        double statistic = result.Direction * result.Observed.Value / error;

        double LogTail(double x) => estimated ? StudentLogTail(x, df) : Normal.LogTail(x);
        double logP = Settings.TwoSided
            ? Math.Log(2) + LogTail(Math.Abs(statistic))
            : LogTail(statistic);
        double tail = Settings.Intervals.Tail;
        double half = estimated ? StudentT.InvCDF(0, 1, df, 1 - tail) : Normal.UpperQuantile(tail);
        JumpIntervalRule.Record(result, logP, (-half, 0, half), error);
    }

    /// <summary>
    /// The rows held out among some visible points. One at a changepoint could belong to either
    /// side and is left out, unless it ends its chromosome.
    /// </summary>
    private int[] HeldOut(Series whole, Stretch chromosome, Stretch visible)
    {
        List<int> rows = [];
        for (int gap = visible.Start; gap <= visible.End; gap++)
        {
            int point = IndexInWhole(gap);
            bool atEnd = point == chromosome.Start || point == chromosome.End - 1;
            if (chromosome.Holds(Stretch.Point(point)) && (atEnd || visible.Straddles(gap)))
                rows.Add(whole.Points[point]);
        }

        return [.. rows];
    }
}
