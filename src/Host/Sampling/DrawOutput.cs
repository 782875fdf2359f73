using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Sampling;

namespace GpuSelective.Host.Sampling;

internal enum DrawFormat
{
    Tsv,
    Npy,
}

/// <summary>Samples problems, and writes their draws as they come and then their summary.</summary>
internal sealed class DrawOutput
{
    /// <summary>The count of the rest is in the summary.</summary>
    private const int MostWarnings = 10;

    private const int RowsInLog = 5;
    private const string SummaryName = "summary.tsv";

    private readonly DrawFormat _format;
    private readonly bool _isArray;
    private readonly RunContext _run;
    private readonly List<Row> _rows = [];
    private int _poor;
    private int _thinned;

    /// <param name="format">Of the draws.</param>
    /// <param name="isArray">Whether a NumPy array has an axis for the problems.</param>
    /// <param name="run">Where to write.</param>
    public DrawOutput(DrawFormat format, bool isArray, RunContext run)
    {
        _format = format;
        _isArray = isArray;
        _run = run;
        run.RequireFree(Name);
        run.RequireFree(SummaryName);
    }

    private string Name => $"draws.{Words.Hyphenated(_format)}";

    /// <summary>A problem with fewer coordinates than the widest has NA in the rest.</summary>
    public static Column[] Columns(int problem, Draws draws, int widest) =>
        [
            Column.Whole("problem", _ => problem + 1),
            Column.Whole("chain", draw => draws.Chain(draw) + 1),
            .. Enumerable
                .Range(0, widest)
                .Select(x =>
                    Column.Number($"x{x + 1}", draw => x < draws.Dimension ? draws[draw, x] : null)
                ),
        ];

    public void Write(PreparedProblem[] problems)
    {
        SamplingOptions options = problems[0].Options;
        _run.WriteMain(Name, stream => WriteDraws(stream, problems));
        _run.Count("problems_poorly_mixed", _poor);
        _run.Count(
            "problems_thinned",
            _thinned,
            "problem[|s] mixed slowly, so [its|their] draws are several sweeps apart"
        );
        _run.Record.Choices["chains"] = options.ChainCount;
        _run.Record.Choices["burn_in"] = options.BurnIn;

        Column[] columns =
        [
            Column.Whole("problem", i => _rows[i].Problem + 1),
            Column.Text("variable", i => $"x{_rows[i].Coordinate + 1}"),
            Column.Number("mean", i => _rows[i].Summary.Mean),
            Column.Number("sd", i => _rows[i].Summary.StandardDeviation),
            Column.Number("r_hat", i => _rows[i].Summary.RHat),
            Column.Number("ess", i => _rows[i].Summary.EffectiveSize),
            Column.Whole("thinning", i => _rows[i].Spacing),
        ];
        if (_run.HasFolder)
            _run.WriteTable(SummaryName, columns, _rows.Count);
        _run.Summarise(
            $"\nDrew {Words.Counted(options.DrawCount, "point")} in "
                + $"{Words.Counted(options.ChainCount, "chain")} for each of "
                + $"{Words.Counted(problems.Length, "problem")}; {_poor:N0} mixed poorly."
        );
        _run.Summarise(
            TableWriter.Aligned(columns, [.. Enumerable.Range(0, Math.Min(RowsInLog, _rows.Count))])
        );
    }

    private void WriteDraws(Stream stream, PreparedProblem[] problems)
    {
        int count = problems[0].Options.DrawCount;
        int widest = problems.Max(problem => problem.Dimension);
        if (_format == DrawFormat.Npy)
            NpyDraws.WriteHeader(
                stream,
                _isArray ? [problems.Length, count, widest] : [count, widest]
            );
        var writer = new Writer(this, stream, widest, (double)count * problems.Length);
        TruncatedNormalSampler.Write(problems, writer, _run.Execution);
    }

    private void Note(int problem, Diagnosis diagnosis)
    {
        _rows.AddRange(
            diagnosis.Summary.Select(
                (summary, x) => new Row(problem, x, summary, diagnosis.Spacing)
            )
        );
        _thinned += diagnosis.Spacing > 1 ? 1 : 0;
        if (diagnosis.Warning is { } warning && ++_poor <= MostWarnings)
            _run.Warn($"problem {problem + 1}: {warning}");
    }

    /// <summary>Only a file of this run's own is ever cut back.</summary>
    private sealed class Writer(DrawOutput output, Stream stream, int widest, double allDraws)
        : IDrawWriter
    {
        private int _problem;
        private long _written;

        // Where the current problem starts, in the file and among the draws.
        private long _start = output._run.HasFolder ? stream.Position : 0;
        private long _writtenBefore;

        public bool CanTakeBack => output._run.HasFolder;

        public void Write(Draws piece)
        {
            Execution execution = output._run.Execution;
            if (output._format == DrawFormat.Npy)
                NpyDraws.Write(stream, piece, widest, execution.Cancellation);
            else
                TableWriter.Write(
                    stream,
                    Columns(_problem, piece, widest),
                    piece.Count,
                    execution,
                    header: _written == 0
                );
            _written += piece.Count;
            if (output._run.HasFolder)
                execution.Progress?.Invoke("Sampling", _written / allDraws);
        }

        public void TakeBack()
        {
            stream.SetLength(_start);
            stream.Position = _start;
            _written = _writtenBefore;
        }

        public void Complete(Diagnosis diagnosis)
        {
            output.Note(_problem++, diagnosis);
            _start = CanTakeBack ? stream.Position : 0;
            _writtenBefore = _written;
        }
    }

    private readonly record struct Row(
        int Problem,
        int Coordinate,
        CoordinateSummary Summary,
        int Spacing
    );
}
