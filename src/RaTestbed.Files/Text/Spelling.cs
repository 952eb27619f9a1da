namespace RaTestbed.Files;

/// <summary>Finds what a misspelt word was meant to be.</summary>
internal static class Spelling
{
    private static readonly string[] Units =
    [
        "HZ",
        "KHZ",
        "MHZ",
        "GHZ",
        "DEG",
        "DEGREES",
        "RAD",
        "DB",
        "DBI",
        "DBM",
        "S",
        "MS",
        "US",
        "MM",
        "CM",
        "M",
        "WAVELENGTHS",
        "RATE",
    ];

    public static string? Nearest(string word, IEnumerable<string> known) =>
        known.MinBy(other => Distance(word, other));

    public static bool IsClose(string word, string other) =>
        Distance(word, other) <= Math.Clamp(other.Length / 4, 1, 3);

    /// <summary>
    /// Letters added, dropped, changed or swapped. A key with its unit left off or changed counts as one slip.
    /// </summary>
    private static int Distance(string word, string other)
    {
        string a = word[..Math.Min(word.Length, 64)].ToUpperInvariant();
        string b = other.ToUpperInvariant();
        int[,] cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1,
                            cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
            }
        }

        return Math.Min(cost[a.Length, b.Length], WithoutUnit(a) == WithoutUnit(b) ? 1 : int.MaxValue);
    }

    private static string WithoutUnit(string key) =>
        string.Join('_', key.Split('_', '-').TakeWhile((part, index) => index == 0 || !Units.Contains(part)));
}
