using System.CommandLine;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Inputs;
using GpuSelective.Host.Inputs.CopyNumber;
using GpuSelective.Host.Inputs.Genes;
using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Changepoints;

internal sealed class RecurrentCommand : AnalysisCommand
{
    private readonly Argument<string[]> _input;
    private readonly Option<string?> _genes;
    private readonly Option<string?> _sheet;
    private readonly Option<string?> _group;
    private readonly Option<string?> _case;
    private readonly Option<string?> _control;
    private readonly Func<ParseResult, RecurrentTable> _table;
    private readonly RecurrentFlags _flags;

    public RecurrentCommand()
        : base(
            "recurrent",
            "Find the gains and losses that recur in a cohort of tumours, and how often.",
            "cohort.seg --genes genes.gtf --out results"
        )
    {
        _input = Inputs(
            "SEGMENTS",
            "A .seg; .seg, .cns or GDC segment files, or a folder of them; or the results of changepoints"
        );
        _genes = File(
            "--genes",
            "Genes to name, and to call in each sample: GTF, GFF3, BED, refFlat or a table"
        );
        _sheet = File("--samples", "A sheet with a row for each tumour, to compare two groups");
        _group = Optional<string?>(
            "--group",
            "COLUMN",
            "The sheet's column of groups [default: group]"
        );
        _case = Optional<string?>("--case", "LEVEL", "Differences are this group less the other");
        _control = Optional<string?>("--control", "LEVEL", "The other group");
        _table = Table(RecurrentTable.Peaks, "The table for standard output");
        _flags = new RecurrentFlags(this);
        AddCommonOptions();
        Usual(
            "Peaks",
            ("--genes", "Genes"),
            ("--min-change", "Least change"),
            ("--fwer", "Family-wise error rate"),
            ("--level", "Level of the intervals"),
            ("--build", "Genome build")
        );
        Usual(
            "Comparing two groups",
            ("--samples", "Sample sheet"),
            ("--group", "Group column"),
            ("--case", "Case level"),
            ("--control", "Control level")
        );
    }

    public override string Title => "Recurrent gains and losses";

    protected override IEnumerable<string> UsualFiles => ["peaks.tsv", "report.html"];

    protected override IEnumerable<string> OccasionalFiles =>
        ["genes.tsv", "arms.tsv", "differences.tsv"];

    public override void Check(ParseResult parsed, RunContext run)
    {
        _flags.Options(parsed).Check();
        bool hasSheet = parsed.GetValue(_sheet) is not null;
        foreach (Option<string?> option in (Option<string?>[])[_group, _case, _control])
            InvalidInputException.Require(
                hasSheet || parsed.GetValue(option) is null,
                $"{option.Name} needs a sheet in --samples"
            );
        InvalidInputException.Require(
            hasSheet || _table(parsed) != RecurrentTable.Differences,
            "--table differences needs a sheet in --samples"
        );
        InvalidInputException.Require(
            parsed.GetValue(_genes) is not null || _table(parsed) != RecurrentTable.Genes,
            "--table genes needs --genes"
        );
    }

    protected override void Run(ParseResult parsed, RunContext run)
    {
        Check(parsed, run);
        string[] paths = parsed.GetValue(_input)!;
        RecurrenceOptions options = _flags.Options(parsed);
        GeneFile? genes = parsed.GetValue(_genes) is { } path ? GeneFile.Read(path, run) : null;
        SegmentCohort cohort = Read(parsed, paths, options, genes, run);
        TumourGroups? groups = parsed.GetValue(_sheet) is { } sheet
            ? TumourGroups.Read(
                SampleSheet.Read(sheet, run),
                cohort.Samples,
                (parsed.GetValue(_group), parsed.GetValue(_case), parsed.GetValue(_control)),
                run
            )
            : null;
        run.Record.EndStage("read");

        RecurrentTable table = _table(parsed);
        if (run.HasFolder)
            run.WarnIfGiven("--table", "--out writes every table");
        else if (table != RecurrentTable.Differences)
            run.WarnIfGiven(
                "--samples",
                "the groups are compared with --out, or with --table differences"
            );
        bool Wanted(RecurrentTable own) => run.HasFolder || own == table;
        IEnumerable<string> Members(string level) =>
            cohort.Samples.Where((_, s) => groups!.Labels[s] == level);
        var results = new RecurrentResults(
            InputFiles.Name(paths),
            cohort,
            options,
            genes?.Index,
            groups,
            Wanted(RecurrentTable.Peaks) ? cohort.FindPeaks() : null,
            Wanted(RecurrentTable.Differences) && groups is not null
                ? cohort.Compare(Members(groups.Case), Members(groups.Control))
                : null
        );
        foreach (string warning in cohort.Warnings)
            run.Warn(warning);
        run.Record.EndStage("analyse");
        new RecurrentOutput(results, run).Write(table);
        run.Recommend("peaks");
    }

    /// <summary>The segments as read are let go once the cohort has its own, smaller, copy.</summary>
    private SegmentCohort Read(
        ParseResult parsed,
        string[] paths,
        RecurrenceOptions options,
        GeneFile? genes,
        RunContext run
    )
    {
        SegmentedSample[] samples = new SegmentReader(_flags.Reading(parsed), run).Read(
            paths,
            OtherPaths(parsed)
        );
        SegmentCohort cohort;
        try
        {
            cohort = new SegmentCohort(samples, options, run.Execution);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"{InputFiles.Name(paths)}: {error.Message}", error);
        }

        string? build = cohort.Build is { } known ? Words.Hyphenated(known) : null;
        if (build is not null)
        {
            run.Record.Choices["build"] = build;
            run.Info($"The positions are taken as {build}");
        }

        if (genes is not null)
        {
            var extents = samples
                .SelectMany(sample => sample.Segments)
                .AggregateBy(
                    segment => segment.Chromosome,
                    0L,
                    (last, segment) => Math.Max(last, segment.End)
                );
            GenomeBuild.Check(
                genes,
                new BuildEvidence([.. extents.Select(own => (own.Key, own.Value))], build, []),
                run
            );
        }

        return cohort;
    }
}
