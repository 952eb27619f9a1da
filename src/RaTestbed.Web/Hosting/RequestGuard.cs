using System.Text.Json;
using Microsoft.AspNetCore.Http;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Lab;

namespace RaTestbed.Web;

/// <summary>
/// Stands before every route. It turns away foreign requests, and words each failure as a problem document (RFC 9457).
/// </summary>
internal sealed class RequestGuard(Access access)
{
    public const int MostRequestBytes = 64 * 1024;

    public async Task Handle(HttpContext context, RequestDelegate next)
    {
        IHeaderDictionary headers = context.Response.Headers;
        headers.ContentSecurityPolicy =
            "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        try
        {
            CheckSender(context.Request);
            if (!TradeTokenForCookie(context))
            {
                CheckToken(context);
                QueryRules.Check(context);
                await next(context);
                ExplainBareStatus(context);
            }
        }
        catch (Exception problem) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            RefusedRequestException refusal = Word(problem);
            await Results.Problem(refusal.Message, statusCode: refusal.Status).ExecuteAsync(context);
        }
    }

    private static RefusedRequestException Word(Exception problem) =>
        problem switch
        {
            RefusedRequestException refusal => refusal,
            InputException => new(StatusCodes.Status400BadRequest, problem.Message),
            RigBusyException or StoppedException => new(StatusCodes.Status409Conflict, problem.Message),
            OperationCanceledException => new(
                StatusCodes.Status409Conflict,
                "Interrupted by a stop, before anything moved."
            ),
            DeviceException => new(StatusCodes.Status502BadGateway, problem.Message),
            BadHttpRequestException { InnerException: JsonException json } => new(
                StatusCodes.Status400BadRequest,
                $"The request cannot be read at {json.Path}: "
                    + "a key is unknown, missing or repeated, or a value is of the wrong type."
            ),
            BadHttpRequestException bad => new(bad.StatusCode, Meaning(bad.StatusCode)),
            _ => new(StatusCodes.Status500InternalServerError, $"RaTestbed has a bug: {problem.Message}"),
        };

    private static string Meaning(int status) =>
        status switch
        {
            StatusCodes.Status404NotFound => "There is no such route. /api/v1/openapi.json lists them.",
            StatusCodes.Status405MethodNotAllowed => "This route takes another method. See /api/v1/openapi.json.",
            StatusCodes.Status413PayloadTooLarge => $"A request may have at most {MostRequestBytes} bytes.",
            StatusCodes.Status415UnsupportedMediaType =>
                "Send the request as JSON, with Content-Type: application/json.",
            _ => "The request lacks its JSON object, or a query value is empty. See /api/v1/openapi.json.",
        };

    private static void ExplainBareStatus(HttpContext context)
    {
        if (context.Response is { HasStarted: false, StatusCode: >= 400 and int status })
            throw new RefusedRequestException(status, Meaning(status));
    }

    // Cookies are shared between the ports of a host, so each server names its own.
    private static string CookieName(HttpContext context) => $"ratestbed-{context.Connection.LocalPort}";

    private void CheckSender(HttpRequest request)
    {
        if (!access.Knows(request.Host.Host))
        {
            throw new RefusedRequestException(
                StatusCodes.Status403Forbidden,
                "The Host header does not name this computer. Use the address that `serve` printed."
            );
        }
        if (
            request.Headers.Origin.Count > 0
            && !string.Equals(request.Headers.Origin, $"http://{request.Host}", StringComparison.OrdinalIgnoreCase)
        )
        {
            throw new RefusedRequestException(
                StatusCodes.Status403Forbidden,
                "Pages from other origins may not use this server."
            );
        }
    }

    /// <summary>
    /// The printed link carries the token. A browser keeps it as a cookie, and its address bar shows it no longer.
    /// </summary>
    private bool TradeTokenForCookie(HttpContext context)
    {
        if (access.Token is null || context.Request.Path != "/" || !access.Accepts(context.Request.Query["token"]))
            return false;
        context.Response.Cookies.Append(
            CookieName(context),
            access.Token,
            new CookieOptions { HttpOnly = true, SameSite = SameSiteMode.Lax }
        );
        context.Response.Redirect("/");
        return true;
    }

    private void CheckToken(HttpContext context)
    {
        const string Scheme = "Bearer ";
        string header = context.Request.Headers.Authorization.ToString();
        bool bearer = header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase);
        if (access.Accepts(bearer ? header[Scheme.Length..] : context.Request.Cookies[CookieName(context)]))
            return;
        context.Response.Headers.WWWAuthenticate = "Bearer";
        throw new RefusedRequestException(
            StatusCodes.Status401Unauthorized,
            "This server needs its token. Open the link that `serve` printed, or send Authorization: Bearer TOKEN."
        );
    }
}
