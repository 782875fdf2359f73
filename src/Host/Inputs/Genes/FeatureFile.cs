using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Genes;

/// <summary>The genes and transcripts of a GTF or a GFF3 file. A parent may come after its children.</summary>
internal sealed class FeatureFile
{
    private const int Chromosome = 0;
    private const int Type = 2;
    private const int Start = 3;
    private const int End = 4;
    private const int Strand = 6;
    private const int Attributes = 8;

    private readonly List<Feature> _features = [];
    private readonly Dictionary<string, string> _geneNames = [];
    private readonly HashSet<string> _transcripts = [];

    /// <summary>Where a file lists no transcripts, its exons add up to them.</summary>
    private readonly Dictionary<
        (string Chromosome, string? Gene, string? Transcript, int Strand),
        Feature
    > _fromExons = [];

    private bool _hasTranscripts;
    private bool _inSequence;

    public FeatureFile(Table table) => table.Read(Add);

    /// <summary>The chromosome of each accession that the file or RefSeq's numbering explains.</summary>
    public Dictionary<string, string> Accessions { get; } = [];

    public static bool Fits(Table table) =>
        !table.Layout.HasHeader
        && table.Layout.Sample[0] is { Length: Attributes + 1 } row
        && Numbers.IsNumber(row[Start])
        && Numbers.IsNumber(row[End])
        && !Numbers.IsNumber(row[Type]);

    /// <summary>A transcript is called after its gene. A product cut from one, such as a mature miRNA, is left out.</summary>
    public List<(string Chromosome, Gene Gene)> Genes()
    {
        List<(string, Gene)> genes = new(_features.Count);
        foreach (
            Feature feature in _hasTranscripts ? _features : _features.Concat(_fromExons.Values)
        )
        {
            if (feature.Parent is not null && _transcripts.Contains(feature.Parent))
                continue;
            foreach (string name in Names(feature))
                genes.Add((feature.Chromosome, feature.Gene with { Name = name }));
        }

        return genes;
    }

    /// <summary>RefSeq numbers the chromosomes of man from NC_000001, and the mouse's from NC_000067.</summary>
    private static string? Numbered(string accession)
    {
        if (
            !accession.StartsWith("NC_", StringComparison.Ordinal)
            || !int.TryParse(accession["NC_".Length..].Split('.')[0], out int number)
        )
            return null;
        return number switch
        {
            >= 1 and <= 22 => $"{number}",
            >= 67 and <= 85 => $"{number - 66}",
            23 or 86 => "X",
            24 or 87 => "Y",
            12920 or 5089 => "MT",
            _ => null,
        };
    }

    /// <summary>By how the Sequence Ontology's names end.</summary>
    private static bool IsTranscript(string type) =>
        type.EndsWith("RNA", StringComparison.Ordinal)
        || type.EndsWith("transcript", StringComparison.Ordinal)
        || type.EndsWith("gene_segment", StringComparison.Ordinal)
        || type is "ribozyme";

    private string[] Names(Feature feature)
    {
        if (feature.Gene.Name.Length > 0)
            return [feature.Gene.Name];
        string[] parents = feature.Parent?.Split(',') ?? [];
        string[] known = [.. parents.Select(_geneNames.GetValueOrDefault).OfType<string>()];
        return known.Length == 0 && feature.OwnName is { } own ? [own] : known;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Add(Rows row)
    {
        _inSequence |= row.Bytes(Chromosome) is [(byte)'>', ..];
        string type = _inSequence ? "" : row.Label(Type);
        bool isGene = type.EndsWith("gene", StringComparison.Ordinal);
        var attributes = new FeatureAttributes(row.Bytes(Attributes));
        if (type == "region")
            AddAccession(row.Label(Chromosome), attributes);
        else if (type == "exon" && !_hasTranscripts)
            AddExon(Read(row, attributes), attributes);
        else if (isGene && attributes.First("Parent") is null)
            AddGene(Read(row, attributes), attributes);
        else if (isGene || IsTranscript(type))
            AddTranscript(Read(row, attributes), attributes);
    }

    private Feature Read(Rows row, FeatureAttributes attributes)
    {
        string chromosome = row.Label(Chromosome);
        if (Numbered(chromosome) is { } numbered)
            Accessions.TryAdd(chromosome, numbered);
        string? name = attributes.First("gene_name", "gene");
        return new Feature(
            chromosome,
            GeneFile.Parse(row, name ?? "", Start, End, Strand, firstBase: 1),
            attributes.First("Parent", "gene_id"),
            name ?? attributes.First("gene_id", "Parent", "Name", "ID")
        );
    }

    /// <summary>An unplaced scaffold names a chromosome too, but has positions of its own.</summary>
    private void AddAccession(string accession, FeatureAttributes attributes)
    {
        string? chromosome = attributes.First("genome") switch
        {
            "chromosome" => attributes.First("chromosome", "Name"),
            "mitochondrion" => "MT",
            _ => null,
        };
        if (chromosome is not null)
            Accessions[accession] = chromosome;
    }

    /// <summary>GFF3's Name is the gene's only on the gene's own line.</summary>
    private void AddGene(Feature feature, FeatureAttributes attributes)
    {
        if (attributes.First("gene_name", "gene", "Name", "gene_id", "ID") is not { } name)
            return;
        _features.Add(feature with { Gene = feature.Gene with { Name = name }, Parent = null });
        if (attributes.First("ID", "gene_id") is { } id)
            _geneNames[id] = name;
    }

    private void AddTranscript(Feature feature, FeatureAttributes attributes)
    {
        _hasTranscripts |= feature.OwnName is not null;
        _features.Add(feature);
        if (attributes.First("ID") is { } id && id != feature.Parent)
            _transcripts.Add(id);
    }

    private void AddExon(Feature exon, FeatureAttributes attributes)
    {
        var key = (
            exon.Chromosome,
            exon.Parent ?? exon.OwnName,
            attributes.First("transcript_id"),
            exon.Gene.Strand
        );
        Gene known = _fromExons.GetValueOrDefault(key, exon).Gene;
        _fromExons[key] = exon with
        {
            Gene = known with
            {
                Start = Math.Min(known.Start, exon.Gene.Start),
                End = Math.Max(known.End, exon.Gene.End),
            },
        };
    }

    /// <param name="Chromosome">As the file calls it.</param>
    /// <param name="Gene">Its name is empty unless the line gives the gene's.</param>
    /// <param name="Parent">The id of its gene, or several with commas.</param>
    /// <param name="OwnName">What to call it if no gene has that id.</param>
    private sealed record Feature(string Chromosome, Gene Gene, string? Parent, string? OwnName);
}
