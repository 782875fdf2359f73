using System.Text.Json;
using GpuSelective.Host.Inputs.CopyNumber;
using GpuSelective.Host.Inputs.Genes;
using GpuSelective.Host.Reports;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Changepoints;
using static GpuSelective.Host.Reports.JsonLists;

namespace GpuSelective.Host.Changepoints;

/// <summary>The data from which profiles.js draws the first samples of a cohort, and its frequencies.</summary>
internal sealed class ProfileData(ChangepointJob job)
{
    // These keep the report to a few megabytes, whatever the cohort. A longer profile is thinned.
    private const int MostPoints = 150_000;
    private const int MostValues = 2_000_000;
    private const int MostSamples = 200;
    private const int MostBars = 40_000;

    /// <summary>Waves that widen standard errors by less are not worth a sentence.</summary>
    private const double NotableWaviness = 1.1;

    private const int MostNamedChromosomes = 12;

    /// <summary>A position takes about as much room as this many values.</summary>
    private const int ValuesPerPosition = 4;

    private readonly List<Drawn> _profiles = [];

    /// <summary>Each set of bins, with the positions that are drawn on each of its chromosomes.</summary>
    private readonly List<Dictionary<string, long[]>> _layouts = [];

    /// <summary>By key, the range of each chromosome over all the samples, drawn or not.</summary>
    private readonly Dictionary<string, (string Name, long First, long Last)> _ranges = [];

    /// <summary>The samples whose points are not drawn.</summary>
    private readonly List<string> _others = [];

    private BinLayout? _last;
    private long _values;

    public int Count => _profiles.Count;

    /// <summary>Those of the gene file, or of the first sample's bins.</summary>
    public GeneIndex? Genes { get; private set; }

    public IEnumerable<string> ChromosomeNames => _ranges.Values.Select(range => range.Name);

    public void Add(SampleResult sample)
    {
        BinLayout bins = sample.Bins;
        bool isNew = bins != _last;
        _last = bins;
        Genes ??= job.Genes?.For(bins);
        if (isNew)
            Array.ForEach(bins.Extents, Widen);
        _values +=
            Math.Min(bins.Rows, MostPoints) * (isNew && Count > 0 ? 1 + ValuesPerPosition : 1);
        if (Count == MostSamples || _values > MostValues)
        {
            _others.Add(sample.Name);
            return;
        }

        int stride = 1 + ((bins.Rows - 1) / MostPoints);
        IEnumerable<int> Thinned(Extent extent) => extent.Rows.Where((_, i) => i % stride == 0);
        if (isNew)
            _layouts.Add(
                bins.Extents.ToDictionary(
                    extent => Chromosomes.Key(extent.Name),
                    extent => Thinned(extent).Select(bins.Start).ToArray()
                )
            );

        ChangepointResults results = sample.Results;
        var values = new double[bins.Rows];
        Array.Fill(values, double.NaN);
        foreach (int row in results.Used)
            values[row] = sample.Profile.Values[row];
        _profiles.Add(
            new Drawn(
                sample.Name,
                Caption(sample) + (stride > 1 ? $" One point in {stride} is drawn." : ""),
                _layouts.Count - 1,
                [.. bins.Extents.SelectMany(Thinned).Select(row => values[row])],
                results.Used.Count > 0 ? Scale(sample) : (0, 1),
                results.Baseline,
                [.. results.Segments.Select(segment => SegmentRow.Of(sample, segment))]
            )
        );
    }

