using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace GpuSelective.Host.Service;

/// <summary>
/// Decides who may use the server: holders of its key or, without a key, programs and its own page
/// on this machine.
/// </summary>
internal sealed class Guard(string? apiKey)
{
    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));

    /// <summary>
    /// A browser cannot put a key on a link, so a link to one job's result carries a token that
    /// opens only that job's results.
    /// </summary>
    public string LinkQuery(string job) => apiKey is null ? "" : $"?token={Token(job)}";

    public void Check(HttpRequest request)
    {
        bool api = request.Path.StartsWithSegments("/v1");
        if (apiKey is not null)
        {
            if (api && !Same(KeyOf(request), apiKey) && !HasToken(request))
                throw new RefusalException(
                    StatusCodes.Status401Unauthorized,
                    KeyOf(request).Length > 0
                        ? "The API key is wrong"
                        : "This server needs its API key, as 'Authorization: Bearer KEY'"
                );
            return;
        }

        // A foreign page can point its own name at this machine, or post a form to it. Browsers
        // tell of both.
        if (!IsLoopback(request.Host.Host))
            throw new RefusalException(
                StatusCodes.Status403Forbidden,
                "Without an API key this server answers only to localhost"
            );
        bool otherOrigin =
            request.Headers.Origin.Count > 0
            && !string.Equals(
                request.Headers.Origin,
                $"http://{request.Host}",
                StringComparison.OrdinalIgnoreCase
            );

        // A report has an origin of its own, so its links count as another site's. To follow a link
        // shows a result to the person, and nothing to the page that held it.
        bool followsLink =
            ResultOf(request) is not null && request.Headers["Sec-Fetch-Mode"] == "navigate";
        bool otherSite =
            api
            && !followsLink
            && request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site";
        if (otherOrigin || otherSite)
            throw new RefusalException(
                StatusCodes.Status403Forbidden,
                "Pages from other sites may not use this server"
            );
    }

    private static string KeyOf(HttpRequest request)
    {
        const string Scheme = "Bearer ";
        string header = request.Headers.Authorization.ToString();
        return header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            ? header[Scheme.Length..]
            : request.Headers["X-API-Key"].ToString();
    }

    private static bool Same(string given, string expected) =>
        CryptographicOperations.FixedTimeEquals(
            SHA256.HashData(Encoding.UTF8.GetBytes(given)),
            SHA256.HashData(Encoding.UTF8.GetBytes(expected))
        );

    /// <summary>The job whose page or file is asked for, if that is all that is.</summary>
    private static string? ResultOf(HttpRequest request) =>
        HttpMethods.IsGet(request.Method)
        && request.Path.Value!.Split('/') is ["", "v1", "jobs", var job, .. var rest]
        && rest is ["page"] or ["results", _]
            ? job
            : null;

    private bool HasToken(HttpRequest request) =>
        ResultOf(request) is { } job && Same(request.Query["token"].ToString(), Token(job));

    private string Token(string job)
    {
        // 128 bits cannot be guessed, and keep a link short.
        const int TokenBytes = 16;
        byte[] mac = HMACSHA256.HashData(
            Encoding.UTF8.GetBytes(apiKey!),
            Encoding.UTF8.GetBytes(job)
        );
        return Convert.ToHexStringLower(mac.AsSpan(0, TokenBytes));
    }
}
