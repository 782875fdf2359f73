using System.Text.Json;
using GpuSelective.Host.Reports;
using GpuSelective.Stats.Changepoints;
using static GpuSelective.Host.Reports.JsonLists;

namespace GpuSelective.Host.Changepoints;

/// <summary>The data from which recurrent.js draws a cohort, and each peak's carriers.</summary>
internal sealed class CohortData(RecurrentResults results)
{
    // These keep the report to a few megabytes, whatever the cohort.
    private const int MostSamples = 300;
    private const int GenomeColumns = 1000;
    private const int MostDrawnPeaks = 150;
    private const int MostCarriers = 60;
    private const int PeakColumns = 200;
    private const int MostGenes = 12;

    /// <summary>The log ratio at which a colour is fullest.</summary>
    private const double Fullest = 1.5;

    /// <summary>A focal peak is shown with this share of the focal length on each side.</summary>
    private const double Margin = 0.5;

    private readonly SegmentCohort _cohort = results.Cohort;
    private readonly CallCount[] _counts = [.. results.Cohort.Frequencies()];

    public IEnumerable<string> Chromosomes => _counts.Select(count => count.Chromosome);

    public void Write(Utf8JsonWriter json)
    {
        Reach[] chromosomes =
        [
            .. _counts
                .GroupBy(count => count.Chromosome)
                .Select(own => new Reach(own.Key, own.First().Start, own.Last().End)),
        ];
        Dictionary<string, int> places = chromosomes
            .Index()
            .ToDictionary(own => own.Item.Name, own => own.Index);
        json.WriteStartObject();
        json.WriteNumber("total", _cohort.Samples.Count);
        WriteLists(json, "chromosomes", chromosomes, own =>
        {
            json.WriteStringValue(own.Name);
            WriteNumbers(json, own.First, own.Last);
        });
        FrequencyBars.Write(json, _counts, name => places[name]);
        json.WriteStartObject("genome");
        WriteMap(json, Ordered(chromosomes), Columns(chromosomes, GenomeColumns));
        json.WriteEndObject();
        json.WriteStartArray("peaks");
        foreach (Peak peak in results.Peaks!.Take(MostDrawnPeaks))
            WritePeak(json, peak, places[peak.Chromosome], chromosomes[places[peak.Chromosome]]);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    /// <summary>Evenly spaced among them, if there are too many.</summary>
    private static int[] Thinned(int[] samples, int most) =>
        samples.Length <= most
            ? samples
            : [.. Enumerable.Range(0, most).Select(k => samples[(long)k * samples.Length / most])];

    /// <summary>The middles of equal columns over some stretches, laid end to end.</summary>
    private static (string Chromosome, long Position)[] Columns(Reach[] spans, int count)
    {
        double width = (double)spans.Sum(span => span.Length) / count;
        (string, long) Middle(int column)
        {
            double along = (column + 0.5) * width;
            int place = 0;
            while (along >= spans[place].Length)
                along -= spans[place++].Length;
            return (spans[place].Name, spans[place].First + (long)along);
        }

        return [.. Enumerable.Range(0, count).Select(Middle)];
    }

    /// <summary>By group, and then from the most changed genome to the least.</summary>
    private int[] Ordered(Reach[] chromosomes)
    {
        const int Enough = 200;
        var changed = new int[_cohort.Samples.Count];
        foreach ((string chromosome, long position) in Columns(chromosomes, Enough))
        {
            foreach (
                (int s, double change) in _cohort.Changes(chromosome, position, position).Index()
            )
                changed[s] += Math.Abs(change) > results.Options.MinChange ? 1 : 0;
        }

        return Thinned(
            [
                .. Enumerable
                    .Range(0, changed.Length)
                    .OrderBy(GroupOf, StringComparer.Ordinal)
                    .ThenByDescending(s => changed[s]),
            ],
            MostSamples
        );
    }

    private string GroupOf(int sample) => results.Groups?.Labels[sample] ?? "";

    private void WritePeak(Utf8JsonWriter json, Peak peak, int place, Reach chromosome)
    {
        long margin = (long)(Margin * results.Options.FocalLength);
        Reach view =
            peak.Kind == PeakKind.Broad
                ? chromosome
                : new(
                    peak.Chromosome,
                    Math.Max(chromosome.First, peak.Start - margin),
                    Math.Min(chromosome.Last, peak.End + margin)
                );
        json.WriteStartObject();
        json.WriteBoolean("focal", peak.Kind == PeakKind.Focal);
        json.WriteNumber("direction", peak.Direction);
        json.WriteNumber("chromosome", place);
        json.WriteNumber("position", peak.Position);
        json.WriteNumber("start", peak.Start);
        json.WriteNumber("end", peak.End);
        json.WriteNumber("first", view.First);
        json.WriteNumber("last", view.Last);
        json.WriteNumber("carriers", peak.Carriers.Count);
        json.WriteNumber("observed", Quantised.Rounded(peak.Observed, 1));
        json.WriteStartArray("genes");
        foreach (string name in results.GenesIn(peak).Take(MostGenes))
            json.WriteStringValue(name);
        json.WriteEndArray();

        double[] heights = _cohort.Changes(
            peak.Chromosome,
            peak.Position,
            peak.Position,
            peak.Carriers
        );
        int[] highestFirst =
        [
            .. peak
                .Carriers.Zip(heights)
                .OrderByDescending(own => peak.Direction * own.Second)
                .Select(own => own.First),
        ];
        WriteMap(json, [.. highestFirst.Take(MostCarriers)], Columns([view], PeakColumns));
        json.WriteEndObject();
    }

    /// <summary>Some samples' names and groups, and their values a column at a time.</summary>
    private void WriteMap(
        Utf8JsonWriter json,
        int[] samples,
        (string Chromosome, long Position)[] columns
    )
    {
        WriteLists(json, "samples", samples, s =>
        {
            json.WriteStringValue(_cohort.Samples[s]);
            json.WriteStringValue(GroupOf(s));
        });
        double[] values =
        [
            .. columns.SelectMany(own =>
                _cohort.Changes(own.Chromosome, own.Position, own.Position, samples)
            ),
        ];
        json.WritePropertyName("values");
        Quantised.Write(json, values, (-Fullest, Fullest));
    }

    private sealed record Reach(string Name, long First, long Last)
    {
        public long Length => Last - First + 1;
    }
}
