using CsCheck;
using GpuSelective.Host.Inputs.Genes;

namespace GpuSelective.Host.Tests.Formats;

internal sealed class GeneTests : ToolFixture
{
    private const string Samples =
        "sample\tgroup\na\tcontrol\nb\tcontrol\nc\tcontrol\nd\tcase\ne\tcase\nf\tcase\n";

    /// <summary>
    /// One base in and one base out at each edge of UP (10,000 to 20,000, forward) and DOWN (50,000 to
    /// 60,000, reverse), and of their promoters, from 2,000 bases before the start to 500 into the gene.
    /// </summary>
    private static readonly (int Position, string Genes, string Promoters)[] s_sites =
    [
        (7_999, "NA", "NA"),
        (8_000, "UP", "UP"),
        (10_499, "UP", "UP"),
        (10_500, "UP", "NA"),
        (20_000, "UP", "NA"),
        (20_001, "NA", "NA"),
        (49_999, "NA", "NA"),
        (50_000, "DOWN", "NA"),
        (59_500, "DOWN", "NA"),
        (59_501, "DOWN", "DOWN"),
        (62_000, "DOWN", "DOWN"),
        (62_001, "NA", "NA"),
    ];

    private static IEnumerable<TestCaseData> Formats()
    {
        static TestCaseData Format(string name, string text) =>
            new TestCaseData(text.Replace('|', '\t') + "\n").SetArgDisplayNames(name);
        yield return Format(
            "GENCODE GTF",
            """
            ##description: made up
            chr1|X|gene|10000|20000|.|+|.|gene_id "G1"; gene_name "UP"; level 2;
            chr1|X|exon|10000|10100|.|+|.|gene_id "G1"; transcript_id "T1"; gene_name "UP";
            chr1|X|gene|50000|60000|.|-|.|gene_id "G2"; gene_name "DOWN";
            """
        );
        yield return Format(
            "UCSC GTF",
            """
            chr1|X|exon|10000|10100|.|+|.|gene_id "UP"; transcript_id "T1";
            chr1|X|exon|19000|20000|.|+|.|gene_id "UP"; transcript_id "T1";
            chr1|X|exon|50000|60000|.|-|.|gene_id "DOWN"; transcript_id "T2";
            """
        );
        yield return Format(
            "RefSeq GFF3",
            """
            ##gff-version 3
            NC_000001.10|X|region|1|90000|.|+|.|ID=r;Name=1
            NC_000001.10|X|gene|10000|20000|.|+|.|ID=g1;Name=U%50
            NC_000001.10|X|mRNA|10000|20000|.|+|.|ID=t1;Parent=g1;Name=NM_1
            ###
            NC_000001.10|X|pseudogene|50000|60000|.|-|.|ID=g2;Name=DOWN
            ##FASTA
            >NC_000001.10
            ACGT
            """
        );
        yield return Format(
            "GFF3 with children first, and other kinds of transcript",
            """
            NC_9.1|X|lnc_RNA|10000|20000|.|+|.|ID=t1;Parent=g1;Name=UP-201;Note=a "quote
            NC_9.1|X|miRNA|19000|19020|.|+|.|ID=m1;Parent=t1
            NC_9.1|X|ncRNA_gene|10000|10001|.|+|.|ID=g1;Name=UP
            NC_9.1|X|V_gene_segment|50000|60000|.|-|.|ID=t2;Parent=DOWN
            NC_9.1|X|region|1|90000|.|+|.|ID=r;chromosome=1;genome=chromosome
            NW_1.1|X|region|1|90000|.|+|.|ID=s;chromosome=1;genome=genomic
            NW_1.1|X|gene|1|90000|.|+|.|ID=g3;Name=SCAFFOLD
            """
        );
        yield return Format(
            "GTF with marks in quotes",
            """
            1|ensembl|gene|10000|10001|.|+|.|gene_id "G1"; note "a=b; gene_name x"; gene_name "UP";
            1|ensembl|tRNA|10000|20000|.|+|.|gene_id "G1"; transcript_id "T1";
            1|ensembl|transcript|50000|60000|.|-|.|gene_id DOWN; transcript_id T2
            """
        );
        yield return Format(
            "genePred",
            "UP|chr1|+|9999|20000|9999|20000|1|9999,|20000,\nDOWN|chr1|-|49999|60000|49999|60000|1|49999,|60000,"
        );
        yield return Format(
            "genePred with bins",
            "585|UP|chr1|+|9999|20000|9999|20000|1|9999,|20000,\n585|DOWN|chr1|-|49999|60000|49999|60000|1|49999,|60000,"
        );
        yield return Format(
            "extended genePred",
            "NM_1|chr1|+|9999|20000|9999|20000|1|9999,|20000,|0|UP|cmpl|cmpl|0,\nNM_2|chr1|-|49999|60000|60000|60000|1|49999,|60000,|0|DOWN|unk|unk|-1,"
        );
        yield return Format("BED", "track name=genes\n1|9999|20000|UP|0|+\n1|49999|60000|DOWN|0|-");
        yield return Format(
            "refFlat",
            "UP|NM_1|chr1|+|9999|20000|9999|20000|1|9999,|20000,\nDOWN|NM_2|chr1|-|49999|60000|49999|60000|1|49999,|60000,"
        );
        yield return Format(
            "UCSC table",
            "#bin|name|chrom|strand|txStart|txEnd|name2\n1|NM_1|chr1|+|9999|20000|UP\n1|NM_2|chr1|-|49999|60000|DOWN"
        );
        yield return Format(
            "BioMart",
            "Gene name,Chromosome/scaffold name,Gene start (bp),Gene end (bp),Strand\nUP,1,10000,20000,1\nDOWN,1,50000,60000,-1"
        );
    }

