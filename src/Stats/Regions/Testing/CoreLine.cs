using GpuSelective.Stats.Conditional;

namespace GpuSelective.Stats.Regions;

/// <summary>
/// The sites about a core, mirrored so that it is positive, as its mean is shifted. The run around it
/// ends where a smoothed effect has only just passed the threshold, so conditioning on the run would
/// leave the mean no room. The line is followed through every run that has this core instead, as in
/// Jewell, Fearnhead and Witten, "Testing for a change in mean after changepoint detection".
/// </summary>
internal sealed class CoreLine
{
    private readonly Run _run;
    private readonly Core _core;
    private readonly SiteMap _map;

    // The sites whose smoothed effects decide whether a run ends within reach of the core.
    private readonly int _from;
    private readonly int _to;

    private readonly double[] _rawRates;
    private readonly double[] _rates;
    private double _coreSum;
    private double _coreRate;

    public CoreLine(Run run, SiteMap map)
    {
        _run = run;
        _core = run.Core!.Value;
        _map = map;
        _from = _core.First;
        _to = _core.Last;
        while (_from >= _core.First - map.HalfWidth && map.Joined[_from])
            _from--;
        while (_to <= _core.Last + map.HalfWidth && map.Joined[_to + 1])
            _to++;
        First = map.Window(_from).First;
        Last = map.Window(_to).Last;
        _rawRates = new double[Last - First + 1];
        _rates = new double[_to - _from + 1];
    }

    /// <summary>The first site whose raw effect matters.</summary>
    public int First { get; }

    public int Last { get; }

    /// <summary>How far a raw effect moves when the core's mean moves by a standard error.</summary>
    public ref double this[int site] => ref _rawRates[site - First];

    /// <summary>The interval about no shift in which this core is reported. Called once.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Room Reach(double standardError)
    {
        for (int site = _from; site <= _to; site++)
        {
            SiteWindow window = _map.Window(site);
            for (int term = window.First; term <= window.Last; term++)
                _rates[site - _from] += window.Weight(term) * this[term];
        }

        Room room = Room.Of(Slack(_core.Mean(_map)), standardError);
        for (int site = _core.First; site <= _core.Last; site++)
        {
            room = room.And(Room.Of(Slack(_map.Effects[site]), Rate(site)));
            _coreSum += _run.Direction * _map.Effects[site];
            _coreRate += Rate(site);
        }

        return new Room(-Walk(-1, -room.Lower), Walk(1, room.Upper));
    }

    /// <summary>From one change of the run to the next, until the core changes too.</summary>
    /// <param name="way">1 to raise the mean, and -1 to lower it.</param>
    /// <param name="limit">How far the core's own sites allow.</param>
    [MethodImpl(AggressiveOptimization)]
    private double Walk(int way, double limit)
    {
        double distance = 0;
        while (distance < limit)
        {
            double next = Math.Min(
                limit,
                Math.Min(
                    NextCrossing(_from, _core.First - 1, way, distance),
                    NextCrossing(_core.Last + 1, _to, way, distance)
                )
            );
            double within = double.IsFinite(next) ? (distance + next) / 2 : distance + 1;
            Room room = Trimming(RunAt(way * within));
            if (way * distance < room.Lower || way * distance > room.Upper)
                return distance;

            double end = way > 0 ? room.Upper : -room.Lower;
            if (end < next)
                return end;
            distance = next;
        }

        return limit;
    }

    [MethodImpl(AggressiveInlining)]
    private double NextCrossing(int from, int to, int way, double distance)
    {
        double next = double.PositiveInfinity;
        for (int site = from; site <= to; site++)
        {
            double crossing = -way * Slack(_map.Effects[site]) / Rate(site);
            if (crossing > distance && crossing < next)
                next = crossing;
        }

        return next;
    }

    [MethodImpl(AggressiveInlining)]
    private Run RunAt(double shift)
    {
        bool Passes(int site) => Slack(_map.Effects[site]) + (shift * Rate(site)) >= 0;
        int first = _core.First;
        int last = _core.Last;
        while (first > _from && Passes(first - 1))
            first--;
        while (last < _to && Passes(last + 1))
            last++;
        return _run with { First = first, Last = last };
    }

    /// <summary>Where each of the core's ends fits this run at least as well as any other would.</summary>
    [MethodImpl(AggressiveOptimization)]
    private Room Trimming(Run run)
    {
        int most = Core.MostTrimmed(run, _map);
        int before = _core.First - run.First;
        int after = run.Last - _core.Last;
        if (before > most || after > most)
            return Room.None;

        double sum = _coreSum;
        double sumRate = _coreRate;
        for (int i = 0; i < before + after; i++)
        {
            int site = i < before ? run.First + i : run.Last - (i - before);
            sum += _run.Direction * _map.Effects[site];
            sumRate += Rate(site);
        }

        double half = sum / run.Sites / 2;
        double halfRate = sumRate / run.Sites / 2;

        // Sites outside the core must add up to less than half the height, and those inside to more.
        Room Rivals(int from, int step, int count, int side)
        {
            Room room = Room.All;
            double gain = 0;
            double rate = 0;
            for (int i = 0; i < count; i++)
            {
                int site = from + (i * step);
                double weight = side * _map.Weight(site);
                gain += weight * ((_run.Direction * _map.RawEffects[site]) - half);
                rate += weight * (this[site] - halfRate);
                room = room.And(Room.Of(gain, rate));
            }

            return room;
        }

        return Rivals(_core.First - 1, step: -1, before, side: -1)
            .And(Rivals(_core.First, step: 1, most - before, side: 1))
            .And(Rivals(_core.Last + 1, step: 1, after, side: -1))
            .And(Rivals(_core.Last, step: -1, most - after, side: 1));
    }

    private double Rate(int site) => _rates[site - _from];

    /// <summary>By how much an effect passes the threshold.</summary>
    [MethodImpl(AggressiveInlining)]
    private double Slack(double effect)
    {
        double slack = (_run.Direction * effect) - _run.Threshold;
        return Math.Abs(slack) > RunDetector.Tolerance ? slack : 0;
    }
}
