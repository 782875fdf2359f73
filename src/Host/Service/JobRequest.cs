using System.CommandLine;
using System.Text;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace GpuSelective.Host.Service;

/// <summary>
/// Turns a multipart form into a command line. Every path on it is one made here for an upload.
/// </summary>
internal sealed class JobRequest
{
    private const string Input = "input";
    private const string InputFolder = $"files/{Input}";

    /// <summary>The other field that may be many files.</summary>
    private const string Normals = "normals";

    /// <summary>Where data wait until it is known whether they are one file or a folder.</summary>
    private const string WaitingFolder = "waiting";

    // Each is well above what any command's options need.
    private const int MostParts = 96;
    private const int MostTextLength = 4096;
    private const int MostNameLength = 40;
    private const int MostFileNameLength = 80;

    /// <summary>RFC 2046 allows 70, and some clients take more.</summary>
    private const int MostBoundaryLength = 200;

    private readonly OrderedDictionary<string, string> _texts = [];
    private readonly OrderedDictionary<string, string> _files = [];
    private readonly List<(string Name, string Stored)> _inputs = [];
    private readonly List<(string Name, string Stored)> _normals = [];
    private readonly byte[] _buffer = new byte[1 << 16];

    public string Analysis => _texts.GetValueOrDefault("analysis", "");

    private int DataFiles => _inputs.Count + _normals.Count;

    public static (AnalysisCommand Command, ParseResult Parsed) Parse(
        string analysis,
        string[] arguments
    )
    {
        AnalysisCommand command = Create(analysis);
        ParseResult parsed = command.Parse(arguments, ToolCommand.Parser);
        InvalidInputException.Require(parsed.Errors.Count == 0, Failures.Describe(parsed.Errors));
        return (command, parsed);
    }

    /// <summary>The name of each field's upload, read back from a job's arguments.</summary>
    /// <param name="arguments">The job's.</param>
    /// <param name="folder">Its folder, where many files of data are counted.</param>
    public static Dictionary<string, string> Uploads(string[] arguments, string folder)
    {
        Dictionary<string, string> uploads = [];
        foreach (string argument in arguments)
        {
            if (
                argument.Split('/') is [var start, var field, var name]
                && (start == "files" || start == $"--{field}=files")
            )
                uploads[field] = name;
        }

        if (arguments is [InputFolder, ..])
            uploads[Input] = UploadFolder.Describe(Path.Combine(folder, InputFolder));
        if (arguments.Contains($"--{Normals}={SamplesOption.UploadFolder}"))
            uploads[Normals] = UploadFolder.Describe(
                Path.Combine(folder, SamplesOption.UploadFolder)
            );
        return uploads;
    }

    /// <summary>Streams the uploads into a job's folder.</summary>
    /// <param name="http">The request.</param>
    /// <param name="folder">The job's folder.</param>
    /// <param name="mostBytes">What its archives may expand to.</param>
    public static async Task<JobRequest> ReceiveAsync(
        HttpRequest http,
        string folder,
        long mostBytes
    )
    {
        InvalidInputException.Require(
            MediaTypeHeaderValue.TryParse(http.ContentType, out MediaTypeHeaderValue? type)
                && type.MediaType.Equals("multipart/form-data", StringComparison.OrdinalIgnoreCase)
                && type.Boundary.Length is > 0 and < MostBoundaryLength,
            "a job is a multipart/form-data request with the field 'analysis' and the file 'input'"
        );
        var request = new JobRequest();
        var reader = new MultipartReader(type.Boundary.Value!, http.Body, request._buffer.Length);
        for (
            int parts = 1;
            await Guarded(() => reader.ReadNextSectionAsync()) is { } section;
            parts++
        )
        {
            InvalidInputException.Require(
                parts - request.DataFiles <= MostParts
                    && request.DataFiles <= UploadFolder.MostEntries,
                $"a job has at most {MostParts} fields and "
                    + $"{UploadFolder.MostEntries:N0} files of data"
            );
            ContentDispositionHeaderValue? disposition = section.GetContentDispositionHeader();
            string name = request.FieldName(disposition);
            if (disposition!.IsFileDisposition())
                await request.ReceiveFileAsync(name, section, folder);
            else
                await request.ReceiveTextAsync(name, section);
        }

        if (request._inputs.Count > 0)
            await Task.Run(() =>
                request.PlaceInputs(folder, mostBytes, http.HttpContext.RequestAborted)
            );
        return request;
    }

    /// <summary>
    /// The name is kept as far as is safe, since a .cnr's sample is named after it.
    /// </summary>
    public static string SafeName(string name) =>
        UploadFolder.Harmless(name.Split('/', '\\')[^1].TakeLast(MostFileNameLength))
            is [_, ..] safe
            ? safe
            : "upload";

    public string[] Arguments()
    {
        const string NoPaths = "A job cannot name a path on the server";
        AnalysisCommand command = Create(Analysis);
        InvalidInputException.Require(
            _files.ContainsKey(Input) && !_texts.ContainsKey(Input),
            $"upload the data as the file 'input'. {NoPaths}"
        );
        List<string> arguments = [_files[Input]];
        foreach ((string name, string value) in _files.Concat(_texts))
        {
            if (name is Input or "analysis")
                continue;
            Option? option = command.Options.FirstOrDefault(option => option.Name == $"--{name}");
            InvalidInputException.Require(
                option is not null && !AnalysisCommand.MachineOptions.Contains(option.Name),
                $"a job of {Analysis} has no field '{name}'"
            );
            if (option is FileOption)
                InvalidInputException.Require(
                    _files.ContainsKey(name),
                    $"'{name}' must be an uploaded file. {NoPaths}"
                );
            else if (option is not SamplesOption)
                InvalidInputException.Require(
                    !_files.ContainsKey(name),
                    $"'{name}' must be text, not a file"
                );
            arguments.Add($"--{name}={value}");
        }

        RequireOnlyUploads([.. arguments]);
        return [.. arguments];
    }

