using System.Globalization;

namespace RaTestbed.Firmware.Tests;

/// <summary>One line of firmware-protocol/vectors.txt, which the C tests read too.</summary>
internal sealed record Vector(string Kind, string Left, byte[] Right)
{
    public static IReadOnlyList<Vector> All { get; } =
    [
        .. File.ReadLines(Path.Combine(Make.Folder, "vectors.txt"))
            .Where(line => line is [not '#', ..])
            .Select(line =>
            {
                string[] sides = line.Split('=');
                string[] left = sides[0].Split(' ', 2);
                return new Vector(left[0], left[1].Trim(), Hex(sides.ElementAtOrDefault(1) ?? ""));
            }),
    ];

    public byte[] Bytes => Hex(Left);

    public int Number => int.Parse(Left, CultureInfo.InvariantCulture);

    public static Vector[] Of(params string[] kinds)
    {
        Vector[] found = [.. All.Where(vector => kinds.Contains(vector.Kind))];
        Assert.NotEmpty(found);
        return found;
    }

    /// <summary>
    /// Plays the conversation to a board. After each line, <paramref name="obey"/> returns what the board has sent.
    /// </summary>
    public static void Converse(Func<Vector, byte[]> obey)
    {
        foreach (Vector line in Of("ask", "reset", "wait", "stop"))
            Assert.Equal((line.Left, Convert.ToHexString(line.Right)), (line.Left, Convert.ToHexString(obey(line))));
    }

    private static byte[] Hex(string text) => Convert.FromHexString(text.Replace(" ", "", StringComparison.Ordinal));
}
