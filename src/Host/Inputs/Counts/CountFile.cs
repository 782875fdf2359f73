using GpuSelective.Host.Formats;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Scratch;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Counts;

/// <summary>What reading one sample's file gave.</summary>
/// <param name="Tiles">Its counts.</param>
/// <param name="Tally">What became of its rows.</param>
/// <param name="Record">Its checksum and warnings.</param>
internal sealed record FileCounts(TileWriter Tiles, RowTally Tally, RunRecord Record);

/// <summary>A file of a folder, which may hold one sample's read counts, or a part of them.</summary>
internal sealed class CountFile
{
    private readonly RunContext _run;
    private readonly CountChoices _choices;
    private readonly Lazy<(CountLayout? Layout, InvalidInputException? Problem)> _head;
    private bool _looksLikeCounts;

    /// <param name="folder">As the user gave it.</param>
    /// <param name="relative">The file's path within it.</param>
    /// <param name="choices">How to read it.</param>
    /// <param name="run">The run.</param>
    public CountFile(string folder, string relative, CountChoices choices, RunContext run)
    {
        Relative = relative;
        Name = Path.Combine(folder, relative);
        _choices = choices;
        _run = run;
        _head = new(Peek);
    }

    public string Name { get; }

    public string Relative { get; }

    /// <summary>Null if the file holds no counts that are wanted.</summary>
    public CountLayout? Layout => _head.Value.Layout;

    /// <summary>Why it has no layout.</summary>
    public InvalidInputException? Problem => _head.Value.Problem;

    /// <summary>Whether it has a layout, or else rows of counts that fit none.</summary>
    public bool HoldsCounts => Layout is not null || _looksLikeCounts;

    /// <summary>Whether it could not be read at all, as opposed to holding something else.</summary>
    public bool IsDamaged => Problem?.InnerException is not null;

    public bool IsEmpty => FolderFiles.IsEmpty(_run.FullPath(Name));

    /// <summary>Without that of a compression.</summary>
    public string Extension => Path.GetExtension(FileNames.Unpacked(Name)).ToLowerInvariant();

    public int FirstBase => _choices.FirstBase ?? Layout!.Format.FirstBase;

    /// <summary>Reads the whole file on this thread.</summary>
    public FileCounts Read(int number, AppendFile scratch, Action<double> progress)
    {
        RunContext own = OwnRun((_, fraction) => progress(fraction));
        using Table table = Table.Open(Name, own, CountLayout.Hints);
        int titles = table.Layout.Titles - table.Preamble.Count(IsTrackLine);
        if (titles > 0)
            own.Warn($"{Name}: passed over {Words.Counted(titles, "line")} above the table");
        if (Layout!.ContradictsItself)
            own.Warn(
                $"{Name}: its percentages do not follow from its counts. Column "
                    + $"{Layout[CountRole.Methylated] + 1} was read as methylated reads, and "
                    + $"column {Layout[CountRole.Unmethylated] + 1} as unmethylated ones"
            );

        var tiles = new TileWriter(number, scratch);
        var parser = new CountParser(Layout, _choices, FirstBase, tiles);
        table.Read(parser.Parse, _ => { });
        tiles.Flush();
        InvalidInputException.Require(
            parser.Tally.SliverExcess <= 0,
            $"{Name}: as percentages, most of its levels stand for less than half a read. "
                + "If they are fractions, give the counts as the columns chr, pos, N and X"
        );
        return new FileCounts(tiles, parser.Tally, own.Record);
    }

    private static bool IsTrackLine(string line) =>
        line.StartsWith("track", StringComparison.Ordinal);

    /// <summary>
    /// Files are read side by side, so each keeps a record of its own, and the run's takes them in
    /// order. A file that is only looked at leaves no trace.
    /// </summary>
    private RunContext OwnRun(Action<string, double>? progress) =>
        new(Serilog.Core.Logger.None, _run.Execution.Serial with { Progress = progress })
        {
            BaseFolder = _run.BaseFolder,
            MostBytes = _run.MostBytes,
        };

    private (CountLayout?, InvalidInputException?) Peek()
    {
        try
        {
            InvalidInputException.Require(!IsEmpty, $"{Name}: the file is empty");
            using Table table = Table.Open(Name, OwnRun(progress: null), CountLayout.Hints);
            return (Recognise(table), null);
        }
        catch (InvalidInputException problem)
        {
            return (null, problem);
        }
    }

    private CountLayout Recognise(Table table)
    {
        InvalidInputException.Require(
            table.Layout.Sample.Length > 0,
            $"{Name}: the file has no rows"
        );
        _looksLikeCounts = CountLayout.LooksLikeCounts(table);
        string expected = _choices.Format is { } key
            ? $"the format {key}"
            : $"any format of read counts ({string.Join(", ", CountFormats.Keys)})";
        CountLayout layout = CountLayout.Recognise(table, _choices.Format)
            ?? throw new InvalidInputException(
                $"{Name}, line {table.Layout.FirstRow + 1}: rows such as "
                    + $"{Words.Quote(string.Join(' ', table.Layout.Sample[0]))} do not fit "
                    + $"{expected}. Any counts can be given as the columns chr, pos, N (all reads) "
                    + "and X (methylated reads)"
            );
        InvalidInputException.Require(
            layout.Format.Refusal is null,
            $"{Name}: this is {layout.Format.Title}. {layout.Format.Refusal}"
        );
        if (layout.Context is { } context && _choices.Context != CytosineContext.All)
            InvalidInputException.Require(
                context == _choices.Context,
                $"{Name}: its first line names another context. "
                    + $"To read it, give --context {Words.Hyphenated(context)}"
            );
        return layout;
    }
}