    [TestCaseSource(nameof(Formats))]
    public void EachFormatGivesTheSameEdges(string text)
    {
        Outcome outcome = Regions(
                Edges(),
                "--genes",
                Save("genes.gz", Gzip(text)),
                "--max-gap",
                "0"
            )
            .Succeeded();
        Assert.That(
            outcome.Rows.Select(row => ((int)row.Number("start"), row["genes"], row["promoters"])),
            Is.EqualTo(s_sites)
        );
    }

    [TestCase(
        "symbol|chrom|start|end|strand\nA|1|5|9|+\nB|1|9|5|+",
        "line 3, column 4",
        "before its start"
    )]
    [TestCase("symbol|chrom|start|end|strand\nA|1|5|9|up", "line 2, column 5", "not a strand")]
    [TestCase("symbol|chrom|start\nA|1|5", "line 1", "needs the columns")]
    [TestCase("1|5|9\n1|15|19", "line 1", "BED with names")]
    public void ABadFileIsRefusedWithItsPlace(string text, string place, string cause) =>
        Regions(Edges(), "--genes", Save("genes.txt", text.Replace('|', '\t') + "\n"))
            .Refused($"genes.txt, {place}", cause);

    [Test]
    public void TheIndexFindsWhatASearchOfAllGenesFinds()
    {
        Gen<Gene> gene = Gen.Select(
            Gen.Int[0, 999],
            Gen.Int[1, 30_000],
            Gen.Int[0, 9_000],
            Gen.Int[-1, 1],
            (name, start, length, strand) => new Gene($"{name}", start, start + length, strand)
        );
        Gen.Select(gene.Array[1, 30], Gen.Int[1, 40_000], Gen.Int[0, 3_000])
            .ForAll(300, sample =>
            {
                (Gene[] genes, int start, int length) = sample;
                Assert.That(
                    new GeneIndex(genes.Select(own => ("chrX", own))).At(
                        "23",
                        start,
                        start + length
                    ),
                    Is.EquivalentTo(
                        genes.Where(own =>
                            (own.Start <= start + length && own.End >= start)
                            || own.PromoterOverlaps(start, start + length)
                        )
                    )
                );
            });
    }

