using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Images;

/// <summary>
/// The names of an atlas's labels. They come as a table with columns such as index and name, as lines that
/// start with a number and a name (FreeSurfer's and AAL's), or as FSL's or SPM's XML.
/// </summary>
internal static class AtlasNames
{
    private const int MostBytes = 4 << 20;

    private static readonly string[] s_numberColumns =
    [
        "index",
        "id",
        "value",
        "number",
        "roilabel",
        "label",
    ];
    private static readonly string[] s_nameColumns =
    [
        "name",
        "roiname",
        "labelname",
        "region",
        "label",
    ];

    public static Dictionary<int, string> Read(string path, RunContext run)
    {
        string text = Text(path, run);
        Dictionary<int, string> names = [];
        foreach (
            (int line, string number, string name, int shift) in text.TrimStart().StartsWith('<')
                ? OfXml(text, path)
                : OfLines(text)
        )
        {
            InvalidInputException.Require(
                int.TryParse(number, CultureInfo.InvariantCulture, out int label)
                    && name.Length > 0,
                $"{path}, line {line}: expected a label's whole number and its name, but found {Words.Quote($"{number} {name}".Trim())}"
            );
            InvalidInputException.Require(
                names.TryAdd(label + shift, name),
                $"{path}, line {line}: label {label} is listed twice"
            );
        }

        InvalidInputException.Require(names.Count > 0, $"{path}: the file names no labels");
        return names;
    }

    private static string Text(string path, RunContext run)
    {
        using ChecksumStream file = run.OpenInput(path);
        using Stream content = Decoding.Open(file, new Limits(file, run), run);
        var bytes = new byte[MostBytes];
        int length = content.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        InvalidInputException.Require(
            length < MostBytes,
            $"{path}: too large for a list of names. Are the atlas and its names swapped?"
        );
        bool legacy = false;
        return Decoding.Text(bytes.AsSpan(0, length), ref legacy).TrimStart('\uFEFF');
    }

    private static IEnumerable<Entry> OfLines(string text)
    {
        (int Index, string Text)[] lines =
        [
            .. text.ReplaceLineEndings("\n")
                .Split('\n')
                .Index()
                .Where(line => line.Item.Trim() is [not '#', ..]),
        ];
        if (lines.Length == 0)
            return [];

        // FreeSurfer's tables mix tabs and spaces, so a delimiter counts only if it ends the first cell.
        string first = lines[0].Text.Trim();
        char delimiter = "\t,;".FirstOrDefault(mark =>
            lines.All(line => line.Text.Contains(mark, StringComparison.Ordinal))
            && !(
                char.IsDigit(first[0])
                && first.Split(mark)[0].Trim().Contains(' ', StringComparison.Ordinal)
            )
        );
        string[] Split(string line) =>
            delimiter == default
                ? line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
                : Cells.Of(line, (byte)delimiter);
        string[] header = Array.ConvertAll(Split(lines[0].Text), Words.Plain);
        int Find(string[] names, int taken) =>
            names
                .Select(name => Array.IndexOf(header, name))
                .FirstOrDefault(column => column >= 0 && column != taken, -1);
        int number = Find(s_numberColumns, taken: -1);
        int name = Find(s_nameColumns, number);
        bool hasHeader = number >= 0 && name >= 0;
        string Cell(string line, int column) =>
            Split(line).ElementAtOrDefault(column)?.Trim() ?? "";
        return lines
            .Skip(hasHeader ? 1 : 0)
            .Select(line => new Entry(
                line.Index + 1,
                Cell(line.Text, hasHeader ? number : 0),
                Cell(line.Text, hasHeader ? name : 1)
            ));
    }

    /// <summary>FSL counts a probabilistic atlas's volumes from 0, and the labels of its maxprob image from 1.</summary>
    private static IEnumerable<Entry> OfXml(string text, string path)
    {
        XDocument document;
        try
        {
            using var reader = XmlReader.Create(
                new StringReader(text.TrimStart()),
                new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore }
            );
            document = XDocument.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException error)
        {
            throw new InvalidInputException($"{path}: {error.Message}", error);
        }

        int shift = document
            .Descendants("type")
            .Any(type => type.Value.Trim().StartsWith("Probab", StringComparison.OrdinalIgnoreCase))
            ? 1
            : 0;
        return document
            .Descendants("label")
            .Select(label => new Entry(
                ((IXmlLineInfo)label).LineNumber,
                label.Attribute("index")?.Value ?? label.Element("index")?.Value ?? "",
                (label.Element("name") ?? label).Value.Trim(),
                shift
            ));
    }

    private readonly record struct Entry(int Line, string Number, string Name, int Shift = 0);
}
