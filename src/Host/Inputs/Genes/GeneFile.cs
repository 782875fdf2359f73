using GpuSelective.Host.Formats;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Genes;

/// <summary>What --genes takes: GTF, GFF3, BED, UCSC's tables, or a table with a header.</summary>
internal sealed class GeneFile
{
    /// <summary>What tables call a gene's name, best first.</summary>
    private const string NameColumns =
        "symbol|gene_symbol|hgnc_symbol|gene_name|geneName|external_gene_name|name2|gene|name|gene_id|ensembl|id";

    private const string ChromosomeColumns = $"{PlaceNames.Chromosome}|Chromosome/scaffold name";
    private const string StartsFromZero = "txStart|chromStart";
    private const string StartColumns =
        $"{StartsFromZero}|{PlaceNames.Start}|gene_start|Gene start (bp)";
    private const string EndColumns = $"txEnd|{PlaceNames.End}|gene_end|Gene end (bp)";

    private GeneFile(string name, GeneIndex index, string? build)
    {
        Name = name;
        Index = index;
        Build = build;
    }

    public string Name { get; }

    public GeneIndex Index { get; }

    /// <summary>The genome build that its comments or its name state, if any.</summary>
    public string? Build { get; }

    public static GeneFile Read(string path, RunContext run)
    {
        HashSet<string> names =
        [
            .. Plain($"{NameColumns}|{ChromosomeColumns}|{StartColumns}|{EndColumns}"),
        ];
        using Table table = Table.Open(
            path,
            run,
            new Hints(names)
            {
                HeaderOptional = true,
                ShortRows = true,
                NoNumbersInHeader = true,
            }
        );
        List<(string Chromosome, Gene Gene)> genes;
        Dictionary<string, string> accessions = [];
        string format;
        if (FeatureFile.Fits(table))
        {
            var features = new FeatureFile(table);
            genes = features.Genes();
            accessions = features.Accessions;
            format = "GTF or GFF3";
        }
        else
        {
            Columns columns = FindColumns(table);
            genes = ReadRows(table, columns, run);
            format = $"{columns.Format}, counted from {columns.FirstBase}";
        }

        InvalidInputException.Require(
            genes.Count > 0,
            $"{table.Name}: read as {format}, it holds no named gene"
        );
        var index = new GeneIndex(genes, accessions);
        run.Count(
            "genes",
            index.Names.Distinct().Count(),
            $"gene[|s] read from {table.Name}, as {format}"
        );
        if (genes.TrueForAll(entry => entry.Gene.Strand == 0))
            run.Warn($"{table.Name} gives no strands, so no promoter is named");
        return new GeneFile(
            table.Name,
            index,
            GenomeBuild.Stated([.. table.Preamble, Path.GetFileName(path)])
        );
    }

    /// <summary>A row's gene, once its name and columns are known.</summary>
    public static Gene Parse(Rows row, string name, int start, int end, int strand, int firstBase)
    {
        long first = row.Whole(start);
        long last = row.Whole(end);
        if (first < 0)
            throw row.Error(start, "the gene's start is missing");
        if (last < first)
            throw row.Error(end, "the gene's end is missing or before its start");

        string mark = strand < 0 ? "" : row.Label(strand);
        int sign = mark switch
        {
            "+" or "1" or "+1" or "plus" => 1,
            "-" or "-1" or "minus" => -1,
            "?" or "*" or "0" => 0,
            _ when Numbers.IsMissing(mark) => 0,
            _ => throw row.Error(strand, $"{Words.Quote(mark)} is not a strand. Write + or -"),
        };
        return new Gene(name, first + 1 - firstBase, last, sign);
    }

