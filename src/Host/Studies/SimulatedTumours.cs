using GpuSelective.Host.Runs;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Changepoints;
using GpuSelective.Studies;

namespace GpuSelective.Host.Studies;

/// <summary>Writes a generated cohort as a .seg file, with its drivers and made-up genes.</summary>
internal static class SimulatedTumours
{
    /// <param name="names">The tumours, of which the first half are controls.</param>
    /// <param name="segments">About how many each has.</param>
    /// <param name="run">Where to write.</param>
    public static void Write(string[] names, int segments, RunContext run)
    {
        Driver[] drivers = TumourCohort.Drivers;
        run.WriteMain("cohort.seg", file =>
        {
            foreach ((int s, string name) in names.Index())
            {
                run.Execution.Cancellation.ThrowIfCancellationRequested();
                CopySegment[] own = TumourCohort.Tumour(
                    s,
                    s >= names.Length / 2,
                    segments,
                    drivers,
                    run.Execution.Seed
                );
                Column[] columns =
                [
                    Column.Text("ID", _ => name),
                    Column.Text("chrom", i => own[i].Chromosome),
                    Column.Whole("loc.start", i => own[i].Start),
                    Column.Whole("loc.end", i => own[i].End),
                    Column.Number("seg.mean", i => own[i].Mean),
                ];
                TableWriter.Write(file, columns, own.Length, run.Execution, header: s == 0);
            }
        });
        if (!run.HasFolder)
            return;
        run.WriteTable(
            "truth.tsv",
            [
                Column.Text("gene", d => drivers[d].Name),
                Column.Text("kind", d => drivers[d].IsFocal ? "focal" : "broad"),
                Column.Sign("direction", d => Math.Sign(drivers[d].Change)),
                Column.Text("chrom", d => $"chr{drivers[d].Chromosome}"),
                Column.Whole("start", d => drivers[d].Start),
                Column.Whole("end", d => drivers[d].End),
                Column.Number("case", d => drivers[d].Cases),
                Column.Number("control", d => drivers[d].Controls),
            ],
            drivers.Length
        );
        var genes = TumourCohort.Genes().ToArray();
        run.WriteTable(
            "genes.tsv",
            [
                Column.Text("symbol", g => genes[g].Name),
                Column.Text("chrom", g => $"chr{genes[g].Chromosome}"),
                Column.Whole("start", g => genes[g].Start),
                Column.Whole("end", g => genes[g].End),
                Column.Sign("strand", _ => 1),
            ],
            genes.Length
        );
    }
}
