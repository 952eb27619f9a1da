using System.Globalization;
using System.Reflection;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.Routing;
using RaTestbed.Core;

namespace RaTestbed.Web;

/// <summary>
/// Refuses a query that asks for what its route would ignore. A route's keys are its handler's plain parameters.
/// </summary>
internal static class QueryRules
{
    /// <summary>A shorter key, such as "t" against caches, is not taken for the start of a longer one.</summary>
    private const int ShortestStem = 3;

    /// <summary>Nothing in a query may keep the rig from stopping.</summary>
    private const string StopRoute = "stop";

    /// <summary>The routes of version 0.1, which took any key. They go on taking those that ask for nothing.</summary>
    private static readonly string[] LenientRoutes =
    [
        "calibrate",
        "run",
        "sweep",
        "resume",
        "runs",
        "show",
        "report",
        "state",
        "events",
        "design",
        "move",
        "watch",
        "answer",
    ];

    public static void Check(HttpContext context)
    {
        if (
            context.GetEndpoint() is not RouteEndpoint route
            || route.Metadata.GetMetadata<IEndpointNameMetadata>()?.EndpointName is not { } name
            || route.Metadata.GetMetadata<MethodInfo>() is not { } handler
            || name == StopRoute
        )
        {
            return;
        }

        ParameterInfo[] taken =
        [
            .. handler
                .GetParameters()
                .Where(parameter => parameter.ParameterType.IsPrimitive || parameter.ParameterType == typeof(string))
                .Where(parameter => route.RoutePattern.GetParameter(parameter.Name!) is null),
        ];
        string[] keys = [.. taken.Select(parameter => parameter.Name!)];
        Type? body = route.Metadata.GetMetadata<IAcceptsMetadata>()?.RequestType;
        IQueryCollection query = context.Request.Query;
        foreach (string key in query.Keys.Except(keys, StringComparer.OrdinalIgnoreCase))
        {
            if (BodyKeyLike(key, body) is { } meant)
                throw Refusal($"{key} is not read from the query. Give {meant} in the JSON body.");
            bool asksForDryRun = HttpMethods.IsPost(context.Request.Method) && IsLike(key, "dry_run");
            if (asksForDryRun || !LenientRoutes.Contains(name))
            {
                throw Refusal(
                    $"This route's query has no key {key}. It takes {(keys is [] ? "none" : string.Join(", ", keys))}."
                );
            }
        }

        foreach (ParameterInfo parameter in taken)
            CheckValue(parameter, query[parameter.Name!]);
    }

    private static string? BodyKeyLike(string key, Type? body) =>
        body is null
            ? null
            : ApiJson
                .Format.GetTypeInfo(body)
                .Properties.Select(property => property.Name)
                .FirstOrDefault(name => IsLike(key, name));

    /// <summary>"dry-run", "dryRun" and "dry" are all like "dry_run".</summary>
    private static bool IsLike(string key, string name)
    {
        string stem = Letters(key);
        return stem.Length >= Math.Min(ShortestStem, name.Length)
            && Letters(name).StartsWith(stem, StringComparison.OrdinalIgnoreCase);

        static string Letters(string word) => string.Concat(word.Where(char.IsLetterOrDigit));
    }

    private static void CheckValue(ParameterInfo parameter, string? value)
    {
        if (string.IsNullOrEmpty(value))
        {
            if (!parameter.HasDefaultValue)
            {
                throw Refusal(
                    $"The query needs {parameter.Name}: add ?{parameter.Name}= and its value to the address."
                );
            }
        }
        else if (parameter.ParameterType == typeof(bool) && !bool.TryParse(value, out _))
        {
            throw Refusal($"In the query, {parameter.Name} is true or false.");
        }
        else if (parameter.ParameterType == typeof(int) && !int.TryParse(value, CultureInfo.InvariantCulture, out _))
        {
            throw Refusal($"In the query, {parameter.Name} is one whole number.");
        }
    }

    private static InputException Refusal(string problem) => new($"{problem} Nothing was done.");
}
