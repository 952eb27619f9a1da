using System.Text;
using RaTestbed.Devices;

namespace RaTestbed.Files.Tests;

internal static class Rigs
{
    /// <summary>A rig of real drivers. Loading it opens nothing.</summary>
    public const string Wired = """
        name = "wired"
        frequency_hz = 2.4e9
        [array]
        elements = 4
        [links.board]
        address = "/dev/ttyUSB0"
        baud = 115200
        timeout_ms = 300
        [links.meter]
        address = "tcp://127.0.0.1:5025"
        [[rotators]]
        driver = "text"
        link = "board"
        min_deg = -90
        max_deg = 90
        move = "ROT {element} {degrees}"
        position = "ROT? {element}"
        stop = "STOP"
        [[phase_shifters]]
        driver = "text"
        link = "board"
        bits = 6
        set = "PHASE {element} {code}"
        [probe]
        driver = "text"
        link = "board"
        move = "PROBE {degrees}"
        position = "PROBE?"
        stop = "STOP"
        [receiver]
        driver = "scpi"
        link = "meter"
        read = "READ?"

        """;

    public static LoadedRig Load(string toml) => RigFile.Load(RigSource.OfText(toml), new RigEnvironment());

    public static LoadedRig WithPattern(string pattern, string keys) =>
        Load(Samples.Rig.With("[array]", $"pattern = 't.csv'\n{keys}"), pattern);

    public static LoadedRig WithTable(string states, string keys) =>
        Load(Samples.Rig.Changed("bits = 6", $"table = 't.csv'\n{keys}"), states);

    /// <summary>The file with lines put at the top of one table.</summary>
    public static string With(this string toml, string table, string lines) => toml.Changed(table, $"{table}\n{lines}");

    public static string Changed(this string toml, string from, string to)
    {
        Assert.Contains(from, toml, StringComparison.Ordinal);
        return toml.Replace(from, to, StringComparison.Ordinal);
    }

    private static LoadedRig Load(string toml, string table) =>
        RigFile.Load(
            RigSource.OfText(toml) with
            {
                Files = new Dictionary<string, byte[]> { ["t.csv"] = Encoding.UTF8.GetBytes(table) },
            },
            new RigEnvironment()
        );
}
