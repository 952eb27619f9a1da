using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Files;
using RaTestbed.Records;

namespace RaTestbed.Cli;

/// <summary>What `inspect` says of a file, to a person and to a script.</summary>
/// <param name="Facts">The lines of the account. One without a value is left out.</param>
/// <param name="Chart">Its first series is also drawn in the terminal.</param>
/// <param name="Members">The JSON, without warnings and questions.</param>
internal sealed record Inspection(IReadOnlyList<Fact> Facts, Chart Chart, JsonObject Members)
{
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Those of the warnings that have a kind of their own.</summary>
    public IReadOnlyList<Notice> Notices { get; init; } = [];

    public IReadOnlyList<string> Questions { get; init; } = [];

    public JsonObject Document
    {
        get
        {
            Members["warnings"] = List(Warnings.Distinct(), warning => warning);
            Members["notices"] = NoticeShapes.ToJson(Notice.Each(Warnings.Distinct(), Notices));
            Members["questions"] = List(Questions.Distinct(), question => question);
            return Members;
        }
    }

    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> node) => [.. items.Select(node)];

    /// <summary>A line for each column of a table, or for the first of very many.</summary>
    public static IEnumerable<Fact> ColumnFacts(IReadOnlyList<ColumnUse> columns)
    {
        const int Most = 24;
        return columns
            .Take(Most)
            .Select(use => new Fact(
                $"Column {use.Number}",
                $"{TextFile.Quote(use.Title)}: {RoleOf(use)}{(use.Note is null ? "" : $" ({use.Note})")}"
            ))
            .Append(new("Columns", columns.Count > Most ? $"{columns.Count - Most} more, which --json lists" : null));
    }

    public static JsonArray ColumnMembers(IReadOnlyList<ColumnUse> columns) => List(columns, use => new JsonObject
        {
            ["number"] = use.Number,
            ["title"] = use.Title,
            ["role"] = RoleOf(use),
            ["note"] = use.Note,
        });

    /// <summary>Without the noise in the last digits of a sum, such as 9.840000000000002.</summary>
    public static double Tidy(double value) => Math.Round(value, 6) + 0.0;

    private static string RoleOf(ColumnUse use) => use.Role.ToString().ToLowerInvariant();
}

/// <summary>One line of the account.</summary>
internal sealed record Fact(string Label, string? Value);
