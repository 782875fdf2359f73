using System.Text.Json;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Service;

/// <summary>
/// A job as clients see it. Its status is queued, running, succeeded, failed or cancelled, and its
/// results map file names to links. Its inputs map fields to the names of the files uploaded, and its
/// options the other fields to their values. Its description says what was compared, and its summary
/// what was found. Its message is its error in the words of the web form, and its page is for a browser.
/// </summary>
internal sealed record JobView(
    string Id,
    string Analysis,
    string Status,
    string? Stage,
    double Progress,
    string? Error,
    string Created,
    string? Finished,
    Dictionary<string, string> Results,
    string Name,
    Dictionary<string, string> Inputs,
    Dictionary<string, string> Options,
    string? Description,
    string? Summary,
    string? Message,
    string Page
);

/// <summary>Describes and finds stored jobs.</summary>
internal sealed class JobViews(JobStore store, JobRunner runner, Guard guard)
{
    public JobView Of(Job job)
    {
        JobProgress? progress = job.Status == Job.Running ? runner.Progress(job.Id) : null;
        bool done = job.Status == Job.Succeeded;
        string Link(string rest) => $"/v1/jobs/{job.Id}/{rest}{guard.LinkQuery(job.Id)}";
        string? Reworded(string? text) =>
            text is null ? null : FieldWords.Reword(job.Analysis, text);
        Dictionary<string, string> inputs = JobRequest.Uploads(job.Arguments, store.Folder(job.Id));
        (string? description, string? summary) = done ? Narrated(job) : default;
        return new JobView(
            job.Id,
            job.Analysis,
            job.Status,
            progress?.Stage,
            done ? 1 : progress?.Fraction ?? 0,
            job.Error,
            job.Created,
            job.Finished,
            done
                ? Files(job)
                    .ToDictionary(
                        name => name,
                        name => Link($"results/{Uri.EscapeDataString(name)}")
                    )
                : [],
            $"{job.Analysis} of {inputs.GetValueOrDefault("input")}",
            inputs,
            Options(job, inputs),
            description,
            Reworded(summary),
            Reworded(job.Error),
            Link("page")
        );
    }

    /// <summary>A page of the jobs that hold every word of a search, newest first.</summary>
    public (List<JobView> Jobs, long Total) List(string? search, int offset, int limit)
    {
        string[] words = (search ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (words.Length == 0)
            return (store.Newest(limit, offset).ConvertAll(Of), store.Count());
        List<Job> found = store.Newest(int.MaxValue).FindAll(job => Holds(job, words));
        return ([.. found.Skip(offset).Take(limit).Select(Of)], found.Count);
    }

    /// <summary>None, if the job is being deleted at this moment.</summary>
    public string[] Files(Job job)
    {
        try
        {
            return
            [
                .. Directory
                    .EnumerateFiles(store.Results(job.Id))
                    .Select(path => Path.GetFileName(path))
                    .Order(StringComparer.Ordinal),
            ];
        }
        catch (DirectoryNotFoundException)
        {
            return [];
        }
    }

    private static Dictionary<string, string> Options(Job job, Dictionary<string, string> inputs) =>
        job
            .Arguments.Skip(1)
            .Select(argument => argument[2..].Split('=', 2))
            .Where(option => !inputs.ContainsKey(option[0]))
            .ToDictionary(option => option[0], option => option[1]);

    private bool Holds(Job job, string[] words)
    {
        Dictionary<string, string> inputs = JobRequest.Uploads(job.Arguments, store.Folder(job.Id));
        string?[] texts =
        [
            job.Analysis,
            FieldWords.Title(job.Analysis),
            job.Status,
            job.Error,
            job.Created[..job.Created.IndexOf('T', StringComparison.Ordinal)],
            .. inputs.Values,
            .. Options(job, inputs).Select(option => $"{option.Key}={option.Value}"),
        ];
        string all = UnicodeForms.Key(string.Join('\n', texts));
        return words.All(word =>
            word == job.Id
            || all.Contains(UnicodeForms.Key(word), StringComparison.OrdinalIgnoreCase)
        );
    }

    /// <summary>The run.json of an earlier release has neither.</summary>
    private (string? Description, string? Summary) Narrated(Job job)
    {
        try
        {
            using FileStream file = File.OpenRead(
                Path.Combine(store.Results(job.Id), OutputFolder.Record)
            );
            using JsonDocument record = JsonDocument.Parse(file);
            string? Read(string name) =>
                record.RootElement.TryGetProperty(name, out JsonElement text)
                    ? text.GetString()
                    : null;
            return (Read("description"), Read("summary"));
        }
        catch (Exception error) when (error is IOException or JsonException)
        {
            return default;
        }
    }
}
