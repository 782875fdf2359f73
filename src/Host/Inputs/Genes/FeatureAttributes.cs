using System.Text;

namespace GpuSelective.Host.Inputs.Genes;

/// <summary>The last column of a GTF or GFF3 line: key "value"; in the one, and key=value; in the other.</summary>
internal readonly ref struct FeatureAttributes(ReadOnlySpan<byte> text)
{
    private const int LongestKey = 16;

    private readonly ReadOnlySpan<byte> _text = text;

    /// <summary>The value of the first of these keys that has one.</summary>
    [MethodImpl(AggressiveOptimization)]
    public string? First(params ReadOnlySpan<string> keys)
    {
        Span<byte> letters = stackalloc byte[LongestKey];
        foreach (string key in keys)
        {
            // Most keys are absent, which a search shows sooner than a walk through the pairs.
            ReadOnlySpan<byte> wanted = letters[..Encoding.ASCII.GetBytes(key, letters)];
            if (_text.IndexOf(wanted) >= 0 && Value(wanted) is { } value)
                return value;
        }

        return null;
    }

    [MethodImpl(AggressiveOptimization)]
    private string? Value(ReadOnlySpan<byte> key)
    {
        ReadOnlySpan<byte> rest = _text;
        while ((rest = rest.TrimStart("; "u8)).IndexOfAny(" =;"u8) is var mark and >= 0)
        {
            bool found = rest[..mark].SequenceEqual(key);
            bool escaped = rest[mark] == '=';
            rest = rest[mark..].TrimStart("= "u8);

            // Only GTF quotes. GFF3 writes a semicolon in a value as %3B.
            bool quoted = !escaped && rest is [(byte)'"', ..];
            rest = rest[(quoted ? 1 : 0)..];
            int end = rest.IndexOf(quoted ? (byte)'"' : (byte)';');
            if (found && (end < 0 ? rest : rest[..end]).Trim(" \"\r"u8) is { IsEmpty: false } value)
            {
                string text = Encoding.UTF8.GetString(value);
                return escaped ? Uri.UnescapeDataString(text) : text;
            }

            rest = end < 0 ? [] : rest[(end + 1)..];
        }

        return null;
    }
}
