using GpuSelective.Host.Inputs.Counts;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Tests.Formats;
using GpuSelective.Stats;

namespace GpuSelective.Host.Tests.Counts;

/// <summary>One sample's reads at one site.</summary>
internal sealed record Reads(string Chromosome, long Position, int Methylated, int Total);

internal abstract class CountFixture : FormatFixture
{
    protected static string Coverage { get; } = Case("regions/coverage-folder/cov");

    protected static string CoverageSheet { get; } = Case("regions/coverage-folder/samples.tsv");

    protected static RunContext NewRun(Execution? execution = null)
    {
        var run = new RunContext(Serilog.Core.Logger.None, execution ?? new Execution());
        run.Record.Settings = [new Setting("--modification", null, Given: false)];
        return run;
    }

    /// <summary>Each file's sites with reads, in the matrix's order.</summary>
    protected static List<Reads>[] Load(
        string[] paths,
        RunContext run,
        CountChoices? choices = null
    )
    {
        using StoredCounts matrix = Open(paths, run, choices);
        List<Reads>[] samples = Array.ConvertAll(paths, _ => new List<Reads>());
        var methylated = new int[paths.Length];
        var totals = new int[paths.Length];
        foreach ((int row, var site) in matrix.Sites.Index())
        {
            matrix.ReadCounts(row, methylated, totals);
            for (int s = 0; s < paths.Length; s++)
            {
                if (totals[s] > 0)
                    samples[s]
                        .Add(new Reads(site.Chromosome, site.Position, methylated[s], totals[s]));
            }
        }

        return samples;
    }

    protected static StoredCounts Open(string[] paths, RunContext run, CountChoices? choices = null)
    {
        choices ??= new CountChoices();
        CountFile[] files = Array.ConvertAll(paths, path => new CountFile("", path, choices, run));
        if (
            files.Select(file => file.Problem).FirstOrDefault(found => found is not null) is
            { } problem
        )
            throw problem;
        return CountReader.Read([.. files.Chunk(1)], paths, choices, run);
    }

    /// <summary>
    /// Copies the six coverage files into a folder, under new names or with new lines.
    /// </summary>
    protected string Copy(
        Func<string, string> name,
        Func<string[], string>? line = null,
        string folder = "in"
    )
    {
        foreach (string file in Directory.GetFiles(Coverage))
        {
            string sample = Path.GetFileName(file).Split('.')[0];
            IEnumerable<string> lines = Cells(file)
                .Select(line ?? (cells => string.Join('\t', cells)));
            Save($"{folder}/{name(sample)}", string.Join('\n', lines) + "\n");
        }

        return Temp(folder);
    }
}
