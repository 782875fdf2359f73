using System.CommandLine;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Formats;
using GpuSelective.Host.Inputs.CopyNumber;
using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Changepoints;
using GpuSelective.Studies;

namespace GpuSelective.Host.Studies;

internal sealed class CalibrateCommand : AnalysisCommand
{
    private static readonly string[] s_names = [.. Study.All.Select(study => study.Name)];

    private readonly Option<string?> _studies;
    private readonly Option<string?> _matrix;
    private readonly Option<string?> _samples;
    private readonly Option<string?> _profile;
    private readonly Option<int> _replicates;

    public CalibrateCommand()
        : base(
            "calibrate",
            "Run the simulation studies of coverage, error rates and power.",
            "--studies experiment-1,signs --replicates 200 --out calibration"
        )
    {
        _studies = Optional<string?>(
            "--studies",
            "NAMES",
            $"Some of {string.Join(", ", s_names)}, separated by commas [default: all]"
        );
        _replicates = Value(
            "--replicates",
            "N",
            1000,
            "The effort; each study takes a multiple of it"
        );
        _matrix = File(
            "--matrix",
            "Betas with chrom and pos, whose means and covariances are the truth of 'realism' [default: generated ones]"
        );
        _samples = File("--samples", "That matrix's sample sheet");
        _profile = File(
            "--profile",
            "Log ratios whose residuals 'tails' resamples, besides normal and Laplace noise"
        );
        AddCommonOptions();
    }

    protected override void Run(ParseResult parsed, RunContext run)
    {
        string[] names = parsed.GetValue(_studies)?.Split(',', StringSplitOptions.TrimEntries)
            ?? s_names;
        int replicates = parsed.GetValue(_replicates);
        InvalidInputException.Require(
            names.All(s_names.Contains),
            $"no study {Words.List(names.Except(s_names))}. The studies are {string.Join(", ", s_names)}"
        );
        InvalidInputException.RequireWithin("--replicates", replicates, 4, 100_000);
        InvalidInputException.Require(
            parsed.GetValue(_matrix) is null == parsed.GetValue(_samples) is null,
            "--matrix and --samples go together"
        );
        Cohort cohort = ReadCohort(parsed.GetValue(_matrix), parsed.GetValue(_samples), run);
        double[]? residuals = parsed.GetValue(_profile) is { } profile
            ? Residuals(profile, run)
            : null;

        List<StudyTable> tables = [];
        Execution execution = run.Execution;
        var inputs = new StudyInputs(replicates, execution, cohort, residuals);
        foreach ((int index, string name) in s_names.Intersect(names).Index())
        {
            run.Info($"Running {name}");
            execution.Progress?.Invoke(name, (double)index / names.Length);
            tables.AddRange(Study.All.Single(study => study.Name == name).Run(inputs));
            run.Record.EndStage(name);
        }

        CalibrationOutput.Write(tables, replicates, run);
    }

    private static Cohort ReadCohort(string? path, string? sheetPath, RunContext run)
    {
        if (path is null)
            return Cohort.Generated(run.Execution.Seed);

        using var source = new MatrixFile(path, run);
        SampleSheet sheet = SampleSheet.Read(sheetPath!, run);
        var comparison = new Comparison(
            sheet,
            source.Match(sheet, null).Confirm(source.Name, run),
            new ComparisonRequest(),
            run
        );
        using var matrix = new StoredMatrix(
            comparison.Samples.Length,
            ValueScale.AsIs,
            needsNames: false
        );
        source.Read(comparison.Samples, null, matrix);
        matrix.Finish(source.Name, null, 0, run);
        return Cohort.Of(
            $"{Path.GetFileName(path)}, {comparison.Description}",
            matrix,
            comparison.Design
        );
    }

    /// <summary>The first sample's values less the means of its segments.</summary>
    private static double[] Residuals(string path, RunContext run)
    {
        using var cohort = new CopyNumberCohort(Overrides.None, run);
        Profile first = cohort.Load(cohort.Read([path], [], only: null)[0]);
        IReadOnlyList<double> values = first.Values;
        ChangepointResults results = ChangepointAnalysis.Run(
            values,
            first.Order,
            new ChangepointOptions
            {
                Noise = NoiseModel.Uniform,
                RemoveOutliers = false,
                DeadBelow = ChangepointOptions.UsualDeadLimit,
                Bins = first.Bins,
            },
            run.Execution
        );
        InvalidInputException.Require(
            results.Sigma is not null,
            $"{first.Source}: its first sample has no noise to resample"
        );
        return
        [
            .. results
                .Segments.SelectMany(segment => Enumerable.Repeat(segment.Mean, segment.Points))
                .Zip(results.Used, (mean, row) => values[row] - mean),
        ];
    }
}
