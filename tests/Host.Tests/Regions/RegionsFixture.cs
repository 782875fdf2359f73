namespace GpuSelective.Host.Tests.Regions;

internal abstract class RegionsFixture : ToolFixture
{
    private static readonly Lazy<string> s_clean = new(() =>
        Run("regions", Betas, "--samples", Sheet).Succeeded().Output
    );

    /// <summary>The example's table, from its files as they are.</summary>
    protected static string Clean => s_clean.Value;

    /// <summary>A sheet's lines, each made from a sample's row of the example's sheet and its number.</summary>
    protected static string SheetLines(
        Func<string[], int, string[]> cells,
        string delimiter = "\t"
    ) => Join(Cells(Sheet)[1..].Select(cells), delimiter);
}
