using System.Text;
using GpuSelective.Host.Formats;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Effects;

/// <summary>
/// PLINK and REGENIE give each variant several rows, of which one test's are wanted.
/// </summary>
internal sealed class TestRows
{
    /// <summary>A longer list is of genes or traits, one of which may be called PC1.</summary>
    private const int MostTerms = 50;

    /// <summary>The plain names of terms that a model has beside the one of interest.</summary>
    private static readonly string[] s_covariates = ["intercept", "const", "age", "sex", "pc1"];

    private readonly int _column;
    private readonly byte[] _wanted;

    private TestRows(int column, string wanted)
    {
        _column = column;
        _wanted = Encoding.UTF8.GetBytes(wanted);
        Wanted = wanted;
    }

    public string Wanted { get; }

    /// <summary>
    /// Null if every row is wanted. Otherwise the header's first rows are cut down to the test's.
    /// </summary>
    public static TestRows? Find(Header header)
    {
        string? given = header.Overrides.Test;
        int column = header.Candidates(Role.Test).FirstOrDefault(-1);
        if (column < 0)
        {
            InvalidInputException.Require(
                given is null,
                $"{header.Table.Name}: --test needs a column of tests. Name it in --test-column"
            );
            return null;
        }

        string[] present = [.. header.Cells(column).Distinct(StringComparer.OrdinalIgnoreCase)];
        string[] usual = Format.Alternatives(header.Format.Tests);
        string? wanted = given
            ?? usual.FirstOrDefault(test =>
                present.Contains(test, StringComparer.OrdinalIgnoreCase)
            );

        // Elsewhere than beside alleles, a column called test may be anything.
        bool genetic =
            header.IsKnown || header.WasNamed(Role.Test) || header.Called("a1|allele1").Any();
        if (given is null && (!genetic || present.Length == 0))
            return null;
        if (wanted is null && present.Length == 1 && header.Format[Role.Cases] is null)
            wanted = present[0];
        InvalidInputException.Require(
            wanted is not null,
            $"{header.Table.Name}: {header.Quote(column)} has the tests "
                + $"{Words.List(present)}, and no {usual[0]}. Choose one with --test"
        );

        header.Assign(column, Role.Test);
        header.Rows = header.Rows.FindAll(row =>
            row[column].Equals(wanted, StringComparison.OrdinalIgnoreCase)
        );
        return new TestRows(column, wanted);
    }

    /// <summary>
    /// Where ids repeat and a column of a few labels tells their rows apart, those are other tests. Traits
    /// or contrasts may be meant to be analysed together. A model's covariates are not.
    /// </summary>
    public static void CheckRepeats(Header header, int[] ids, RunContext run)
    {
        if (header.WasNamed(Role.Test) || ids.Length == 0)
            return;
        int Distinct(int[] columns) =>
            header.Rows.DistinctBy(row => string.Join('\t', columns.Select(c => row[c]))).Count();
        int items = Distinct(ids);
        if (3 * items > 2 * header.Rows.Count)
            return;
        foreach (int column in Enumerable.Range(0, header.Table.Columns.Length).Except(ids))
        {
            if (!header.HoldsText(column) || Distinct([.. ids, column]) < header.Rows.Count)
                continue;
            string[] tests = [.. header.Cells(column).Distinct()];
            if (2 * tests.Length > header.Rows.Count && tests.Length > s_covariates.Length)
                continue;
            string doubt =
                $"{header.Table.Name}: each id has a row for {Words.List(tests)} in {header.Quote(column)}. "
                + $"Choose one with --test-column {column + 1} --test NAME, or give --test-column none "
                + "to analyse all together";
            InvalidInputException.Require(
                tests.Length > MostTerms
                    || !tests.Any(test => s_covariates.Contains(Words.Plain(test))),
                doubt
            );
            run.Warn(doubt);
            return;
        }
    }

    [MethodImpl(AggressiveInlining)]
    public bool Keeps(Rows row) =>
        row.Bytes(_column).SequenceEqual(_wanted)
        || row.Label(_column).Equals(Wanted, StringComparison.OrdinalIgnoreCase);
}
