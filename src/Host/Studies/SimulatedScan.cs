using GpuSelective.Host.Runs;
using GpuSelective.Host.Writing;
using GpuSelective.Studies;

namespace GpuSelective.Host.Studies;

/// <summary>Writes a generated GWAS of a sparse trait with one huge locus, and made-up genes.</summary>
internal static class SimulatedScan
{
    public const int UsualRows = 100_000;

    private const int GenesApart = 150_000;
    private const int GeneLength = 60_000;

    public static void Write(int rows, RunContext run)
    {
        var scan = new Gwas(rows, Trait.Sparse with { HasHugeLocus = true }, run.Execution.Seed);
        Column[] keys =
        [
            Column.Text("id", i => $"variant{i + 1}"),
            Column.Text("chrom", i => scan.Place(i).Chromosome),
            Column.Whole("pos", i => scan.Place(i).Position),
        ];
        Column Scaled(string name, double[] scores) =>
            Column.Plain(name, i => Math.Round(scores[i] * Gwas.Error(i), 6));
        run.WriteMain(
            "gwas.tsv",
            [.. keys, Scaled("beta", scan.Scores), Column.Plain("se", Gwas.Error)],
            rows
        );
        if (!run.HasFolder)
            return;
        run.WriteTable(
            "truth.tsv",
            [.. keys, Scaled("effect", scan.Truth), Column.Flag("causal", scan.Causal.Contains)],
            rows
        );
        int apart = (int)(GenesApart / scan.Spacing);
        run.WriteTable(
            "genes.tsv",
            [
                Column.Text("symbol", g => $"GENE{g + 1}"),
                Column.Text("chrom", g => scan.Place(g * apart).Chromosome),
                Column.Whole("start", g => scan.Place(g * apart).Position),
                Column.Whole("end", g => scan.Place(g * apart).Position + GeneLength),
                Column.Sign("strand", g => g % 2 == 0 ? 1 : -1),
            ],
            (rows + apart - 1) / apart
        );
    }
}
