using System.CommandLine;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Inputs.CopyNumber;
using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Changepoints;

/// <summary>The options that say which samples are normal, and of which sex each is.</summary>
internal sealed class CohortFlags(AnalysisCommand command)
{
    private const string Auto = "auto";

    private readonly SamplesOption _normals = command.Samples(
        "--normals",
        "Normal samples on the same bins: files, a folder, or names among the input's samples. "
            + "Shared waves are removed, and what normals show too is masked"
    );
    private readonly Option<string> _sex = command.Value(
        "--sex",
        "auto|female|male|COLUMN",
        Auto,
        "What X and Y are called against: inferred, one sex for all, or a column of --samples"
    );
    private readonly Option<string?> _sheet = command.File(
        "--samples",
        "A sheet with a row for each sample, for --sex"
    );

    /// <summary>The samples to segment, and the normals, which are not among them.</summary>
    public (List<StoredSample> Samples, List<StoredSample> Normals) Read(
        ParseResult parsed,
        CopyNumberCohort cohort,
        string[] paths,
        string[] otherPaths,
        string[]? only,
        RunContext run
    )
    {
        ILookup<bool, string> given = (parsed.GetValue(_normals) ?? [])
            .SelectMany(word =>
                SamplesOption.IsPath(word, run)
                    ? [word]
                    : word.Split(',', StringSplitOptions.TrimEntries)
            )
            .ToLookup(word => SamplesOption.IsPath(word, run));
        string[] files = [.. given[true]];
        string[] names = [.. given[false]];
        List<StoredSample> samples = cohort.Read(
            paths,
            [.. otherPaths, .. files],
            only is null ? null : [.. only.Union(names)]
        );
        List<StoredSample> normals = [.. names.Select(name => Named(cohort, name)).Distinct()];
        if (files.Length > 0)
            normals.AddRange(cohort.Read(files, [.. otherPaths, .. paths], only: null));
        samples = [.. samples.Except(normals)];
        InvalidInputException.Require(
            samples.Count > 0,
            "every sample is among the --normals, so none is left to segment"
        );
        if (normals.Count > 0)
            run.Count(
                "normals",
                normals.Count,
                "[normal corrects|normals correct] the other samples, and [is|are] not in the results"
            );
        if (normals.Count == 1)
            run.Warn(
                "one normal masks no bins, which takes two that agree. Only shared waves are removed"
            );
        return (samples, normals);
    }

    /// <summary>Each sample's sex by its name, where the user gives it.</summary>
    public Dictionary<string, Sex> Sexes(ParseResult parsed, string[] names, RunContext run)
    {
        string choice = parsed.GetValue(_sex)!;
        if (choice is Auto or "female" or "male")
        {
            run.WarnIfGiven("--samples", "--sex names none of its columns");
            return choice == Auto
                ? []
                : names.ToDictionary(name => name, _ => Parse(choice)!.Value);
        }

        string path = parsed.GetValue(_sheet)
            ?? throw new InvalidInputException(
                $"--sex must be auto, female, male or a column of --samples, but is {Words.Quote(choice)} and no sheet is given"
            );
        SampleSheet sheet = SampleSheet.Read(path, run);
        int column = sheet.Require(choice, "--sex");
        Dictionary<string, Sex> sexes = [];
        foreach ((string name, int row) in names.Zip(SampleLabels.Rows(sheet, names)))
        {
            string cell = row < 0 ? "" : sheet.Rows[row][column];
            if (Parse(cell) is { } sex)
                sexes[name] = sex;
            else if (!Numbers.IsMissing(cell) && Words.Plain(cell) is not ("u" or "unknown"))
                throw sheet.Error(
                    row,
                    column,
                    $"{Words.Quote(cell)} is not female, male, F, M, XX, XY or missing"
                );
        }

        if (sexes.Count < names.Length)
            run.Warn(
                $"{sheet.Name} gives no sex for {Words.List(names.Except(sexes.Keys))}, so it is inferred"
            );
        return sexes;
    }

    private static Sex? Parse(string word) =>
        Words.Plain(word) switch
        {
            "female" or "f" or "woman" or "xx" => Sex.Female,
            "male" or "m" or "man" or "xy" => Sex.Male,
            _ => null,
        };

    private static StoredSample Named(CopyNumberCohort cohort, string name)
    {
        try
        {
            return cohort.Named(name);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException(
                $"--normals: {Words.Quote(name)} is no file or folder, and {error.Message}",
                error
            );
        }
    }
}
