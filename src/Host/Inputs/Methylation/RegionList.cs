using GpuSelective.Host.Runs;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Inputs.Methylation;

/// <summary>Regions to score: a BED file, or a table with chrom, start and end such as findings.tsv.</summary>
/// <param name="Loci">Counted from 1.</param>
/// <param name="Names">Each one's; null if the file has none.</param>
internal sealed record RegionList(Locus[] Loci, string[]? Names)
{
    private static readonly string[] s_chromosome = ["chrom", "chr", "chromosome", "seqnames"];
    private static readonly string[] s_start = ["start", "chromstart"];
    private static readonly string[] s_end = ["end", "chromend"];

    public static RegionList Read(string path, RunContext run)
    {
        using Table table = Table.Open(
            path,
            run,
            new Hints([.. s_chromosome, .. s_start, .. s_end]) { HeaderOptional = true }
        );
        bool header = table.Layout.HasHeader;
        int[] columns = header
            ? [table.Find(s_chromosome), table.Find(s_start), table.Find(s_end)]
            : [0, 1, 2];
        InvalidInputException.Require(
            columns.All(column => column >= 0 && column < table.Columns.Length),
            $"{table.Name}: --regions needs a BED file, or a table with the columns chrom, start and end"
        );
        int name = header ? table.Find("name") : (table.Columns.Length > 3 ? 3 : -1);
        bool isBed =
            !header
            || table.Layout.HeaderIsComment
            || table.PlainColumns[columns[1]] == "chromstart"
            || Path.GetFileName(path)
                .Split('.')
                .Skip(1)
                .Contains("bed", StringComparer.OrdinalIgnoreCase);

        List<Locus> loci = [];
        List<string> names = [];
        table.Read(row =>
        {
            var locus = new Locus(
                row.Text(columns[0]),
                row.Whole(columns[1]) + (isBed ? 1 : 0),
                row.Whole(columns[2])
            );
            if (locus.Chromosome.Length == 0)
                throw row.Error(columns[0], "a region needs a chromosome");
            if (locus.Start < 1)
                throw row.Error(columns[1], $"starts here count from {(isBed ? 0 : 1)}");
            if (locus.End < locus.Start)
                throw row.Error(
                    columns[2],
                    isBed
                        ? "a BED region must end after its start, which counts from 0"
                        : "the region ends before it starts"
                );
            loci.Add(locus);
            names.Add(name < 0 ? "" : row.Text(name));
        });
        InvalidInputException.Require(loci.Count > 0, $"{table.Name}: it lists no regions");
        run.Info(
            $"{Words.Counted(loci.Count, "region")} read from {table.Name}, with starts counted from {(isBed ? "0, as in BED" : "1")}"
        );
        return new RegionList([.. loci], name < 0 ? null : [.. names]);
    }
}
