using System.Text.Json;
using GpuSelective.Stats.Changepoints;
using static GpuSelective.Host.Reports.JsonLists;

namespace GpuSelective.Host.Changepoints;

/// <summary>A cohort's counts of gains and losses, as frequencies.js reads them.</summary>
internal static class FrequencyBars
{
    /// <summary>Writes the field "frequencies".</summary>
    /// <param name="json">Within an object.</param>
    /// <param name="counts">The stretches to draw.</param>
    /// <param name="place">A chromosome's number in the figure.</param>
    public static void Write(
        Utf8JsonWriter json,
        IEnumerable<CallCount> counts,
        Func<string, int> place
    ) =>
        WriteLists(json, "frequencies", counts, count =>
            WriteNumbers(
                json,
                place(count.Chromosome),
                count.Start,
                count.End,
                count.Gains,
                count.Losses,
                count.Samples
            )
        );
}
