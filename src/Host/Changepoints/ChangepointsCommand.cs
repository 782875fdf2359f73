using System.CommandLine;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Formats;
using GpuSelective.Host.Inputs;
using GpuSelective.Host.Inputs.CopyNumber;
using GpuSelective.Host.Inputs.Genes;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Changepoints;

internal sealed class ChangepointsCommand : AnalysisCommand
{
    private readonly Argument<string[]> _input;
    private readonly Option<string?> _genes;
    private readonly Func<ParseResult, ChangepointTable> _table;
    private readonly CohortFlags _cohort;
    private readonly ChangepointFlags _flags;
    private readonly ReaderOptions _reader;

    public ChangepointsCommand()
        : base(
            "changepoints",
            "Segment copy-number profiles, and test and estimate each jump given that it was found.",
            "tumour.cnr --table segments"
        )
    {
        _input = Inputs(
            "INPUT",
            "Tables of chrom, pos and a column for each sample; CNVkit's .cnr files; a folder of "
                + "either; one column of numbers; or - for standard input"
        );
        _genes = File(
            "--genes",
            "Genes to name: GTF, GFF3, BED, refFlat or a table [default: those of a .cnr]"
        );
        _table = Table(
            ChangepointTable.Changepoints,
            "The table for standard output. segments has the gains and losses to publish"
        );
        _cohort = new CohortFlags(this);
        Heading("Detection and tests");
        _flags = new ChangepointFlags(this);
        _reader = ReaderOptions.ForCopyNumber(this);
        AddCommonOptions();
        Usual(
            "Samples and genes",
            ("--normals", "Normals"),
            ("--samples", "Sample sheet"),
            ("--sex", "Sex"),
            ("--only", "Only these samples"),
            ("--genes", "Genes")
        );
        Usual(
            "Calls",
            ("--min-change", "Least change"),
            ("--alpha", "Error rate"),
            ("--level", "Level of the intervals")
        );
    }

    public override string Title => "Copy-number changepoints";

    protected override IEnumerable<string> UsualFiles =>
        ["changepoints.tsv", "segments.tsv", "segments.seg", "samples.tsv", "report.html"];

    protected override IEnumerable<string> OccasionalFiles => ["*.cns", "frequencies.tsv"];

    public override void Check(ParseResult parsed, RunContext run) => _flags.Check(parsed);

    protected override void Run(ParseResult parsed, RunContext run)
    {
        _flags.Check(parsed);
        string[] paths = parsed.GetValue(_input)!;
        string? genePath = parsed.GetValue(_genes);
        Overrides overrides = _reader.Read(parsed);
        using var cohort = new CopyNumberCohort(overrides, run);
        (List<StoredSample> samples, List<StoredSample> normals) = _cohort.Read(
            parsed,
            cohort,
            paths,
            OtherPaths(parsed),
            overrides.Samples,
            run
        );
        cohort.Sexes = _cohort.Sexes(
            parsed,
            [.. samples.Concat(normals).Select(sample => sample.Name)],
            run
        );
        string name = InputFiles.Name(paths);
        CountRows(cohort, samples, name, run);

        ChangepointOptions options = _flags.For(parsed, samples, run);
        var analysis = new ChangepointCohort(options);
        ChangepointFlags.Announce(analysis, run);
        GeneFile? genes = genePath is null ? null : GeneFile.Read(genePath, run);
        ChangepointTable table = _table(parsed);
        bool namesGenes = run.HasFolder || table == ChangepointTable.Segments;
        if (!namesGenes)
            run.WarnIfGiven(
                "--genes",
                "genes are named in the files of --out, or by --table segments"
            );
        if (run.HasFolder)
            run.WarnIfGiven("--table", "--out writes every table");
        SegmentGenes? named = namesGenes ? SegmentGenes.Of(cohort, samples, genes, run) : null;
        run.Record.EndStage("read");

        // By name, so that the order of files or columns does not choose the panel.
        IEnumerable<Profile> Sorted(List<StoredSample> some) =>
            some.OrderBy(sample => sample.Name, StringComparer.Ordinal).Select(cohort.Load);
        if (normals.Count > 0)
            analysis = analysis.WithNormals(Sorted(normals), Sorted(samples), run.Execution);
        var job = new ChangepointJob(name, samples, options, analysis, named) { Table = table };
        using var output = new ChangepointOutput(job, run);
        Segment(cohort, job, output, run);
        run.Record.EndStage("analyse");
        output.Finish();
        run.Recommend("segments");
    }

    private static void Segment(
        CopyNumberCohort cohort,
        ChangepointJob job,
        ChangepointOutput output,
        RunContext run
    )
    {
        Queue<BinLayout> layouts = [];
        Profile Load(StoredSample sample)
        {
            layouts.Enqueue(cohort.Layout(sample));
            return cohort.Load(sample);
        }

        IEnumerable<ProfileResults> results = job.Analysis.Run(
            job.Samples.Select(Load),
            run.Execution
        );
        foreach ((int s, ProfileResults own) in results.Index())
        {
            output.Add(
                new SampleResult(job.Samples[s].Table, layouts.Dequeue(), own.Profile, own.Results)
            );
            run.Execution.Progress?.Invoke("Testing samples", (s + 1.0) / job.Samples.Count);
        }
    }

    /// <summary>The bins that a table's samples share count once.</summary>
    private static void CountRows(
        CopyNumberCohort cohort,
        List<StoredSample> samples,
        string name,
        RunContext run
    )
    {
        (long rows, long repeated, long backward) = (0, 0, 0);
        foreach (StoredSample sample in samples.DistinctBy(sample => (sample.Table, sample.Bins)))
        {
            ProbeOrder order = cohort.Layout(sample).Order;
            rows += sample.Bins.Rows;
            repeated += order.Repeated;
            backward += order.Backward;
        }

        run.Count(
            "rows",
            rows,
            $"row[|s] of {Words.Counted(samples.Count, "sample")} read from {name}"
        );
        run.Count("samples", samples.Count);
        run.Count(
            "rows_without_position",
            cohort.Unplaced,
            "[row has|rows have] no chromosome or position; [its|their] values count as missing"
        );
        run.Count(
            "positions_repeated",
            repeated,
            "[row repeats|rows repeat] a position, and [keeps its|keep their] order"
        );
        run.Count(
            "positions_backward",
            backward,
            "[row steps|rows step] backwards, and [was|were] sorted into place"
        );
    }
}