    private static List<(string, Gene)> ReadRows(Table table, Columns columns, RunContext run)
    {
        List<(string, Gene)> genes = [];
        long unnamed = 0;
        table.Read(row =>
        {
            // The fly has a gene called nan.
            string name = row.Text(columns.Name);
            if (name is "" or "." or "NA")
                unnamed++;
            else
                genes.Add(
                    (
                        row.Label(columns.Chromosome),
                        Parse(
                            row,
                            name,
                            columns.Start,
                            columns.End,
                            columns.Strand,
                            columns.FirstBase
                        )
                    )
                );
        });
        run.Count(
            "genes_without_name",
            unnamed,
            $"row[|s] of {table.Name} [has|have] no name, and [is|are] left out"
        );
        return genes;
    }

    private static Columns FindColumns(Table table)
    {
        if (table.Layout.HasHeader)
            return Named(table);

        string[] row = table.Layout.Sample[0];
        bool IsNumber(int column) => column < row.Length && Numbers.IsNumber(row[column]);
        if (Ucsc(table.Layout.Sample) is { } dump)
            return dump;

        const int BedStrand = 5;
        var bed = new Columns(
            "BED",
            Name: 3,
            Chromosome: 0,
            Start: 1,
            End: 2,
            row.Length > BedStrand ? BedStrand : -1,
            FirstBase: 0
        );
        InvalidInputException.Require(
            IsNumber(bed.Start) && IsNumber(bed.End) && row.Length > bed.Name,
            $"{table.Name}, line {table.Layout.FirstRow + 1}: expected GTF, GFF3, refFlat, BED with names in its fourth column, or a table with a header"
        );
        return bed;
    }

    /// <summary>
    /// genePred has a transcript's name, chromosome, strand, start and end. refFlat puts the gene's name
    /// before those, and a dump of the database a bin. The extended form has the gene's name later.
    /// </summary>
    private static Columns? Ucsc(string[][] rows)
    {
        const int GeneAfterStrand = 9;

        // Features within 128 kb lie in the bins from 585 on.
        const int FirstSmallBin = 585;
        const int SmallBinBits = 17;

        string[] row = rows[0];
        int strand = Array.FindIndex(row, cell => cell is "+" or "-");
        if (strand is not (2 or 3) || row.Skip(strand + 1).Take(2).Count(Numbers.IsNumber) < 2)
            return null;
        bool extended =
            row.ElementAtOrDefault(strand + GeneAfterStrand + 1)
            is "cmpl"
                or "incmpl"
                or "none"
                or "unk";
        bool binned =
            strand == 3
            && rows.Any(own =>
                long.TryParse(own.ElementAtOrDefault(strand + 1), out long start)
                && own[0] == $"{FirstSmallBin + (start >> SmallBinBits)}"
            );
        return new Columns(
            strand == 3 && !extended && !binned ? "refFlat" : "UCSC's genePred",
            Name: extended ? strand + GeneAfterStrand
                : binned ? 1
                : 0,
            Chromosome: strand - 1,
            Start: strand + 1,
            End: strand + 2,
            strand,
            FirstBase: 0
        );
    }

    private static Columns Named(Table table)
    {
        int start = table.Find(Plain(StartColumns));

        // BED's own header starts with #.
        bool fromZero =
            table.Layout.HeaderIsComment
            || (start >= 0 && start == table.Find(Plain(StartsFromZero)));
        var columns = new Columns(
            "a table",
            table.Find(Plain(NameColumns)),
            table.Find(Plain(ChromosomeColumns)),
            start,
            table.Find(Plain(EndColumns)),
            table.Find("strand"),
            FirstBase: fromZero ? 0 : 1
        );
        InvalidInputException.Require(
            columns is { Name: >= 0, Chromosome: >= 0, Start: >= 0, End: >= 0 },
            $"{table.Name}, line {table.Layout.FirstRow}: a table of genes needs the columns symbol, chrom, start and end. "
                + $"Found {Words.List(table.Columns)}"
        );
        return columns;
    }

    private static string[] Plain(string names) => Array.ConvertAll(names.Split('|'), Words.Plain);

    private sealed record Columns(
        string Format,
        int Name,
        int Chromosome,
        int Start,
        int End,
        int Strand,
        int FirstBase
    );
}
