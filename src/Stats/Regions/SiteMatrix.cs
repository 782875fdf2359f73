namespace GpuSelective.Stats.Regions;

/// <summary>Where a site lies; the position is 1-based.</summary>
/// <param name="Chromosome">The chromosome's name.</param>
/// <param name="Position">From 1 to 2^40.</param>
public readonly record struct Site(string Chromosome, long Position);

/// <summary>
/// Measurements of sites, in any order, by samples. Derive from it to keep a large cohort outside
/// memory.
/// </summary>
public abstract class SiteMatrix
{
    /// <summary>The site of each row.</summary>
    public abstract IReadOnlyList<Site> Sites { get; }

    /// <summary>The number of columns.</summary>
    public abstract int Samples { get; }

    /// <summary>A matrix over rows held in memory, with NaN for a missing value.</summary>
    public static SiteMatrix FromRows(IReadOnlyList<Site> sites, IReadOnlyList<double[]> rows)
    {
        InvalidInputException.Require(
            sites.Count == rows.Count,
            $"there are {sites.Count} sites but {rows.Count} rows"
        );
        InvalidInputException.Require(
            rows.All(row => row.Length == rows[0].Length),
            "the rows differ in length"
        );
        return new InMemory(sites, rows);
    }

    /// <summary>
    /// Copies out one row, with NaN for a missing value. Called from several threads at once.
    /// </summary>
    public abstract void ReadRow(int row, Span<double> values);

    /// <summary>Told of a row that will be read soon, which your storage may fetch ahead.</summary>
    public virtual void Prefetch(int row) { }

    private sealed class InMemory(IReadOnlyList<Site> sites, IReadOnlyList<double[]> rows)
        : SiteMatrix
    {
        public override IReadOnlyList<Site> Sites => sites;

        public override int Samples => rows.Count == 0 ? 0 : rows[0].Length;

        public override void ReadRow(int row, Span<double> values) => rows[row].CopyTo(values);
    }
}
