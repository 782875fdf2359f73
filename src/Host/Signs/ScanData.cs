using System.Text.Json;
using GpuSelective.Host.Inputs.Effects;
using GpuSelective.Stats.Signs;
using static GpuSelective.Host.Reports.JsonLists;

namespace GpuSelective.Host.Signs;

/// <summary>What loci.js draws: the genome's p-values, and the region around each locus.</summary>
internal sealed class ScanData
{
    /// <summary>Items below this |z| are thinned: they fill their part of the plot many times over.</summary>
    private const double AlwaysDrawn = 2.5;
    private const int MostWeakDrawn = 100_000;

    /// <summary>The Manhattan plot ends at this -log10 p, so that one huge peak flattens no others.</summary>
    private const double Highest = 40;

    // Of the points in one cell of a figure, which is about a dot's size, one is drawn.
    private const int Columns = 400;
    private const int Rows = 100;

    /// <summary>At up to 20 kB each.</summary>
    private const int MostRegions = 300;

    private readonly IEffects _effects;
    private readonly SignResults _variants;
    private readonly LocusTable _table;
    private readonly Dictionary<string, int> _ranks;
    private readonly List<Point>[] _points;

    public ScanData(IEffects effects, SignResults variants, LocusTable table)
    {
        _effects = effects;
        _variants = variants;
        _table = table;
        Dictionary<string, List<Point>> bySpelling = Collect();
        (_ranks, Names) = Chromosomes.Rank(bySpelling.Keys);
        _points = Array.ConvertAll(Names, _ => new List<Point>());
        foreach ((string spelling, List<Point> own) in bySpelling)
            _points[_ranks[spelling]].AddRange(own);
    }

    /// <summary>The chromosomes, in order.</summary>
    public string[] Names { get; }

    public void Write(Utf8JsonWriter json)
    {
        (long First, long Last)[] ranges = Array.ConvertAll(_points, own =>
            (own.Min(point => point.Position), own.Max(point => point.Position))
        );
        double cut = -Math.Log10(_table.Results.Alpha);
        double tallest = _points
            .SelectMany(own => own)
            .Select(p => p.Height)
            .DefaultIfEmpty()
            .Max();
        double top = Math.Max(cut, Math.Min(tallest, Highest));
        double length = ranges.Sum(range => range.Last - range.First + 1.0);
        json.WriteStartObject();
        json.WriteNumber("cut", cut);
        json.WriteNumber("top", top);
        json.WriteBoolean("capped", tallest > top);
        json.WriteStartArray("chromosomes");
        foreach ((int c, string name) in Names.Index())
        {
            json.WriteStartObject();
            json.WriteString("name", name);
            json.WriteNumber("first", ranges[c].First);
            json.WriteNumber("last", ranges[c].Last);
            WritePoints(json, _points[c], length, top, point => LocusOf(point) is not null);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteStartArray("loci");
        for (int l = 0; l < Math.Min(_table.Loci.Count, MostRegions); l++)
            WriteRegion(json, l);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    /// <summary>As [position, -log10 p, whether it is marked].</summary>
    private static void WritePoints(
        Utf8JsonWriter json,
        IEnumerable<Point> points,
        double width,
        double top,
        Func<Point, bool> marked
    )
    {
        long Cell(Point point) =>
            (2 * (Rows + 1) * (long)(Columns * (point.Position / width)))
            + (2 * (long)(Rows * Math.Min(point.Height / top, 1)))
            + (marked(point) ? 1 : 0);
        WriteLists(json, "points", points.DistinctBy(Cell), point =>
            WriteNumbers(json, point.Position, Math.Round(point.Height, 2), marked(point) ? 1 : 0)
        );
    }

    private int? LocusOf(Point point) => _table.Results.LocusOf(point.Item);

    private void WriteRegion(Utf8JsonWriter json, int l)
    {
        AssociatedLocus locus = _table.Loci[l];
        int chromosome = _ranks[locus.Chromosome];
        long margin = (_table.Options.Window + 1) / 2;
        long first = Math.Max(0, locus.Start - margin);
        long last = locus.End + margin;
        double height = Height(locus.Lead);
        json.WriteStartObject();
        json.WriteString("lead", _effects.Id(locus.Lead));
        json.WriteString("gene", _table.NearestGenes[l].FirstOrDefault());
        json.WriteNumber("chromosome", chromosome);
        json.WriteNumber("position", locus.Position);
        json.WriteNumber("height", Math.Round(height, 2));
        json.WriteNumber("start", locus.Start);
        json.WriteNumber("end", locus.End);
        json.WriteNumber("first", first);
        json.WriteNumber("last", last);
        List<Point> near = _points[chromosome]
            .FindAll(p => p.Position >= first && p.Position <= last);
        WritePoints(json, near, last - first, near.Max(p => p.Height), p => LocusOf(p) == l);
        json.WriteEndObject();
    }

    private double Height(int item) => PValueCharts.Height(_variants.Score(item));

    [MethodImpl(AggressiveOptimization)]
    private Dictionary<string, List<Point>> Collect()
    {
        Dictionary<string, List<Point>> points = [];
        double strong = Math.Min(AlwaysDrawn, Scores.OfP(_table.Results.Alpha));
        int step = 1 + (_variants.Count / MostWeakDrawn);
        int due = 0;
        for (int item = 0; item < _variants.Count; item++)
        {
            double size = Math.Abs(_variants.Score(item));
            if (!(size >= strong || (item >= due && size >= 0)))
                continue;
            if (item >= due)
                due = item + step;
            if (_effects.Locus(item) is not var (chromosome, position))
                continue;
            if (!points.TryGetValue(chromosome, out List<Point>? own))
                points[chromosome] = own = [];
            own.Add(new Point(position, item, (float)Height(item)));
        }

        return points;
    }

    private readonly record struct Point(long Position, int Item, float Height);
}