    [Test]
    public void AManifestNamesGenesAndPromotersUnasked()
    {
        string manifest = Save(
            "manifest.csv",
            "IlmnID,CHR,MAPINFO,UCSC_RefGene_Name,UCSC_RefGene_Group\ncg1,1,100,A;A;B,TSS200;Body;Body\ncg2,1,200,C,TSS1500\ncg3,1,90000,,\n"
        );
        string matrix =
            "probe\ta\tb\tc\td\te\tf\n"
            + string.Concat(Enumerable.Range(1, 3).Select(i => $"cg{i}\t{Values(i)}\n"));
        Assert.That(
            Regions(matrix, "--positions", manifest)
                .Succeeded()
                .Rows.Select(row => (row["genes"], row["promoters"])),
            Is.EqualTo([("A,B,C", "A,C"), ("NA", "NA")])
        );
    }

    [TestCase("genes.hg38.tsv", "chr1", 100, "it looks like hg38, and the data like hg19")]
    [TestCase("genes.tsv", "chr5", 181_400_000, "it looks like hg38, and the data like hg19")]
    [TestCase("genes.tsv", "scaffold_1", 100, "has none of the data's chromosomes")]
    [TestCase("genes.GRCh37.tsv", "chr1", 100, null)]
    public void AnotherBuildIsWarnedOf(string name, string chromosome, int end, string? warning)
    {
        // The first is a position that only hg19's chromosome 1 has.
        string matrix = Edges() + $"chr1\t249100000\t{Values(1)}\n";
        string genes = Save(
            name,
            $"symbol\tchrom\tstart\tend\tstrand\nA\t{chromosome}\t1\t{end}\t+\n"
                + (chromosome == "chr5" ? "B\tchr1\t1\t9\t+\n" : "")
        );
        Assert.That(
            Regions(matrix, "--genes", genes).Succeeded().Log,
            warning is null ? Does.Not.Contain("build") : Does.Contain(warning)
        );
    }

    [Test]
    public void ACnrNamesItsOwnGenesAndShowsAShiftedAnnotation([Values(0, 500_000)] int shift)
    {
        const int Bins = 400;
        const int BinsInGene = 10;
        var random = new Random(3);
        IEnumerable<string> bins = Enumerable
            .Range(0, Bins)
            .Select(i =>
                $"chr{1 + (i / 200)}\t{1000 * (i % 200)}\t{1000 * ((i % 200) + 1)}\tG{i / BinsInGene}\t{(i is >= 50 and < 80 ? 1 : 0) + (0.2 * random.NextDouble()):F3}\n"
            );
        string cnr = Save("t.cnr", "chromosome\tstart\tend\tgene\tlog2\n" + string.Concat(bins));
        Run("changepoints", cnr, "--out", Temp("out")).Succeeded();
        Assert.That(
            Checkout
                .Rows(File.ReadAllText(Temp("out/segments.tsv")))
                .Where(row => row["genes"] != "NA")
                .Select(row => (row["call"], row["genes"])),
            Is.EqualTo([("gain", "G5,G6,G7")])
        );

        IEnumerable<string> genes = Enumerable
            .Range(0, Bins / BinsInGene)
            .Select(g =>
                $"chr{1 + (g / 20)}\t{shift + (10_000 * (g % 20))}\t{shift + (10_000 * ((g % 20) + 1))}\tG{g}\n"
            );
        string log = Run(
                "changepoints",
                cnr,
                "--genes",
                Save("genes.bed", string.Concat(genes)),
                "--out",
                Temp("out")
            )
            .Succeeded()
            .Log;
        Assert.That(
            log.Contains(
                "of 40 genes that both name, it puts 40 elsewhere",
                StringComparison.Ordinal
            ),
            Is.EqualTo(shift > 0),
            log
        );
    }

