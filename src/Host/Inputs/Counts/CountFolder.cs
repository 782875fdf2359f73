using GpuSelective.Host.Formats;
using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Counts;

/// <summary>
/// Files of read counts for each sample, among whatever else a pipeline left there.
/// </summary>
internal sealed class CountFolder
{
    /// <summary>Files that are not worth opening.</summary>
    private static readonly string[] s_otherExtensions =
        ".bam .bai .cram .crai .sam .tbi .csi .bw .bigwig .bb .fa .fq .fastq .idat .png .pdf .html .json .log .md .md5 .zip".Split(
            ' '
        );

    /// <summary>Those of array data, and of a sheet.</summary>
    private static readonly string[] s_tableExtensions = [".txt", ".tsv", ".csv"];

    private readonly string _path;
    private readonly CountFile[] _files;
    private readonly CountChoices _choices;
    private readonly RunContext _run;
    private FileMatch? _match;

    private CountFolder(string path, CountFile[] files, CountChoices choices, RunContext run)
    {
        _path = path;
        _files = files;
        _choices = choices;
        _run = run;
    }

    /// <summary>
    /// Null unless the path is a folder of counts, as opposed to one of array data.
    /// </summary>
    /// <param name="path">What the user gave.</param>
    /// <param name="choices">How to read counts.</param>
    /// <param name="run">The run.</param>
    /// <param name="otherInputs">Files that may lie in the folder without being samples.</param>
    public static CountFolder? Open(
        string path,
        CountChoices choices,
        RunContext run,
        params string?[] otherInputs
    )
    {
        if (path.Length == 0 || !Directory.Exists(run.FullPath(path)))
            return null;
        CountFile[] files =
        [
            .. FolderFiles
                .List(path, run, otherInputs)
                .Select(file => new CountFile(path, file, choices, run))
                .Where(file => !s_otherExtensions.Contains(file.Extension)),
        ];
        bool mayBeArrays = files.Any(file =>
            s_tableExtensions.Contains(file.Extension) && !IsSheet(file)
        );
        bool holdsCounts =
            !mayBeArrays
            || CountFormats.Keys.Contains(choices.Format)
            || files.Any(file => !IsFromGdc(file) && !IsSheet(file) && file.HoldsCounts);
        return files.Length > 0 && holdsCounts ? new CountFolder(path, files, choices, run) : null;
    }

    /// <summary>
    /// Whether a file that failed as a matrix is one sample's counts. A pipe is not read again.
    /// </summary>
    public static bool IsOneSample(string path, RunContext run) =>
        path.Length > 0
        && new FileInfo(run.FullPath(path)) is { Exists: true, Length: > 0 }
        && new CountFile("", path, new CountChoices(), run).Layout is { ContradictsItself: false };

    /// <summary>The folder's uppermost file with a name such as samples.tsv, or null.</summary>
    public SampleSheet? OwnSheet()
    {
        CountFile[] sheets =
        [
            .. _files
                .Where(file => IsSheet(file) && !IsResult(file))
                .GroupBy(file => file.Relative.Count(c => c == Path.DirectorySeparatorChar))
                .MinBy(depth => depth.Key)
                ?.AsEnumerable()
                ?? [],
        ];
        InvalidInputException.Require(
            sheets.Length <= 1,
            $"{_path}: {Words.List(sheets.Select(file => file.Relative))} could each be the sample "
                + "sheet. Name one in --samples"
        );
        if (sheets is not [var sheet])
            return null;
        InvalidInputException.Require(!sheet.IsEmpty, $"{sheet.Name}: the file is empty");
        _run.Info($"The sample sheet is {sheet.Name}");
        return SampleSheet.Read(sheet.Name, _run);
    }

    /// <summary>
    /// The samples in the order of their names. Each one's column is its first file's number.
    /// </summary>
    public Sample[] Match(SampleSheet sheet, string? keyName)
    {
        _match = new FileMatch(_path, _files, sheet, _choices.Context, _run);
        return _match.Pair(keyName);
    }

    public StoredCounts Read(Sample[] samples) =>
        CountReader.Read(
            Array.ConvertAll(samples, _match!.FilesOf),
            Array.ConvertAll(samples, sample => sample.Name),
            _choices,
            _run
        );

    /// <summary>An earlier run's table of its samples lies beside its regions.</summary>
    private bool IsResult(CountFile file)
    {
        string path = _run.FullPath(file.Name);
        var earlier = new EarlierRuns(Path.GetDirectoryName(path)!);
        return !file.IsEmpty
            && earlier.Wrote("regions.tsv")
            && earlier.Wrote(Path.GetFileName(path));
    }

    /// <summary>Spares opening each of a download's thousands of files twice.</summary>
    private static bool IsFromGdc(CountFile file) =>
        FileNames.Stem(file.Name).Split('.')[^1] is "level3betas" or "gdc_hg38";

    private static bool IsSheet(CountFile file) =>
        Words.Plain(FileNames.Stem(file.Name)) is "samples" or "samplesheet";
}
