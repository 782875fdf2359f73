using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Inputs.Methylation;

/// <summary>The genes that a manifest or a probe map gives each site.</summary>
internal sealed class ProbeGenes
{
    private readonly Dictionary<Site, (string Names, string Parts)> _cells = [];
    private readonly int _names;

    /// <summary>Illumina's column of the part of each gene that a probe is in, or -1.</summary>
    private readonly int _parts;

    private ProbeGenes(int names, int parts)
    {
        _names = names;
        _parts = parts;
    }

    public bool NamesPromoters => _parts >= 0;

    public IEnumerable<(string Chromosome, long Position, string Name)> All =>
        from site in _cells.Keys
        from gene in At(site)
        select (site.Chromosome, site.Position, gene.Name);

    /// <summary>Every gene's name, perhaps more than once.</summary>
    public IEnumerable<string> Names =>
        _cells
            .Values.Select(cell => cell.Names)
            .Distinct()
            .SelectMany(Split)
            .Where(name => !Numbers.IsMissing(name));

    /// <summary>Null if the table has no column of genes.</summary>
    public static ProbeGenes? Find(Table table)
    {
        int illumina = table.Find("ucscrefgenename");
        if (illumina >= 0)
            return new ProbeGenes(illumina, table.Find("ucscrefgenegroup"));
        int other = table.Find("gene", "genes", "genesuniq", "genesymbol", "genename", "symbol");
        return other >= 0 ? new ProbeGenes(other, parts: -1) : null;
    }

    public void Add(Site site, Rows row)
    {
        if (site != default && !row.Bytes(_names).IsEmpty)
            _cells[site] = (row.Label(_names), NamesPromoters ? row.Label(_parts) : "");
    }

    /// <summary>Illumina's promoters are its TSS200 and TSS1500.</summary>
    public IEnumerable<(string Name, bool InPromoter)> At(Site site)
    {
        if (!_cells.TryGetValue(site, out var cells))
            return [];
        string[] parts = cells.Parts.Split(';');
        return Split(cells.Names)
            .Select((name, i) => (name, parts.ElementAtOrDefault(i) is ['T', 'S', 'S', ..]))
            .Where(gene => !Numbers.IsMissing(gene.name));
    }

    private static string[] Split(string names) =>
        names.Split([';', ','], StringSplitOptions.TrimEntries);
}
