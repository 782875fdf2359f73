namespace GpuSelective.Tests;

/// <summary>Files of the repository, and public data kept beside it.</summary>
internal static class Checkout
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    /// <summary>Skips the test if the file is absent. GPUSEL_TEST_DATA names another folder.</summary>
    public static string Data(string relative)
    {
        string path = PathOf(
            Path.Combine(
                Environment.GetEnvironmentVariable("GPUSEL_TEST_DATA") ?? "../shared/data",
                relative
            )
        );
        if (!Path.Exists(path))
            Assert.Ignore(
                $"The public data set {relative} is not beside the checkout, in ../shared/data."
            );
        return path;
    }

    /// <summary>The path of a program, or the test is skipped.</summary>
    public static string Program(params string[] names) =>
        (
            from name in names
            from folder in Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator)
            select Path.Combine(folder, name)
        ).FirstOrDefault(File.Exists) ?? throw new IgnoreException($"{names[0]} is not installed.");

    /// <summary>The rows of tab-separated text, by column name.</summary>
    public static List<Dictionary<string, string>> Rows(string text)
    {
        string[][] lines =
        [
            .. text.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => line.Split('\t')),
        ];
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    public static double Number(this Dictionary<string, string> row, string column) =>
        double.Parse(
            row[column].Replace("Inf", "Infinity", StringComparison.Ordinal),
            System.Globalization.CultureInfo.InvariantCulture
        );

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "GpuSelective.sln"))
            ? folder.FullName
            : FindRoot(folder.Parent!);
}
