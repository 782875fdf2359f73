using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// Where a sample has no reads. A lone dead bin is a failed measurement, and is left out. A run of
/// them is a homozygous deletion, and a chromosome of them is absent. Those are kept at one level
/// each, since differences among their values mean nothing.
/// </summary>
internal sealed class Coverage
{
    /// <summary>
    /// A log ratio below this, an eighth of the usual depth, can be stray reads alone.
    /// </summary>
    private const double Faint = -3;

    /// <summary>Two dead bins side by side are often one exon that is captured badly.</summary>
    private const int ShortestRun = 3;

    /// <summary>
    /// A run must be so long that scattered dead bins make one in fewer samples than this.
    /// </summary>
    private const double ChanceRuns = 0.01;

    /// <summary>Y has regions that X shares, which are covered in everyone.</summary>
    private const double FaintShareOfY = 0.5;

    private const double FaintShare = 0.9;

    private readonly UsableValues _values;
    private readonly Series _present;

    public Coverage(UsableValues values)
    {
        _values = values;
        _present = values.Alive;
        if (values.DeadLimit is not { } limit)
            return;
        if (values.Present.Length > values.Alive.Count)
            _present = new Series(values.Alive.All, values.Alive.Order, values.Present);

        List<Stretch> runs = [];
        foreach (Stretch chromosome in _present.Chromosomes)
        {
            if (IsAbsent(chromosome))
                MarkAbsent(chromosome, limit);
            else
                runs.AddRange(DeadRuns(chromosome));
        }

        int shortest = ShortestBeyondChance(runs);
        foreach (Stretch run in runs.Where(run => run.Length >= shortest))
            Fix(run, limit);
    }

    /// <summary>The level of each row that is kept although it has no coverage.</summary>
    private Dictionary<int, double> Levels { get; } = [];

    /// <summary>The chromosomes without coverage, as indices of their names.</summary>
    public List<int> Absent { get; } = [];

    /// <summary>A row's value as given, or its level if it has no coverage.</summary>
    public double ValueOf(int row) =>
        Levels.TryGetValue(row, out double level) ? level : _present.All[row];

    /// <summary>The points that were measured.</summary>
    public Series Measured()
    {
        Series alive = _values.Alive;
        return Levels.Count == 0 ? alive : alive.Where(i => !Levels.ContainsKey(alive.Points[i]));
    }

    /// <summary>Puts the kept rows back among the measured points, with a typical weight.</summary>
    public Series Restore(Series measured)
    {
        if (Levels.Count == 0)
            return measured;
        List<int> points = [];
        List<double> values = [];
        List<double> weights = [];
        int next = 0;
        foreach (int row in _present.Points)
        {
            if (Levels.TryGetValue(row, out double level))
            {
                points.Add(row);
                values.Add(level);
                weights.Add(1);
            }
            else if (next < measured.Count && measured.Points[next] == row)
            {
                points.Add(row);
                values.Add(measured.Values[next]);
                weights.Add(measured.Weight(next));
                next++;
            }
        }

        return new Series(measured.All, measured.Order, [.. points]).With(
            [.. values],
            [.. weights]
        );
    }

    private bool IsDead(int point) => _values.IsDead(_present.Points[point]);

    private bool IsFaint(int point) => _present.Values[point] < Faint || IsDead(point);

    private int ChromosomeOf(Stretch stretch) =>
        _present.Order.Chromosome[_present.Points[stretch.Start]];

    private bool IsAbsent(Stretch chromosome)
    {
        int faint = 0;
        bool anyDead = false;
        for (int i = chromosome.Start; i < chromosome.End; i++)
        {
            faint += IsFaint(i) ? 1 : 0;
            anyDead |= IsDead(i);
        }

        if (chromosome.Length < ShortestRun)
            return false;
        if (_present.Order.KindOf(ChromosomeOf(chromosome)) == ChromosomeKind.Y)
            return faint >= FaintShareOfY * chromosome.Length;
        return anyDead && faint >= FaintShare * chromosome.Length;
    }

    private void MarkAbsent(Stretch chromosome, double limit)
    {
        Absent.Add(ChromosomeOf(chromosome));
        IEnumerable<int> points = Enumerable.Range(chromosome.Start, chromosome.Length);
        Fix(chromosome, Vectors.Median(points.Select(i => IsDead(i) ? limit : _present.Values[i])));
    }

    /// <summary>
    /// A run of faint bins counts whole if at least half are dead. Otherwise only its unbroken runs
    /// of dead bins do.
    /// </summary>
    private IEnumerable<Stretch> DeadRuns(Stretch chromosome)
    {
        foreach (Stretch faint in chromosome.Runs(IsFaint))
        {
            List<Stretch> dead = faint.Runs(IsDead);
            int count = dead.Sum(run => run.Length);
            bool whole = count >= ShortestRun && 2 * count >= faint.Length;
            foreach (Stretch run in whole ? [faint] : dead)
                yield return run;
        }
    }

    private int ShortestBeyondChance(List<Stretch> runs)
    {
        int scattered = runs.Where(run => run.Length < ShortestRun).Sum(run => run.Length);
        double share = (double)scattered / _present.Count;
        int length = ShortestRun;
        while (length <= _present.Count && _present.Count * Math.Pow(share, length) > ChanceRuns)
            length++;
        return length;
    }

    private void Fix(Stretch stretch, double level)
    {
        for (int i = stretch.Start; i < stretch.End; i++)
            Levels[_present.Points[i]] = level;
    }
}
