using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>Parts of sentences for the user.</summary>
internal static class Words
{
    /// <summary>"element 3" or "elements 3, 4 and 7", from indices that count from 0.</summary>
    public static string Elements(IEnumerable<int> indices)
    {
        string[] numbers = [.. indices.Select(n => $"{n + 1}")];
        return $"element{(numbers.Length == 1 ? "" : "s")} {List(numbers)}";
    }

    public static string List(IReadOnlyList<string> items) => NoticeText.List(items);

    public static Finding Finding(FindingKind kind, IEnumerable<int> indices, InvariantText message) =>
        new(kind, [.. indices.Select(n => n + 1)], Invariant(ref message));
}