    [Test]
    public void TheColonFindingOnChromosome21NamesSim2()
    {
        Outcome outcome = Run(
                "regions",
                Checkout.Data("methylation/tcga-coad-chr21.betas.tsv.gz"),
                "--samples",
                Checkout.Data("methylation/tcga-coad-chr21.samples.tsv"),
                "--genes",
                Checkout.Data("annotation/genes.hg19.tsv.gz"),
                "--out",
                Temp("out")
            )
            .Succeeded();
        Dictionary<string, string> finding = Checkout
            .Rows(File.ReadAllText(Temp("out/findings.tsv")))
            .Single(row => row.Number("start") <= 38_080_000 && row.Number("end") >= 38_080_000);
        Assert.That(finding["genes"].Split(','), Does.Contain("SIM2"));
        Assert.That(
            finding["probes"].Split(','),
            Has.Length.EqualTo(finding.Number("sites")).And.All.StartsWith("cg")
        );
        Assert.That(outcome.Log, Does.Not.Contain("build"));
    }

    private static string Values(int site) => $"0.1\t0.1{site % 7}\t0.2\t0.7\t0.8{site % 9}\t0.75";

    private static string Edges() =>
        "chrom\tpos\ta\tb\tc\td\te\tf\n"
        + string.Concat(
            s_sites.Select(site => $"chr1\t{site.Position}\t{Values(site.Position)}\n")
        );

    private Outcome Regions(string matrix, params string[] options) =>
        Run([
            "regions",
            Save("betas.tsv", matrix),
            "--samples",
            Save("samples.tsv", Samples),
            .. options,
        ]);

    [TestCase("ensembl.gtf", "ABC1", "ABC1")]
    [TestCase("ensembl.gff3", "ABC1", "ABC1")]
    [TestCase("semicolon.gtf", "PIP1;3,PIP1;2", "PIP1;3,PIP1;2")]
    [TestCase("refseq-mouse.gff", "Abc1", "Abc1")]
    [TestCase("mrna-only.gff3", "Xy01g0001", "Xy01g0001")]
    public void FilesAreReadByTheirSpecifications(string file, string genes, string promoters)
    {
        static string Case(string name) => Checkout.PathOf($"tests/Host.Tests/Cases/genes/{name}");
        Outcome outcome = Run(
            "regions",
            Case("betas.csv"),
            "--samples",
            Case("SampleSheet.csv"),
            "--positions",
            Case("anno.csv"),
            "--genes",
            Case(file)
        );
        Assert.That(
            outcome.Succeeded().Rows.Select(row => (row["genes"], row["promoters"])),
            Does.Contain((genes, promoters))
        );
    }

    [TestCase("source-ensembl.gtf", "TP53")]
    [TestCase("refGene.txt", "TP53,BRCA1")]
    public void NeitherASourceNorABinIsTakenForAName(string file, string genes)
    {
        var run = new Runs.RunContext(Serilog.Core.Logger.None, new Stats.Execution());
        GeneIndex index = GeneFile
            .Read(Checkout.PathOf($"tests/Host.Tests/Cases/genes/{file}"), run)
            .Index;
        Assert.That(
            GeneIndex.Join(index.At("chr2", 775_000, 850_000).Select(gene => gene.Name)),
            Is.EqualTo(genes)
        );
    }

    [Test]
    public void GenesThatShareANameStayApart()
    {
        Gene[] genes =
        [
            new("Y_RNA", 100, 200, 1),
            new("A", 1_000, 5_000, 1),
            new("A", 3_000, 9_000, 1),
            new("Y_RNA", 20_000, 20_100, 1),
            new("bins", 30_000, 30_200, 0),
            new("bins", 90_000, 90_200, 0),
            new("bins", 9_000_000, 9_000_200, 0),
        ];
        Assert.That(
            GeneIndex.Merged(genes).Select(gene => $"{gene.Name} {gene.Start} {gene.End}"),
            Is.EqualTo([
                "Y_RNA 100 200",
                "A 1000 9000",
                "Y_RNA 20000 20100",
                "bins 30000 90200",
                "bins 9000000 9000200",
            ])
        );
    }
}
