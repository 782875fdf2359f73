using System.Text;

namespace GpuSelective.Host.Inputs.Genes;

/// <summary>The last column of a GTF or GFF3 line: key "value"; in the one, and key=value; in the other.</summary>
internal readonly ref struct FeatureAttributes(ReadOnlySpan<byte> text)
{
    private readonly ReadOnlySpan<byte> _text = text;

    /// <summary>The value of the first of these keys that has one.</summary>
    public string? First(params ReadOnlySpan<string> keys)
    {
        int best = keys.Length;
        string? found = null;
        ReadOnlySpan<byte> rest = _text;
        while (best > 0 && (rest = rest.TrimStart("; "u8)).IndexOfAny(" =;"u8) is var mark and >= 0)
        {
            ReadOnlySpan<byte> key = rest[..mark];
            bool escaped = rest[mark] == '=';
            rest = rest[mark..].TrimStart("= "u8);

            // Only GTF quotes. GFF3 writes a semicolon in a value as %3B.
            bool quoted = !escaped && rest is [(byte)'"', ..];
            rest = rest[(quoted ? 1 : 0)..];
            int end = rest.IndexOf(quoted ? (byte)'"' : (byte)';');
            ReadOnlySpan<byte> value = (end < 0 ? rest : rest[..end]).Trim(" \"\r"u8);
            rest = end < 0 ? [] : rest[(end + 1)..];
            for (int k = 0; k < best && !value.IsEmpty; k++)
            {
                if (!Ascii.Equals(key, keys[k]))
                    continue;
                best = k;
                found = Encoding.UTF8.GetString(value);
                found = escaped ? Uri.UnescapeDataString(found) : found;
            }
        }

        return found;
    }
}
