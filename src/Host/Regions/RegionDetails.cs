using System.Buffers;
using System.Text.Json;
using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Reports;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Regions;

/// <summary>The data from which regions.js draws a region: its samples and its sites' effects.</summary>
internal sealed class RegionDetails(RegionResults results, Comparison comparison)
{
    /// <summary>Sites shown on each side of the region.</summary>
    private const int Context = 4;

    /// <summary>A longer region is thinned to about this many sites.</summary>
    private const int MostSites = 100;

    /// <summary>Enough to keep the threads busy, and few to waste when the budget ends.</summary>
    private const int RegionsAtOnce = 512;

    // With many regions fewer samples are drawn. The means are always of all.
    private const int MostSamplesInGroup = 60;
    private const int LeastSamplesInGroup = 6;

    // About what a region takes apart from its sites, a site apart from its samples, and a value.
    private const double RegionBytes = 45;
    private const double SiteBytes = 9;
    private const double ValueBytes = 1.45;

    private readonly FittedSites _sites = results.Sites;
    private readonly SampleGroup[] _groups = comparison.Effect.Groups;

    /// <summary>Writes the fields "groups" and "regions", the latter for as many as the budget allows.</summary>
    public void Write(
        Utf8JsonWriter json,
        IReadOnlyList<Region> regions,
        long budget,
        Execution execution
    )
    {
        double sites = regions.Sum(region => Math.Min(region.Sites, MostSites) + (2.0 * Context));
        double affordable =
            (budget - (RegionBytes * regions.Count) - (SiteBytes * sites))
            / (ValueBytes * sites * _groups.Length);
        int shown = (int)Math.Clamp(affordable, LeastSamplesInGroup, MostSamplesInGroup);
        json.WriteStartArray("groups");
        foreach (SampleGroup group in _groups)
        {
            json.WriteStartObject();
            json.WriteString(
                "name",
                group.Samples.Length > shown
                    ? $"{group.Name} ({shown} of {group.Samples.Length:N0} drawn)"
                    : group.Name
            );
            json.WriteStartArray("samples");
            foreach (int sample in group.Samples.Take(shown))
                json.WriteStringValue(comparison.Samples[sample].Name);
            json.WriteEndArray();
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteStartArray("regions");
        bool IsFull() => json.BytesCommitted + json.BytesPending >= budget;
        foreach (Region[] batch in regions.Chunk(RegionsAtOnce).TakeWhile(_ => !IsFull()))
        {
            foreach (
                ReadOnlyMemory<byte> plot in execution
                    .Map(batch.Length, r => Plot(batch[r], shown))
                    .TakeWhile(_ => !IsFull())
            )
                json.WriteRawValue(plot.Span, skipInputValidation: true);
            json.Flush();
        }

        json.WriteEndArray();
    }

    [MethodImpl(AggressiveOptimization)]
    private ReadOnlyMemory<byte> Plot(Region region, int shown)
    {
        if (region.Sites == 0)
            return "[]"u8.ToArray();

        var text = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(text);
        int stride = 1 + (region.Sites / MostSites);
        List<int> sites = Sites(region, stride);
        json.WriteStartArray();
        json.WriteStartArray();
        for (int i = 0; i < sites.Count; i++)
            json.WriteNumberValue(
                _sites[sites[i]].Position - (i == 0 ? 0 : _sites[sites[i - 1]].Position)
            );
        json.WriteEndArray();

        double[] values = Values(sites, shown);
        Quantised.Write(json, values, Chart.Span(values));

        var effects = new double[sites.Count];
        for (int i = 0; i < effects.Length; i++)
            effects[i] = _sites.RegionEffect(sites[i]);
        var headline = Headline.Of(region, results.Options);
        var range = Chart.Span([.. effects, 0, headline.Lower ?? 0, headline.Upper ?? 0]);
        Quantised.Write(json, effects, range);
        json.WriteNumberValue(
            Quantised.Rounded(region.Direction * region.Threshold, range.High - range.Low)
        );
        json.WriteNumberValue(stride);
        for (int i = 1; i < sites.Count; i++)
        {
            if (HasGap(sites[i - 1], sites[i]))
                json.WriteNumberValue(i);
        }

        json.WriteEndArray();
        json.Flush();
        return text.WrittenMemory;
    }

    private List<int> Sites(Region region, int stride)
    {
        int start = _sites.Within(region.Locus).First();
        List<int> sites = [];
        for (
            int site = start - (Context * stride);
            site < start + region.Sites + (Context * stride);
            site += stride
        )
        {
            if (
                site >= 0
                && site < _sites.Count
                && _sites[site].Chromosome == _sites[start].Chromosome
            )
                sites.Add(site);
        }

        return sites;
    }

    /// <summary>For each group its mean, weighted as the effects are, and then its first samples.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double[] Values(List<int> sites, int shown)
    {
        var tracks = new double[
            _groups.Sum(group => 1 + Math.Min(shown, group.Samples.Length)) * sites.Count
        ];
        var values = new double[comparison.Samples.Length];
        var weights = new double[values.Length];
        for (int i = 0; i < sites.Count; i++)
        {
            _sites.Read(sites[i], values, weights);
            int track = 0;
            foreach (SampleGroup group in _groups)
            {
                tracks[(track++ * sites.Count) + i] = Mean(group, values, weights);
                foreach (
                    int sample in group.Samples.AsSpan(0, Math.Min(shown, group.Samples.Length))
                )
                    tracks[(track++ * sites.Count) + i] = values[sample];
            }
        }

        return tracks;
    }

    /// <summary>Between neighbours, and not between the sites that are drawn, which may be far apart.</summary>
    private bool HasGap(int from, int to)
    {
        for (int site = from; site < to; site++)
        {
            if (_sites[site + 1].Position - _sites[site].Position > results.Options.MaxGap)
                return true;
        }

        return false;
    }

    /// <summary>NaN if the group has no value.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static double Mean(SampleGroup group, double[] values, double[] weights)
    {
        double sum = 0;
        double total = 0;
        foreach (int sample in group.Samples)
        {
            double weight = weights[sample];
            if (weight == 0)
                continue;
            sum += weight * values[sample];
            total += weight;
        }

        return sum / total;
    }
}
