using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Counts;

/// <summary>How a file's name can stand for a sample's, weakest first.</summary>
internal enum NameFit
{
    None,

    /// <summary>S1/calls.bed.</summary>
    Folder,

    /// <summary>S1_CpG.bedGraph.</summary>
    BeforeSuffix,

    /// <summary>S1.bismark.cov.gz.</summary>
    BeforeDot,
}

/// <summary>Compares a file's path with what a sheet says.</summary>
internal sealed class FileNaming
{
    /// <summary>methylpy puts this before a sample's name.</summary>
    private const string AllcPrefix = "allc_";

    private readonly string[] _parts;

    /// <param name="path">With either kind of slash.</param>
    public FileNaming(string path) =>
        _parts = [.. UnicodeForms.Key(path).Split('/', '\\').Where(part => part != ".")];

    private string Name => _parts.LastOrDefault("");

    /// <summary>
    /// How far this file's path agrees with a sheet's from their ends: more parts are better, and then
    /// the very same name. Zero unless they name one file, be it compressed or not.
    /// </summary>
    /// <returns>That, and whether neither has a folder in which they differ.</returns>
    public (int Score, bool Whole) Agreement(FileNaming wanted)
    {
        if (!IsSaved(FileNames.Unpacked(Name), FileNames.Unpacked(wanted.Name)))
            return (0, false);
        int most = Math.Min(_parts.Length, wanted._parts.Length);
        int parts = 1;
        while (parts < most && IsSaved(_parts[^(parts + 1)], wanted._parts[^(parts + 1)]))
            parts++;
        return ((2 * parts) + (Name == wanted.Name ? 1 : 0), parts == most);
    }

    /// <summary>Whether this file is named after a sample, and if so whether to the letter.</summary>
    /// <param name="sample">In its Unicode key form. If it is a path, its last part may do.</param>
    public (NameFit Fit, bool Exact) Fit(string sample)
    {
        if (sample.Length == 0)
            return (NameFit.None, false);
        (NameFit Fit, bool Exact) fit = FitOf(Name, sample);
        if (fit.Fit == NameFit.None && Name.StartsWith(AllcPrefix, StringComparison.Ordinal))
            fit = FitOf(Name[AllcPrefix.Length..], sample);
        if (fit.Fit == NameFit.None && _parts.SkipLast(1).Any(part => IsLike(part, sample)))
            fit = (NameFit.Folder, _parts.Contains(sample));
        int slash = sample.AsSpan().LastIndexOfAny('/', '\\');
        return fit.Fit == NameFit.None && slash >= 0 ? Fit(sample[(slash + 1)..]) : fit;
    }

    /// <summary>The same apart from case, and from what an upload turns into an underscore.</summary>
    private static bool IsSaved(string name, string wanted) =>
        name.Length == wanted.Length
        && name.Zip(wanted)
            .All(pair =>
                IsSame(pair.First, pair.Second)
                || (
                    pair.First == '_'
                    && !char.IsLetterOrDigit(pair.Second)
                    && !".-+ ".Contains(pair.Second)
                )
            );

    private static bool IsSame(char one, char other) =>
        char.ToLowerInvariant(one) == char.ToLowerInvariant(other);

    /// <summary>
    /// The same apart from case and the marks that only separate. A file's sign, as in CD4+ and CD4-,
    /// is part of its name.
    /// </summary>
    private static bool IsLike(ReadOnlySpan<char> name, string sample)
    {
        if (name.Length != sample.Length)
            return false;
        for (int i = 0; i < name.Length; i++)
        {
            bool marks = !char.IsLetterOrDigit(name[i]) && !char.IsLetterOrDigit(sample[i]);
            bool signed = IsSign(name, i) || (name[i] == '-' && sample[i] == '+');
            if (!IsSame(name[i], sample[i]) && (!marks || signed))
                return false;
        }

        return true;
    }

    private static bool IsSign(ReadOnlySpan<char> name, int at) =>
        name[at] == '+'
        || (name[at] == '-' && (at + 1 == name.Length || !char.IsLetterOrDigit(name[at + 1])));

    private static (NameFit Fit, bool Exact) FitOf(string name, string sample)
    {
        int end = sample.Length;
        if (end > name.Length || !IsLike(name.AsSpan(0, end), sample))
            return (NameFit.None, false);
        bool exact = name.StartsWith(sample, StringComparison.Ordinal);
        if (end == name.Length || name[end] == '.')
            return (NameFit.BeforeDot, exact);
        bool goesOn = char.IsLetterOrDigit(name[end]) || IsSign(name, end);
        return (goesOn ? NameFit.None : NameFit.BeforeSuffix, exact);
    }
}
