using GpuSelective.Stats.Linear;

namespace GpuSelective.Stats.Regions;

/// <summary>Array data: every sample that has a value counts the same.</summary>
internal sealed class EqualWeights : ISiteModel
{
    public string? Sentence => null;

    public bool SkipsSitesWithoutEffect => false;

    public double LengthBonus => 0;

    public double PriorFloor => 0;

    [MethodImpl(AggressiveOptimization)]
    public bool Read(
        SiteMatrix matrix,
        ReadOnlySpan<int> rows,
        Span<double> values,
        Span<double> weights
    )
    {
        if (rows.Length == 1)
            matrix.ReadRow(rows[0], values);
        else
            Average(matrix, rows.ToArray(), values);

        if (!SiteValues.AnyMissing(values))
            return true;

        for (int i = 0; i < values.Length; i++)
            weights[i] = double.IsNaN(values[i]) ? 0 : 1;
        return false;
    }

    private static void Average(SiteMatrix matrix, int[] rows, Span<double> values)
    {
        double[][] all = Array.ConvertAll(rows, _ => new double[matrix.Samples]);
        for (int r = 0; r < rows.Length; r++)
            matrix.ReadRow(rows[r], all[r]);

        // Summed in order of size, so that the order of the rows cannot show in the last bit.
        for (int i = 0; i < values.Length; i++)
            values[i] = all.Select(row => row[i])
                .Where(value => !double.IsNaN(value))
                .Order()
                .DefaultIfEmpty(double.NaN)
                .Average();
    }
}
