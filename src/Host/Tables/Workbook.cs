using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Tables;

/// <summary>
/// The first visible sheet of an Excel workbook that has cells, a line for each row.
/// </summary>
internal static class Workbook
{
    private const string Format = "Excel workbook; other zip archives must be unpacked";

    public static IEnumerable<ReadOnlyMemory<byte>> Lines(
        Stream source,
        Limits limits,
        RunContext run,
        bool zipped
    )
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var file = new BinaryTable(source, limits, Format);
        if (zipped)
            file.Guarded(() => CheckEntries(file, limits));
        file.Position = 0;
        using IExcelDataReader reader = file.Guarded(() => ExcelReaderFactory.CreateReader(file));
        while (reader.FieldCount == 0 || reader.VisibleState is "hidden" or "veryhidden")
            InvalidInputException.Require(
                file.Guarded(reader.NextResult),
                $"{limits.Name}: the workbook is empty"
            );
        limits.CheckShape(
            reader.RowCount,
            reader.FieldCount,
            $"The sheet reaches row {reader.RowCount:N0} and column {reader.FieldCount:N0}. "
                + "Delete any stray cell beyond the table, or save it as text"
        );
        if (reader.ResultsCount > 1)
            run.Warn(
                $"{limits.Name}: read the sheet {Words.Quote(reader.Name)} "
                    + $"and not the other {reader.ResultsCount - 1}"
            );
        while (file.Guarded(reader.Read))
            yield return BinaryTable.Line(reader.FieldCount, reader.GetValue);
    }

    /// <summary>
    /// The runtime reads no entry past the length that the archive states for it.
    /// </summary>
    private static int CheckEntries(Stream file, Limits limits)
    {
        using var zip = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        limits.CheckBytes(zip.Entries.Sum(entry => (double)entry.Length));
        foreach (ZipArchiveEntry entry in zip.Entries)
        {
            using var content = new ZipEntryStream(entry);
            content.CopyTo(Stream.Null);
        }

        return zip.Entries.Count;
    }
}
