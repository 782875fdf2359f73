using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Methylation;

/// <summary>One column of a sheet over the samples in use, as labels or as numbers.</summary>
internal sealed class SheetColumn(SampleSheet sheet, int column, Sample[] samples)
{
    /// <summary>A number this long is a barcode, not a measurement.</summary>
    private const int LeastBarcodeDigits = 9;

    /// <summary>A spreadsheet abridges a number from twelve digits on.</summary>
    private const double LeastAbridged = 1e11;

    public string Name => sheet.Columns[column];

    public string[] Cells { get; } =
        Array.ConvertAll(samples, sample => Cell(sheet, column, sample));

    /// <summary>The distinct labels, each as it is first spelled, in alphabetical order.</summary>
    public string[] Levels => [.. Cells.DistinctBy(Key).Order(StringComparer.OrdinalIgnoreCase)];

    /// <summary>Each sample's label, in one case and one Unicode form.</summary>
    public string[] Labels => Array.ConvertAll(Cells, Key);

    /// <summary>Text is labels, and so are the numbers of slides and the like.</summary>
    public bool LooksLikeLabels =>
        2 * Cells.Count(Numbers.IsNumber) <= Cells.Length
        || Cells.All(cell => cell.Length >= LeastBarcodeDigits && cell.All(char.IsAsciiDigit))
        || HasRoundedBarcodes;

    /// <summary>
    /// Huge numbers that have lost digits and repeat are labels, whatever they are called.
    /// </summary>
    public bool HasRoundedBarcodes =>
        Cells.Where(IsAbridged).CountBy(cell => cell).Any(pair => pair.Value > 1);

    public static bool Same(string one, string? other) =>
        other is not null && Key(one) == Key(other);

    public double[] Values() => [.. Cells.Select(Value)];

    /// <summary>The samples without a value.</summary>
    public Sample[] Incomplete()
    {
        // "None" is a level of smoking or treatment far more often than it is a gap.
        bool hasNumbers = Cells.Any(Numbers.IsNumber);
        bool IsGap(string cell) =>
            Numbers.IsMissing(cell) && (hasNumbers || !(Same(cell, "none") || cell == "-"));
        return [.. samples.Where((_, i) => IsGap(Cells[i]))];
    }

    public void RequireUnrounded() =>
        sheet.RequireUnrounded(column, samples.Select(sample => sample.SheetRow));

    private static string Cell(SampleSheet sheet, int column, Sample sample)
    {
        string cell = sheet.Rows[sample.SheetRow][column];
        foreach (int row in sample.OtherRows ?? [])
        {
            if (!Same(cell, sheet.Rows[row][column]))
                throw sheet.Error(
                    row,
                    column,
                    $"sample {Words.Quote(sample.Name)} is listed twice, with {Words.Quote(cell)} "
                        + $"and with {Words.Quote(sheet.Rows[row][column])}"
                );
        }

        return cell;
    }

    private static string Key(string label) => UnicodeForms.Key(label).ToUpperInvariant();

    private static bool IsAbridged(string cell) =>
        Numbers.HasLostDigits(cell)
        && Numbers.TryParse(cell.Replace(',', '.'), '.', out double value)
        && value >= LeastAbridged;

    private double Value(string cell, int sample)
    {
        if (Numbers.TryParse(cell, sheet.Point, out double value) && double.IsFinite(value))
            return value;
        throw sheet.Error(
            samples[sample].SheetRow,
            column,
            $"{Words.Quote(cell)} is not a number as the column's other values are. "
                + "Correct it, or name the column in --categorical"
        );
    }
}
