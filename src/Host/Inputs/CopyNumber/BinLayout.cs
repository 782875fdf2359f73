using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Inputs.CopyNumber;

/// <summary>A chromosome's rows in genome order, and the range of their positions.</summary>
internal sealed record Extent(string Name, int[] Rows, long First, long Last);

/// <summary>The places and genes of a sample's rows. Samples on the same bins share one.</summary>
/// <param name="order">The places.</param>
/// <param name="genes">Each row's genes, separated by commas; or empty.</param>
/// <param name="hasChromosomes">False for a plain series.</param>
internal sealed class BinLayout(ProbeOrder order, IReadOnlyList<string> genes, bool hasChromosomes)
{
    /// <summary>What CNVkit calls a bin without a gene.</summary>
    private static readonly string[] s_notGenes = ["-", "", ".", "CGH", "Background", "Antitarget"];

    public ProbeOrder Order => order;

    public int Rows => order.Points.Count;

    public bool HasGenes => genes.Count > 0;

    /// <summary>Which rows lie between a panel's targets, if the table says.</summary>
    public bool[]? OffTarget =>
        field ??= HasGenes ? [.. genes.Select(gene => gene is "Antitarget" or "Background")] : null;

    /// <summary>Without the rows that have no place.</summary>
    public Extent[] Extents => field ??= FindExtents();

    public string? Chromosome(int row) => hasChromosomes ? order.ChromosomeOf(row) : null;

    /// <summary>Counted from 1; the row's number when the table has no positions.</summary>
    public long Start(int row) => order.StartOf(row);

    /// <summary>Inclusive.</summary>
    public long End(int row) => order.EndOf(row);

    public IEnumerable<string> Genes(int row) =>
        HasGenes ? genes[row].Split(',').Where(name => !s_notGenes.Contains(name)) : [];

    /// <summary>In genome order a chromosome's rows are adjacent.</summary>
    private Extent[] FindExtents()
    {
        int[] points = [.. order.Points];
        List<Extent> extents = [];
        for (int first = 0, end = 0; first < points.Length; first = end)
        {
            string? name = Chromosome(points[first]);
            long last = long.MinValue;
            for (; end < points.Length && Chromosome(points[end]) == name; end++)
                last = Math.Max(last, End(points[end]));
            if (name != "")
                extents.Add(new Extent(name ?? "", points[first..end], Start(points[first]), last));
        }

        return [.. extents];
    }
}
