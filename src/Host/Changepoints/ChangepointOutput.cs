using GpuSelective.Host.Inputs.CopyNumber;
using GpuSelective.Host.Inputs.Genes;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Scratch;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Changepoints;

/// <summary>
/// Writes each sample's rows as it finishes, and keeps only a bounded amount for the report.
/// </summary>
internal sealed class ChangepointOutput : IDisposable
{
    // These keep the report to a few megabytes, whatever the cohort.
    private const int MostKeptRows = 20_000;

    private const int LoggedRows = 5;

    private static readonly string[] s_loggedColumns =
    [
        "sample",
        "chrom",
        "pos",
        "effect",
        "lower",
        "upper",
        "pos_lower",
        "pos_upper",
    ];

    private readonly CopyNumberTable _table;
    private readonly ChangepointPlan _plan;
    private readonly RunContext _run;
    private readonly ChangepointTally _tally;

    /// <summary>Standard output gets nothing until every sample has succeeded.</summary>
    private readonly Stream _main = ScratchFile.Create();

    private readonly Dictionary<string, Stream> _files = [];
    private readonly CallFrequencies? _frequencies;
    private readonly SegmentGenes? _genes;
    private readonly ProfileData? _profiles;
    private List<SegmentRow> _segments = [];
    private List<ChangepointRow> _kept = [];
    private bool _begun;

    public ChangepointOutput(
        CopyNumberTable table,
        ChangepointPlan plan,
        SegmentGenes? genes,
        RunContext run
    )
    {
        _genes = genes;
        _profiles = run.HasFolder ? new ProfileData(table, genes?.Index) : null;
        _table = table;
        _plan = plan;
        _run = run;
        _tally = new ChangepointTally(run);
        int samples = table.Chosen.Length;
        if (run.HasFolder && samples > 1)
            _frequencies = new CallFrequencies(table.Order);

        run.Count(
            "rows",
            table.Rows,
            $"row[|s] of {Words.Counted(samples, "sample")} read from {table.Name}"
        );
        run.Count("samples", samples);
        run.Count(
            "rows_without_position",
            table.Unplaced,
            "[row has|rows have] no chromosome or position; [its|their] values count as missing"
        );
        run.Count(
            "positions_repeated",
            table.Order.Repeated,
            "[row repeats|rows repeat] a position, and [keeps its|keep their] order"
        );
        run.Count(
            "positions_backward",
            table.Order.Backward,
            "[row steps|rows step] backwards, and [was|were] sorted into place"
        );
        run.Info($"Method: {plan.Phrase}");
        run.Record.Choices["algorithm"] = Words.Hyphenated(plan.Search.Algorithm.Name);
        run.Record.Choices["condition"] = Words.Hyphenated(plan.Test.Settings.Condition.Name);
        run.Record.Choices["two_sided"] = plan.Test.Settings.TwoSided;
        run.Record.Choices["noise"] = Words.Hyphenated(plan.Noise.Name);
    }

    public void Add(SampleResult sample)
    {
        ChangepointResults results = sample.Results;
        List<ChangepointRow> rows =
        [
            .. results.Changepoints.Select(jump => new ChangepointRow(sample.Name, jump)),
        ];
        TableWriter.Write(_main, Columns(rows), rows.Count, _run.Execution.Serial, header: !_begun);
        if (_run.HasFolder)
            AddCompanions(sample);
        _begun = true;
        _tally.Add(sample);
        if (_table.Chosen.Length == 1 && results.Sigma is { } sigma)
            _run.Record.Choices["sigma"] = sigma;

        // The estimand's closure would keep the sample's values alive.
        foreach (Changepoint jump in results.Changepoints)
            jump.Measure = null;
        _kept.AddRange(rows);
        if (Math.Max(_kept.Count, _segments.Count) > 2 * MostKeptRows)
            KeepStrongest();
    }

