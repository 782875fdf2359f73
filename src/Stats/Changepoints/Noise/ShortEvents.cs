using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// Tells short real events from outliers. Both are runs of points far from the running median. A
/// run is real when the sample's own outliers would rarely fall together so, and no point beside it
/// errs the other way.
/// </summary>
internal sealed class ShortEvents
{
    /// <summary>A point this many deviations out is far.</summary>
    private const double Far = 3;

    /// <summary>A run goes on through points that are this many out on the same side.</summary>
    private const double Raised = 1.5;

    /// <summary>
    /// The share of samples in which outliers may make a run that passes for real.
    /// </summary>
    private const double Chance = 0.01;

    /// <summary>A run of this many raised points is a candidate even if none is far.</summary>
    private const int LongRun = 5;

    /// <summary>The points next to a point, or to a run, on each side.</summary>
    private const int Beside = 2;

    /// <summary>
    /// A point at a run's end that is under this share of its height is not part of it.
    /// </summary>
    private const double EdgeShare = 1.0 / 3;

    private readonly Series _series;
    private readonly double[] _scores;
    private readonly double _clustering;

    /// <param name="series">The points.</param>
    /// <param name="scores">Their distances from the running median, in local deviations.</param>
    public ShortEvents(Series series, double[] scores)
    {
        _series = series;
        _scores = scores;
        _clustering = Clustering();
        Find(side: -1);
        Find(side: 1);
    }

    public List<Stretch> Real { get; } = [];

    /// <summary>The far points that are alone in a short run.</summary>
    public List<int> Lone { get; } = [];

    /// <summary>
    /// The chance that a far point is followed by one as far out on a given side. It is measured on
    /// the opposite side, where no real event puts one, and over two places to have more cases.
    /// </summary>
    private double Clustering()
    {
        int far = 0;
        int opposed = 0;
        for (int i = 0; i + Beside < _scores.Length; i++)
        {
            if (Math.Abs(_scores[i]) <= Far)
                continue;
            far++;
            for (int next = i + 1; next <= i + Beside; next++)
                opposed += Math.Sign(_scores[i]) * _scores[next] < -Far ? 1 : 0;
        }

        return opposed / (Beside * Math.Max(far, 1.0));
    }

    private void Find(int side)
    {
        List<Stretch> runs = [];
        List<double> lone = [];
        foreach (Stretch chromosome in _series.Chromosomes)
        {
            foreach (Stretch run in chromosome.Runs(i => side * _scores[i] > Raised))
            {
                int far = 0;
                int last = 0;
                for (int i = run.Start; i < run.End; i++)
                {
                    if (side * _scores[i] <= Far)
                        continue;
                    far++;
                    last = i;
                }

                if (far > 1 || run.Length >= LongRun)
                {
                    runs.Add(run);
                }
                else if (far == 1)
                {
                    Lone.Add(last);
                    lone.Add(Math.Abs(_scores[last]));
                }
            }
        }

        lone.Sort();
        foreach (Stretch run in runs)
        {
            double[] sizes = Array.ConvertAll(_scores[run.Start..run.End], Math.Abs);
            Array.Sort(sizes);
            Stretch core = Trimmed(run, EdgeShare * Vectors.Quantile(sizes, 0.5));
            if (HeightBeyondChance(sizes, lone) is { } height && !IsOpposed(core, height))
                Real.Add(core);
        }
    }

    /// <summary>
    /// The k-th largest size, for the first k at which few samples would have a run of this length
    /// with k points so far out. Both lists are in rising order.
    /// </summary>
    private double? HeightBeyondChance(double[] sizes, List<double> lone)
    {
        double ways = sizes.Length;
        for (int k = 2; k <= sizes.Length; k++)
        {
            ways *= (sizes.Length - k + 1.0) / k;
            int place = lone.BinarySearch(sizes[^k]);

            // Half an outlier stands for those that the sample happens not to have, and the normal
            // tail for the points that are not far enough out to have been counted.
            double outliers = lone.Count - (place < 0 ? ~place : place) + 0.5;
            outliers += _series.Count * Normal.Tail(sizes[^k]);

            // Bad bins come in groups, such as the exons of one gene.
            double following = Math.Max(outliers / _series.Count, _clustering);
            if (ways * outliers * Math.Pow(following, k - 1) <= Chance)
                return sizes[^k];
        }

        return null;
    }

    private Stretch Trimmed(Stretch run, double least)
    {
        int start = run.Start;
        int end = run.End;
        while (Math.Abs(_scores[start]) < least)
            start++;
        while (Math.Abs(_scores[end - 1]) < least)
            end--;
        return new(start, end);
    }

    /// <summary>
    /// Whether a point next to the run lies far out on the other side, by half its height or more.
    /// Bad bins err both ways, and a real event does not.
    /// </summary>
    private bool IsOpposed(Stretch run, double height)
    {
        Stretch chromosome = _series.Around(run);
        int side = Math.Sign(_scores[run.Start]);
        int end = Math.Min(chromosome.End, run.End + Beside);
        for (int i = Math.Max(chromosome.Start, run.Start - Beside); i < end; i++)
        {
            if (side * _scores[i] < -Math.Max(Far, height / 2))
                return true;
        }

        return false;
    }
}
