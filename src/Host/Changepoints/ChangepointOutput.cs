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

    private readonly ChangepointJob _job;
    private readonly RunContext _run;
    private readonly ChangepointTally _tally;

    /// <summary>Standard output gets nothing until every sample has succeeded.</summary>
    private readonly Stream _main = ScratchFile.Create();

    private readonly Dictionary<string, Stream> _files = [];
    private readonly CallFrequencies? _frequencies;
    private readonly ProfileData? _profiles;
    private List<SegmentRow> _segments = [];
    private List<ChangepointRow> _kept = [];
    private long _segmentCount;
    private bool _begun;

    public ChangepointOutput(ChangepointJob job, RunContext run)
    {
        _job = job;
        _run = run;
        _profiles = run.HasFolder ? new ProfileData(job) : null;
        _tally = new ChangepointTally(run);
        if (run.HasFolder && job.Samples.Count > 1)
            _frequencies = new CallFrequencies();
    }

    private string MainName => $"{Words.Underscored(_job.Table)}.tsv";

    public void Add(SampleResult sample)
    {
        ChangepointResults results = sample.Results;
        List<ChangepointRow> rows =
        [
            .. results.Changepoints.Select(jump => ChangepointRow.Of(sample, jump)),
        ];
        Append("changepoints.tsv", Columns(rows), rows.Count);
        if (_run.HasFolder || _job.Table != ChangepointTable.Changepoints)
            AddCompanions(sample);
        _begun = true;
        _tally.Add(sample);
        if (_job.Samples.Count == 1 && results.Sigma is { } sigma)
            _run.Record.Choices["sigma"] = sigma;
        _kept.AddRange(rows);
        if (Math.Max(_kept.Count, _segments.Count) > 2 * MostKeptRows)
            KeepStrongest();
    }

    public void Finish()
    {
        _tally.Record();
        _main.Position = 0;
        if (!_run.HasFolder)
            _run.WriteMain(MainName, _main.CopyTo);
        KeepStrongest();
        IReadOnlyList<CallCount> counts = _frequencies?.Counts() ?? [];
        if (_frequencies is not null)
        {
            Column[] columns = ChangepointColumns.Frequencies(counts, _job.HasChromosomes);
            _run.WriteTable("frequencies.tsv", columns, counts.Count);
        }

        string summary = _tally.Summary(_job.Options.Alpha);
        if (_profiles is not null)
        {
            new ChangepointReport(_job, summary, _run)
                .Profiles(_profiles, counts)
                .Segments(_segments, _segmentCount)
                .Frequencies(counts)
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
        IReadOnlyList<Segment> segments = sample.Results.Segments;
        string[][] genes = [.. segments.Select(own => _job.Genes?.Of(sample.Bins, own) ?? [])];
        SegmentRow[] rows =
        [
            .. segments.Select(
                (own, i) =>
                    SegmentRow.Of(sample, own) with
                    {
                        FirstGenes = SegmentGenes.Shortened(genes[i]),
                    }
            ),
        ];
        List<Column> calls = SegmentFiles.Calls(rows);
        if (_job.Genes is not null)
            calls.Add(Column.Text("genes", i => GeneIndex.Join(genes[i])));
        Append("segments.tsv", calls, rows.Length);
        Append("segments.seg", SegmentFiles.Seg(rows), rows.Length);
        Append("samples.tsv", ChangepointColumns.Sample(sample), 1);
        if (!_run.HasFolder)
            return;
        if (sample.Table.IsCnr)
        {
            // CNVkit names a sample after its file.
            List<Column> cns = SegmentFiles.Cns(sample, rows);
            if (_job.Samples.Count == 1)
                _run.WriteTable("segments.cns", cns, rows.Length);
            _run.WriteTable(_run.NameAfter(sample.Name, ".cns"), cns, rows.Length);
        }

        _frequencies?.Add(sample.Bins.Order, segments);
        _segments.AddRange(rows);
        _segmentCount += rows.Length;
        _profiles!.Add(sample);
    }

    private void Append(string name, IReadOnlyList<Column> columns, int rows)
    {
        if (!_run.HasFolder && name != MainName)
            return;
        if (!_begun)
        {
            _files[name] = _run.HasFolder ? _run.CreateFile(name) : _main;
            _run.Record.Describe(name, columns);
        }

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
                .ThenByDescending(row => Math.Abs(row.Segment.Change ?? 0))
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
        ChangepointColumns.Changepoints(rows, withContrasts: _job.Options.Contrasts?.Count > 0);
}
