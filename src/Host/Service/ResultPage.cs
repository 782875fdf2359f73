using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using static System.Net.WebUtility;

namespace GpuSelective.Host.Service;

/// <summary>The pages that a person reaches by a link: a job's result, and word that there is none.</summary>
internal static partial class ResultPage
{
    private const string Back = "<a href=\"/#list\">← All jobs</a>";

    /// <summary>The bar brings its own style, as it also goes on reports of earlier releases.</summary>
    private const string BarStyle =
        "<style>nav.job { display: flex; flex-wrap: wrap; gap: 2px 14px; margin: -14px 0 18px; font-size: 13px; } "
        + "nav.job > :first-child { margin-right: auto; } @media print { nav.job { display: none; } }</style>";

    public static bool IsWanted(HttpRequest request) =>
        HttpMethods.IsGet(request.Method)
        && request.Headers.Accept.ToString().Contains("text/html", StringComparison.Ordinal);

    /// <summary>The job's report under a bar of links. The stored report stays as it was written.</summary>
    /// <param name="job">The job.</param>
    /// <param name="report">Null if it has none.</param>
    public static string Of(JobView job, string? report)
    {
        IEnumerable<string> links = job.Results.Select(file =>
            $"<a href=\"{HtmlEncode(file.Value)}{(file.Value.Contains('?') ? "&amp;" : "?")}download=true\">{HtmlEncode(file.Key)}</a>"
        );
        string downloads =
            job.Results.Count > 0 ? $"<span>Download:</span>{string.Concat(links)}" : "";
        string bar = $"{BarStyle}<nav class=\"job\">{Back}{downloads}</nav>";
        if (report is null)
            return Plain(job.Name, job.Message ?? $"The job's status is: {job.Status}.", bar);

        const string Start = "<main>";
        return Prose()
            .Replace(report, prose => FieldWords.Reword(job.Analysis, prose.Value))
            .Insert(report.IndexOf(Start, StringComparison.Ordinal) + Start.Length, bar);
    }

    public static string Refusal(int status, string detail) =>
        status switch
        {
            StatusCodes.Status404NotFound => Plain(
                "Nothing is here",
                "The job may have been deleted, or the link cut short.",
                $"<p>{Back}</p>"
            ),
            StatusCodes.Status401Unauthorized => Plain(
                "This link does not open",
                "It is cut short, or the server's key has changed. The list of jobs has a fresh link.",
                $"<p>{Back}</p>"
            ),
            _ => Plain("This cannot be shown", $"{detail}.", $"<p>{Back}</p>"),
        };

    private static string Plain(string title, string text, string links) =>
        $"""
            <!doctype html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{HtmlEncode(
                title
            )}</title><link rel="icon" href="data:,"><link rel="stylesheet" href="/page.css"></head>
            <body><main>{links}<h1>{HtmlEncode(title)}</h1><p class="subtitle">{HtmlEncode(
                text
            )}</p></main></body></html>
            """;

    /// <summary>The parts of a report that advise an option. Users' text within them is escaped, so holds no tag.</summary>
    [GeneratedRegex(
        """<p class="(?:summary|lead)">[^<]*|<details class="warnings".*?</details>""",
        RegexOptions.Singleline
    )]
    private static partial Regex Prose();
}
