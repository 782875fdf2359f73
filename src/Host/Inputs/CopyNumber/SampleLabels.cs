using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.CopyNumber;

/// <summary>Finds copy-number samples in a sheet.</summary>
internal static class SampleLabels
{
    /// <summary>
    /// Each sample's row, or -1. The column that names the most samples is the key, and a cell may
    /// also be the path of a sample's file.
    /// </summary>
    public static int[] Rows(SampleSheet sheet, IReadOnlyList<string> samples)
    {
        HashSet<string> wanted = [.. samples.Select(UnicodeForms.Key)];
        string Key(string cell) =>
            UnicodeForms.Key(cell) is var own && wanted.Contains(own)
                ? own
                : UnicodeForms.Key(FileNames.Stem(cell));
        int column = Enumerable
            .Range(0, sheet.Columns.Length)
            .MaxBy(c => sheet.Rows.Select(row => Key(row[c])).Distinct().Count(wanted.Contains));
        Dictionary<string, int> rows = [];
        foreach ((int r, string[] row) in sheet.Rows.Index())
        {
            string key = Key(row[column]);
            if (wanted.Contains(key) && !rows.TryAdd(key, r))
                throw sheet.Error(r, column, $"{Words.Quote(row[column])} is listed twice");
        }

        InvalidInputException.Require(
            rows.Count > 0,
            $"{sheet.Name}: no column names the samples, which are {Words.List(samples)}"
        );
        return [.. samples.Select(name => rows.GetValueOrDefault(UnicodeForms.Key(name), -1))];
    }
}
