using System.Text.RegularExpressions;
using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Clusters;

namespace GpuSelective.Host.Inputs.Images;

/// <summary>
/// The images that a user named: one file whose volumes are a sheet's rows in order, or a file for
/// each subject, which the sheet names.
/// </summary>
internal sealed partial class ImageFiles
{
    private static readonly InputFiles s_images = new("images", ".nii|.hdr");

    private readonly string[] _files;
    private readonly ImageStore _store;
    private readonly RunContext _run;

    /// <param name="paths">Files and folders.</param>
    /// <param name="otherInputs">Files that may lie in a folder without being subjects.</param>
    /// <param name="store">Where they are read to.</param>
    /// <param name="run">The run.</param>
    public ImageFiles(string[] paths, string[] otherInputs, ImageStore store, RunContext run)
    {
        Name = InputFiles.Name(paths);
        _files = [.. paths.SelectMany(path => s_images.In(path, otherInputs, run))];
        _store = store;
        _run = run;
        if (!IsOneFile)
            return;
        Volume[] All(Volume[] volumes) =>
            volumes.Length > 1
                ? volumes
                : throw new InvalidInputException(
                    $"{Name}: this is one volume, but clusters needs an image for each subject: a 4-D image, or a folder. "
                        + "A lone map of z or t goes to gpusel signs"
                );
        NiftiImage.ReadEach(_files[0], All, image => store.Add(image, _files[0]), run);
    }

    public string Name { get; }

    private bool IsOneFile => _files.Length == 1;

    /// <summary>Every image, where there is no sheet.</summary>
    public Sample[] All()
    {
        string[] names = IsOneFile
            ? [.. Enumerable.Range(1, _store.Count).Select(volume => $"volume {volume}")]
            : WithinFolder();
        if (
            names.FirstOrDefault(name =>
                name.Contains("mask", StringComparison.OrdinalIgnoreCase)
            ) is
            { } mask
        )
            _run.Warn(
                $"{Words.Quote(mask)} is taken as a subject's image. If it is a mask, name it in --mask or move it"
            );
        int people = names
            .Select(name => BidsSubject().Match(name) is { Success: true } own ? own.Value : name)
            .Distinct()
            .Count();
        if (people < names.Length)
            _run.Warn(
                $"by their names, the {names.Length:N0} images come from {people:N0} subjects, but they are treated as independent. "
                    + "Give one contrast for each subject, or a sheet with --pair or --donor"
            );
        return [.. names.Select((name, image) => new Sample(name, image, image))];
    }

    /// <param name="sheet">The sheet.</param>
    /// <param name="keyName">Its column of names, if the user chose one.</param>
    public Sample[] Match(SampleSheet sheet, string? keyName)
    {
        if (!IsOneFile)
            return Namings()
                .Select(names => SampleMatch.Best(sheet, names, keyName))
                .MaxBy(match => match.Count)!
                .Confirm(Name, _run);

        InvalidInputException.Require(
            sheet.Rows.Count == _store.Count,
            $"{Name} has {_store.Count:N0} volumes, but {sheet.Name} has {Words.Counted(sheet.Rows.Count, "row")}. "
                + "The sheet needs a row for each volume, in their order"
        );
        int key = keyName is not null
            ? sheet.Require(keyName, "--sample-column")
            : SampleSheet
                .KeyNames.Concat(Subjects.ColumnNames)
                .Append("participantid")
                .Select(sheet.Find)
                .FirstOrDefault(column => column >= 0, -1);
        _run.Info($"The volumes of {Name} are taken in the order of the rows of {sheet.Name}");
        return
        [
            .. sheet.Rows.Select(
                (row, image) =>
                    new Sample(key >= 0 ? row[key] : $"volume {image + 1}", image, image)
            ),
        ];
    }

    /// <summary>Of a folder, only these samples' files are read.</summary>
    public SubjectImages Read(Sample[] samples)
    {
        int[] images = Array.ConvertAll(samples, sample => sample.MatrixColumn);
        string[] names = Array.ConvertAll(samples, sample => Words.Quote(sample.Name));
        if (IsOneFile)
            return _store.Select(images, names, Name);
        foreach ((int done, int image) in images.Index())
        {
            _store.Add(
                NiftiImage.ReadSingle(_files[image], "image of a subject", _run),
                _files[image]
            );
            _run.Execution.Progress?.Invoke("Reading", (done + 1.0) / images.Length);
        }

        return _store.Select([.. Enumerable.Range(0, images.Length)], names, Name);
    }

    [GeneratedRegex("sub-[A-Za-z0-9]+")]
    private static partial Regex BidsSubject();

    /// <summary>The files' paths, less the folder that they all lie in.</summary>
    private string[] WithinFolder()
    {
        string[] paths = Array.ConvertAll(_files, file =>
            file.Replace(Path.DirectorySeparatorChar, '/')
        );
        int shared = paths.Min(path => path.AsSpan().CommonPrefixLength(paths[0]));
        int start = paths[0].AsSpan(0, shared).LastIndexOf('/') + 1;
        return Array.ConvertAll(paths, path => path[start..]);
    }

    /// <summary>The ways in which a sheet may name the files, such as sub-01 for sub-01/con_0001.nii.</summary>
    private IEnumerable<string[]> Namings()
    {
        string[] paths = WithinFolder();
        string[] stems = Array.ConvertAll(paths, FileNames.Stem);
        string[][] words = Array.ConvertAll(stems, stem => stem.Split('_'));
        string[] Telling(string[] own) =>
            [.. own.Where(word => !words.All(other => other.Contains(word)))];
        string[][] namings =
        [
            stems,
            paths,
            _files,
            Array.ConvertAll(paths, path => Path.GetFileName(path)),
            Array.ConvertAll(paths, path => path.Split('/')[0]),
            Array.ConvertAll(words, own => string.Join('_', Telling(own))),
            Array.ConvertAll(paths, path => BidsSubject().Match(path).Value),
        ];
        return namings
            .Where(names => names.Distinct().Count() == names.Length)
            .DefaultIfEmpty(_files);
    }
}
