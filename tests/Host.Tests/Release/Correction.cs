using System.IO.Enumeration;

namespace GpuSelective.Host.Tests.Release;

/// <summary>Values that a release got wrong, from the tables in Corrections.</summary>
internal sealed record Correction(string Case, string File, string[] Columns, string Reason)
{
    /// <summary>In place of columns: the rows themselves may differ, and so may their number.</summary>
    public const string AllRows = "*";

    public static IReadOnlyList<Correction> All { get; } =
    [
        .. from path in Directory.GetFiles(Checkout.PathOf("tests/Host.Tests/Release/Corrections"))
        from row in Checkout.Rows(System.IO.File.ReadAllText(path))
        select new Correction(row["case"], row["file"], row["columns"].Split(','), row["reason"]),
    ];

    /// <summary>The columns of one recorded file whose values are not compared.</summary>
    public static string[] ColumnsOf(string name, string file) =>
        [.. All.Where(entry => entry.Covers(name, file)).SelectMany(entry => entry.Columns)];

    public static bool Matches(string patterns, string text) =>
        patterns
            .Split(',')
            .Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, text, false));

    public bool Covers(string name, string file) => Matches(Case, name) && Matches(File, file);
}
