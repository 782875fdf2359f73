using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;

namespace GpuSelective.Host.Reports;

/// <summary>
/// One self-contained page. All text is given plain and escaped here, and its policy lets only its
/// own script run.
/// </summary>
/// <param name="title">The kind of analysis.</param>
/// <param name="input">The path of its data, of which the last part is shown.</param>
/// <param name="subtitle">What was compared, or how.</param>
/// <param name="summary">The result in a sentence or two.</param>
/// <param name="run">Where to write.</param>
internal sealed class Report(
    string title,
    string input,
    string subtitle,
    string summary,
    RunContext run
)
{
    /// <summary>More warnings start folded, so that the summary stays in sight.</summary>
    private const int MostOpenWarnings = 3;

    private readonly List<Func<string>> _parts = [];
    private readonly List<Action<Stream>> _data = [];
    private readonly List<string> _scripts =
    [
        "report.js",
        "address.js",
        "figures.js",
        "genes.js",
        "places.js",
        "search.js",
        "table.js",
    ];

    /// <summary>A count, with a label whose [one|many] agree with it.</summary>
    public static (string Label, string Value) Fact(long count, string label)
    {
        string[] words = Words.Sentence(count, label).Split(' ', 2);
        return (words[1], words[0]);
    }

    /// <summary>The level of an interval, as in "90%".</summary>
    public static string Percent(double level) => $"{100 * level:G6}%";

    public Report Facts(params (string Label, string Value)[] facts)
    {
        IEnumerable<string> cells = facts.Select(fact =>
            $"<div><dd>{Escape(fact.Value)}</dd><dt>{Escape(fact.Label)}</dt></div>"
        );
        return Add($"<dl class=\"facts\">{string.Concat(cells)}</dl>");
    }

    public Report Section(string heading, string? lead = null) =>
        Add(
            $"<h2>{Escape(heading)}</h2>{(lead is null ? "" : $"<p class=\"lead\">{Escape(lead)}</p>")}"
        );

    public Report List(IEnumerable<string> items) => Add(Items(items));

    /// <summary>Figures are built when the page is written, on all threads.</summary>
    public Report Figure(string heading, string caption, Func<IFigure> build)
    {
        string id = $"f{_parts.Count}-";
        _parts.Add(() =>
        {
            IFigure figure = build();
            string style = figure.Wide ? " class=\"wide\"" : "";
            return $"<figure{style}><header><h3>{Escape(heading)}</h3>"
                + "<button type=\"button\" class=\"save\">Save SVG</button></header>"
                + $"{figure.Svg(id)}<figcaption>{Escape(caption)}</figcaption></figure>";
        });
        return this;
    }

    /// <summary>The rows are embedded as text, and the script shows a page of them at a time.</summary>
    /// <param name="id">Its element's.</param>
    /// <param name="hint">What can be searched for.</param>
    /// <param name="columns">Its columns.</param>
    /// <param name="rows">Which of their rows, in order.</param>
    /// <param name="total">How many rows the whole table has, if these may be only a part.</param>
    public Report Table(
        string id,
        string hint,
        IReadOnlyList<ReportColumn> columns,
        int[] rows,
        long? total = null
    )
    {
        string Each(Func<string, string, ColumnType, string> html) =>
            string.Concat(
                columns.Select(own =>
                    html(Escape(own.Column.Name), Escape(own.Meaning), own.Column.Type)
                )
            );
        string headings = Each(
            (name, meaning, type) =>
                $"<th title=\"{meaning}\" class=\"{Words.Underscored(type)}\"><button type=\"button\">{name}</button></th>"
        );
        string meanings = Each((name, meaning, _) => $"<dt>{name}</dt><dd>{meaning}</dd>");
        string label = Escape(hint);
        _data.Add(file =>
        {
            Put(file, $"<script id=\"{id}-rows\" type=\"text/tab-separated-values\">");
            Column[] chosen = [.. columns.Select(column => column.Column.At(rows))];
            TableWriter.Write(
                file,
                chosen,
                rows.Length,
                run.Execution,
                header: false,
                Destination.Html
            );
            Put(file, "</script>");
        });
        return Add(
            $"""
            <section class="table" id="{id}" data-total="{total
                ?? rows.Length}"><div class="controls">
            <input class="search" type="search" autocomplete="off" placeholder="{label}" aria-label="{label}"><span class="shown" role="status"></span>
            <button class="previous" type="button">Previous</button><button class="next" type="button">Next</button></div>
            <p class="notice" role="status"></p>
            <div class="scroll"><table><thead><tr>{headings}</tr></thead><tbody></tbody></table></div>
            <details class="meanings"><summary>What the columns mean</summary><dl>{meanings}</dl></details></section>
            """
        );
    }

    /// <summary>A script that draws as the reader explores, with the data that it draws from.</summary>
    /// <param name="script">Its asset.</param>
    /// <param name="write">Writes one JSON value. It is told how many bytes the page has so far.</param>
    /// <param name="uses">Assets that the script needs, besides plot.js.</param>
    public Report Explorer(string script, Action<Utf8JsonWriter, long> write, params string[] uses)
    {
        _scripts.AddRange(["plot.js", .. uses, script]);
        AddJson("data", write);
        return Add("<div id=\"explorer\"></div>");
    }

    /// <summary>The genes that a search knows. It goes before the <see cref="Explorer"/>.</summary>
    public Report Genes(GeneList genes)
    {
        AddJson("gene-list", (json, _) => genes.Write(json));
        return this;
    }

    /// <summary>One more script, which follows the <see cref="Explorer"/>'s and shares its data.</summary>
    public Report Script(string script)
    {
        _scripts.Add(script);
        return this;
    }

    /// <summary>Ends the page with a methods paragraph and the papers behind it.</summary>
    public void Write(string methods, params string[] papers)
    {
        var words = new Narrative(
            run.WithoutFolders(subtitle),
            run.WithoutFolders(summary),
            run.WithoutFolders(methods),
            papers
        );
        run.Record.Narrative = words;
        string script = string.Join('\n', _scripts.Select(Assets.Read));
        string hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)));
        string name = Escape(Path.GetFileName(Path.TrimEndingDirectorySeparator(input)));
        string style = Assets.Read("report.css");
        using Stream file = run.CreateFile("report.html");
        Put(
            file,
            $"""
            <!doctype html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-{hash}'">
            <link rel="icon" href="data:,"><title>{name}: {Escape(
                title
            )}</title><style>{style}</style></head><body><main>
            <h1>{Escape(title)}</h1><p class="subtitle"><b>{name}</b>. {Escape(words.Description)}</p>
            <p class="summary">{Escape(words.Summary)}</p>{Warnings()}
            """
        );
        foreach (string part in run.Execution.Map(_parts.Count, p => _parts[p]()))
            Put(file, part);

        string version = Escape(Software.Version);
        Put(
            file,
            $"""
            <h2>Methods</h2><p class="methods">{Escape(words.Methods)}</p>{Items(papers)}
            <footer>GpuSelective {version}, seed {run.Execution.Seed}. run.json holds every option and count.</footer></main>
            """
        );
        _data.ForEach(write => write(file));
        Put(file, $"<script>{script}</script></body></html>");
    }

    private static void Put(Stream file, string html) =>
        file.Write(Encoding.UTF8.GetBytes(html + "\n"));

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private static string Items(IEnumerable<string> items) =>
        $"<ul>{string.Concat(items.Select(item => $"<li>{Escape(item)}</li>"))}</ul>";

    private string Warnings()
    {
        List<string> warnings = run.Record.Warnings;
        if (warnings.Count == 0)
            return "";
        string open = warnings.Count <= MostOpenWarnings ? " open" : "";
        return $"<details class=\"warnings\"{open}><summary>{Words.Counted(warnings.Count, "warning")}</summary>{Items(warnings.Select(run.WithoutFolders))}</details>";
    }

    private void AddJson(string id, Action<Utf8JsonWriter, long> write) =>
        _data.Add(file =>
        {
            Put(file, $"<script id=\"{id}\" type=\"application/json\">");

            // The writer's default is to escape every character that HTML could act on.
            using (var json = new Utf8JsonWriter(file))
                write(json, file.Position);
            Put(file, "</script>");
        });

    private Report Add(string html)
    {
        _parts.Add(() => html);
        return this;
    }
}
