using System.CommandLine;
using GpuSelective.Host.Runs;

namespace GpuSelective.Host.Commands;

/// <summary>An option whose values are files, folders, or the names of samples in the input.</summary>
internal sealed class SamplesOption : Option<string[]?>
{
    public SamplesOption(string name)
        : base(name)
    {
        HelpName = "FILES|FOLDER|NAMES";
        Arity = ArgumentArity.OneOrMore;
        AllowMultipleArgumentsPerToken = true;
    }

    /// <summary>Where the service puts this option's uploads, within a job's folder.</summary>
    public static string UploadFolder => "files/normals";

    /// <summary>In a job of the service only the uploads are a path, and a client's text is names.</summary>
    public static bool IsPath(string word, RunContext run) =>
        (run.Terminal is not null || word == UploadFolder)
        && word.Length > 0
        && Path.Exists(run.FullPath(word));
}