    private static AnalysisCommand Create(string analysis)
    {
        AnalysisCommand[] known = Analyses.Create();
        return known.FirstOrDefault(command => command.Name == analysis)
            ?? throw new InvalidInputException(
                $"the field 'analysis' must be {string.Join(", ", known[..^1].Select(command => command.Name))} "
                    + $"or {known[^1].Name}, but is {Words.Quote(analysis)}"
            );
    }

    /// <summary>
    /// A broken body fails with the same exceptions as a full disk, and is the client's fault.
    /// </summary>
    private static async Task<T> Guarded<T>(Func<Task<T>> read)
    {
        try
        {
            return await read();
        }
        catch (Exception error)
            when (error is (IOException and not BadHttpRequestException) or InvalidDataException)
        {
            throw new InvalidInputException(
                $"the multipart body is malformed: {error.Message}",
                error
            );
        }
    }

    private static void Unpack(
        List<(string Name, string Stored)> uploads,
        string target,
        long mostBytes,
        CancellationToken cancellation
    )
    {
        var files = new UploadFolder(Directory.CreateDirectory(target).FullName, mostBytes);
        foreach ((string name, string stored) in uploads)
            files.Add(name, stored, cancellation);
        InvalidInputException.Require(!files.IsEmpty, "the uploads hold no files");
    }

    /// <summary>Where the analysis takes one, several files or an archive become a folder.</summary>
    private void PlaceInputs(string folder, long mostBytes, CancellationToken cancellation)
    {
        bool takesFolder = Create(Analysis).TakesFolder;
        string target = Directory.CreateDirectory(Path.Combine(folder, InputFolder)).FullName;
        if (_inputs is [var only] && !(takesFolder && Archive.IsOne(only.Name)))
        {
            _files[Input] = $"{InputFolder}/{SafeName(only.Name)}";
            File.Move(only.Stored, Path.Combine(folder, _files[Input]));
        }
        else
        {
            InvalidInputException.Require(
                takesFolder,
                $"the field '{Input}' is given twice, but {Analysis} takes one file"
            );
            Unpack(_inputs, target, mostBytes, cancellation);
            _files[Input] = InputFolder;
        }

        if (_normals.Count > 0)
        {
            InvalidInputException.Require(
                !_texts.ContainsKey(Normals),
                $"the field '{Normals}' is given as both names and files"
            );
            _files[Normals] = SamplesOption.UploadFolder;
            Unpack(_normals, Path.Combine(folder, _files[Normals]), mostBytes, cancellation);
        }

        Directory.Delete(Path.Combine(folder, WaitingFolder), recursive: true);
    }

    /// <summary>However the parser splits a strange value, no path may have come from it.</summary>
    private void RequireOnlyUploads(string[] arguments)
    {
        (AnalysisCommand command, ParseResult parsed) = Parse(Analysis, arguments);
        bool IsUpload(FileOption option) =>
            parsed.GetValue(option) == _files.GetValueOrDefault(option.Name.TrimStart('-'));
        IEnumerable<string> inputs = parsed
            .GetResult(command.Arguments[0])!
            .Tokens.Select(token => token.Value);
        InvalidInputException.Require(
            inputs.SequenceEqual([_files[Input]])
                && command.Options.OfType<FileOption>().All(IsUpload),
            "a field's value cannot be another option"
        );
    }

    private string FieldName(ContentDispositionHeaderValue? disposition)
    {
        string name = (HeaderUtilities.RemoveQuotes(disposition?.Name ?? "").Value ?? "").Replace(
            '_',
            '-'
        );
        InvalidInputException.Require(
            name.Length is > 0 and < MostNameLength
                && name.All(c => char.IsAsciiLetterLower(c) || c == '-'),
            $"no field {Words.Quote(name)}. Fields are the command's options without their dashes"
        );
        if (name is "matrix" or "problem")
            name = Input;
        InvalidInputException.Require(
            !_texts.ContainsKey(name) && !_files.ContainsKey(name),
            $"the field '{name}' is given twice"
        );
        return name;
    }

    private async Task ReceiveTextAsync(string name, MultipartSection section)
    {
        int length = await Guarded(() =>
            section
                .Body.ReadAtLeastAsync(_buffer, MostTextLength + 1, throwOnEndOfStream: false)
                .AsTask()
        );
        InvalidInputException.Require(
            length <= MostTextLength,
            $"the field '{name}' is too long for text. A file's part needs a file name"
        );
        if (length > 0)
            _texts[name] = Encoding.UTF8.GetString(_buffer, 0, length);
    }

    private async Task ReceiveFileAsync(string name, MultipartSection section, string folder)
    {
        string given = section.AsFileSection()!.FileName;
        string relative = name is Input or Normals
            ? $"{WaitingFolder}/{DataFiles}"
            : $"files/{name}/{SafeName(given)}";
        string path = Path.Combine(folder, relative);
        if (name == Input)
            _inputs.Add((given, path));
        else if (name == Normals)
            _normals.Add((given, path));
        else
            _files[name] = relative;
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        await using var file = new FileStream(
            path,
            FileMode.CreateNew,
            FileAccess.Write,
            FileShare.None,
            bufferSize: 0
        );
        while (await Guarded(() => section.Body.ReadAsync(_buffer).AsTask()) is var count and > 0)
            await file.WriteAsync(_buffer.AsMemory(0, count));
    }
}