    public void Finish()
    {
        _tally.Record();
        _main.Position = 0;
        _run.WriteMain("changepoints.tsv", _main.CopyTo);
        KeepStrongest();
        List<CallCount> counts = _frequencies?.Counts() ?? [];
        if (_frequencies is not null)
            _run.WriteTable("frequencies.tsv", FrequencyColumns(counts), counts.Count);

        string summary = _tally.Summary(_plan.Significance.Alpha);
        if (_profiles is not null)
        {
            new ChangepointReport(_table, _plan, summary, _run)
                .Profiles(_profiles, counts)
                .Segments(_segments, _genes)
                .Write(_kept, Columns(_kept));
        }

        _run.Summarise($"\n{summary}");
        if (_tally.Found == 0)
            return;
        IEnumerable<Column> logged = s_loggedColumns.Select(name =>
            Columns(_kept).Single(column => column.Name == name)
        );
        _run.Summarise(
            TableWriter.Aligned(logged, [.. Enumerable.Range(0, Math.Min(LoggedRows, _kept.Count))])
        );
    }

    public void Dispose()
    {
        _main.Dispose();
        foreach (Stream file in _files.Values)
            file.Dispose();
    }

    private void AddCompanions(SampleResult sample)
    {
        ChangepointResults results = sample.Results;
        int segments = results.Segments.Count;
        SegmentRow[] rows =
        [
            .. results.Segments.Select(segment => new SegmentRow(
                sample.Name,
                segment,
                segment.Mean - results.Baseline
            )),
        ];
        List<Column> calls = SegmentFiles.Calls(_table, rows);
        if (_genes is not null)
            calls.Add(Column.Text("genes", i => GeneIndex.Join(_genes.Of(rows[i].Segment))));
        Append("segments.tsv", calls, segments);
        Append("segments.seg", SegmentFiles.Seg(_table, sample), segments);
        Append("samples.tsv", ChangepointColumns.Sample(sample), 1);
        if (_table.IsCnr)
        {
            // CNVkit names a sample after its file.
            List<Column> cns = SegmentFiles.Cns(_table, results);
            _run.WriteTable("segments.cns", cns, segments);
            _run.WriteTable(_run.NameAfter(sample.Name, ".cns"), cns, segments);
        }

        _frequencies?.Add(results.Segments);
        _segments.AddRange(rows);
        _profiles!.Add(sample);
    }

    private void Append(string name, IReadOnlyList<Column> columns, int rows)
    {
        if (!_begun)
            _files[name] = _run.CreateFile(name);
        TableWriter.Write(_files[name], columns, rows, _run.Execution.Serial, header: !_begun);
    }

    /// <summary>
    /// Significant changepoints first, and each kind by its p-value. Gains and losses first, and each
    /// kind by its size.
    /// </summary>
    private void KeepStrongest()
    {
        _segments =
        [
            .. _segments
                .OrderBy(row => row.Segment.Call is not (SegmentCall.Gain or SegmentCall.Loss))
                .ThenByDescending(row => Math.Abs(row.Change ?? 0))
                .Take(MostKeptRows),
        ];
        _kept =
        [
            .. _kept
                .OrderBy(row => !row.Jump.Significant)
                .ThenBy(row => row.Jump.Log10P ?? 1)
                .Take(MostKeptRows),
        ];
    }

    private List<Column> Columns(List<ChangepointRow> rows) =>
        ChangepointColumns.Changepoints(
            _table,
            rows,
            withContrasts: _plan.Contrasts.Given.Count > 0
        );

    private Column[] FrequencyColumns(List<CallCount> counts) =>
        [
            Column.Text("chrom", i => _table.Chromosome(counts[i].First)),
            Column.Whole("start", i => _table.Start(counts[i].First)),
            Column.Whole("end", i => _table.End(counts[i].Last)),
            Column.Whole("samples", i => counts[i].Samples),
            Column.Whole("gains", i => counts[i].Gains),
            Column.Whole("losses", i => counts[i].Losses),
            Column.Number("gain_frequency", i => counts[i].GainShare),
            Column.Number("loss_frequency", i => counts[i].LossShare),
        ];
}