    public void Write(Utf8JsonWriter json, IReadOnlyList<CallCount> frequencies)
    {
        Dictionary<string, int> ranks = Chromosomes.Rank(_ranges.Keys).Ranks;
        string[] keys = [.. _ranges.Keys.OrderBy(key => ranks[key])];
        Dictionary<string, int> places = keys.Index()
            .ToDictionary(own => own.Item, own => own.Index);
        int Place(string? name) => job.HasChromosomes ? places[Chromosomes.Key(name!)] : 0;

        json.WriteStartObject();
        bool ratios = job.HasChromosomes || job.Samples[0].Table.HoldsLogRatios;
        json.WriteString("quantity", ratios ? "Log ratio" : "Value");
        WriteLists(json, "chromosomes", keys, key =>
        {
            json.WriteStringValue(_ranges[key].Name);
            WriteNumbers(json, _ranges[key].First, _ranges[key].Last);
        });
        WriteLists(json, "layouts", _layouts, layout =>
        {
            foreach (string key in keys)
                WriteSteps(json, layout.GetValueOrDefault(key, []));
        });

        // Where only a few samples' bins reach, one call would be a spike.
        int most = frequencies.Select(count => count.Samples).DefaultIfEmpty().Max();

        // Past the limit, the stretches that the fewest samples change are left out.
        IEnumerable<CallCount> bars = frequencies
            .Where(count => 2 * count.Samples >= most)
            .OrderByDescending(count => count.Gains + count.Losses)
            .Take(MostBars);
        FrequencyBars.Write(json, bars, Place);
        json.WriteStartArray("others");
        _others.ForEach(json.WriteStringValue);
        json.WriteEndArray();
        json.WriteStartArray("samples");
        _profiles.ForEach(profile => Write(json, profile, Place));
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteSteps(Utf8JsonWriter json, long[] positions)
    {
        json.WriteStartArray();
        for (int i = 0; i < positions.Length; i++)
            json.WriteNumberValue(positions[i] - (i == 0 ? 0 : positions[i - 1]));
        json.WriteEndArray();
    }

    /// <summary>
    /// The middle 98% of the values, and as much again on each side if any lie there. A few deep
    /// deletions must not flatten everything else.
    /// </summary>
    private static (double Low, double High) Scale(SampleResult sample)
    {
        // A few thousand values fix the percentiles well enough.
        const int Enough = 2000;
        double[] all = sample.Profile.Values as double[] ?? [.. sample.Profile.Values];
        double[] values = Array.ConvertAll([.. sample.Results.Used], row => all[row]);
        int stride = 1 + (values.Length / Enough);
        var sorted = new double[1 + ((values.Length - 1) / stride)];
        for (int i = 0; i < sorted.Length; i++)
            sorted[i] = values[i * stride];
        Array.Sort(sorted);
        int tail = sorted.Length / 100;
        double low = sorted[tail];
        double high = sorted[^(tail + 1)];
        double room = high - low;
        return Chart.Span([
            Math.Max(values.Min(), low - room),
            Math.Min(values.Max(), high + room),
        ]);
    }

    private static void Write(Utf8JsonWriter json, Drawn profile, Func<string?, int> place)
    {
        double width = profile.Range.High - profile.Range.Low;
        json.WriteStartObject();
        json.WriteString("name", profile.Name);
        json.WriteString("caption", profile.Caption);
        json.WriteNumber("layout", profile.Layout);
        if (profile.Baseline is { } baseline)
            json.WriteNumber("baseline", baseline);
        else
            json.WriteNull("baseline");
        json.WritePropertyName("values");
        Quantised.Write(json, profile.Values, profile.Range);

        // A byte cannot hold these, and a zoom rescales to them.
        var beyond = profile
            .Values.Index()
            .Where(point => point.Item < profile.Range.Low || point.Item > profile.Range.High);
        WriteLists(json, "beyond", beyond, point =>
            WriteNumbers(json, point.Index, Quantised.Rounded(point.Item, width))
        );
        WriteLists(json, "segments", profile.Segments, row =>
        {
            Segment segment = row.Segment;
            WriteNumbers(json, place(row.Chromosome), row.Start, row.End);
            json.WriteNumberValue(Quantised.Rounded(segment.Mean, width));
            json.WriteStringValue(Words.Underscored(segment.Call ?? SegmentCall.Neutral));
        });
        json.WriteEndObject();
    }

    private static string Caption(SampleResult sample)
    {
        ChangepointResults results = sample.Results;
        List<string> sentences = [];
        Describe("Gained", SegmentCall.Gain);
        Describe("Lost", SegmentCall.Loss);
        Describe("No coverage", SegmentCall.NoCoverage);
        int significant = results.Changepoints.Count(jump => jump.Significant);
        string found = Words.Counted(results.Changepoints.Count, "changepoint");
        if (results.Changepoints.Count == 0)
            sentences.Add("No changepoints.");
        else
            sentences.Add($"{significant:N0} of {found} kept.");
        if (results.Sigma is { } sigma)
            sentences.Add($"Noise level {sigma:G3}.");
        if (results.Waviness > NotableWaviness)
            sentences.Add($"Waves widen long segments' errors {results.Waviness:0.0} times.");
        return string.Join(' ', sentences);

        void Describe(string heading, SegmentCall call)
        {
            Segment[] called = [.. results.Segments.Where(segment => segment.Call == call)];
            if (called.Length == 0)
                return;
            string[] names =
            [
                .. called
                    .Select(segment => sample.Bins.Chromosome(segment.First))
                    .OfType<string>()
                    .Distinct(),
            ];
            string where = names.Length is > 0 and <= MostNamedChromosomes
                ? $" on {string.Join(", ", names)}"
                : "";
            sentences.Add($"{heading}: {Words.Counted(called.Length, "segment")}{where}.");
        }
    }

    private void Widen(Extent extent)
    {
        string key = Chromosomes.Key(extent.Name);
        (string name, long first, long last) = _ranges.GetValueOrDefault(
            key,
            (extent.Name, extent.First, extent.Last)
        );
        _ranges[key] = (name, Math.Min(first, extent.First), Math.Max(last, extent.Last));
    }

    private sealed record Drawn(
        string Name,
        string Caption,
        int Layout,
        double[] Values,
        (double Low, double High) Range,
        double? Baseline,
        SegmentRow[] Segments
    );
}
