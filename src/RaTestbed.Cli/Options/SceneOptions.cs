using System.CommandLine;
using RaTestbed.Core;

namespace RaTestbed.Cli;

/// <summary>
/// The options that describe a scene. A list may run over several words, so that `55, 60` needs no quotes.
/// </summary>
internal static class SceneOptions
{
    public static Option<string[]> Signals { get; } =
        NumberOptions.List(
            "--signals",
            "DEG,...",
            "Directions to serve, from 0 to 180 degrees with broadside at 90: 55,60."
        );

    public static Option<string[]> Interferers { get; } =
        NumberOptions.List("--interferers", "DEG,...", "Directions and sectors to keep under the cap: 20,150..165.");

    public static Option<string[]> CapDb { get; } =
        NumberOptions.List("--cap-db", "DB", "The highest gain toward an interferer. [default: -10]");

    public static void AddTo(Command command)
    {
        command.Options.Add(Signals);
        command.Options.Add(Interferers);
        command.Options.Add(CapDb);
    }

    public static Scene Read(ParseResult parsed) => ReadIfGiven(parsed) ?? throw NoSignals();

    /// <summary>Null where none of the options is given.</summary>
    public static Scene? ReadIfGiven(ParseResult parsed)
    {
        string? signals = NumberOptions.Text(parsed, Signals);
        string? interferers = NumberOptions.Text(parsed, Interferers);
        if (signals is null)
            return interferers is null && NumberOptions.Text(parsed, CapDb) is null ? null : throw NoSignals();
        var scene = new Scene(
            NumberText.ParseAngles(signals, Signals.Name),
            NumberText.ParseSectors(interferers ?? "", Interferers.Name),
            ReadCap(parsed)
        );
        SceneRules.Check(scene);
        return scene;
    }

    public static double ReadCap(ParseResult parsed) =>
        NumberOptions.Text(parsed, CapDb) is { } cap
            ? NumberText.Parse(cap, CapDb.Name, "dB")
            : new Scene([], []).CapDb;

    private static InputException NoSignals() => new("Give the directions to serve, as in --signals 55,60.");
}
