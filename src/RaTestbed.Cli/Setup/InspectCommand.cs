using System.CommandLine;
using RaTestbed.Core;
using RaTestbed.Files;
using RaTestbed.Records;
using Spectre.Console;

namespace RaTestbed.Cli;

internal static class InspectCommand
{
    private static readonly Argument<string> Target = new("FILE")
    {
        Description = "An element pattern, a state table, a folder of Touchstone files, or a rig file.",
    };

    private static readonly Option<string?> Cut = Text(
        "--cut",
        "CUT",
        "The plane in which the antenna turns: horizontal, vertical, phi=DEG or theta=DEG."
    );
    private static readonly Option<double?> Boresight = NumberOptions.Angle(
        "--boresight-deg",
        "The angle in the cut that the antenna faces."
    );
    private static readonly Option<double?> PeakGain = NumberOptions.Number(
        "--peak-gain-dbi",
        "The highest gain. All levels are shifted to meet it.",
        "dBi"
    );
    private static readonly Option<double?> Beyond = NumberOptions.Number(
        "--beyond-dbi",
        "The gain to assume where a partial cut has no samples.",
        "dBi"
    );
    private static readonly Dictionary<TableSetting, Option<string?>> Settings = TableSetting.All.ToDictionary(
        setting => setting,
        setting =>
            Text(
                $"--{setting.Name.Replace('_', '-')}",
                setting.Words.Count > 0 ? string.Join('|', setting.Words)
                    : setting.Name.EndsWith("column", StringComparison.Ordinal) ? "TITLE"
                    : "TEXT",
                setting.Help
            )
    );
    private static readonly Option<bool> Mirror = new("--mirror")
    {
        Description = "Count the pattern's angles the other way round.",
    };
    private static readonly Option<bool> IgnorePhase = new("--ignore-phase")
    {
        Description = "Take the pattern's gain without its phase.",
    };
    private static readonly Option<string?> Frequency = Text(
        "--frequency",
        "HZ",
        "The frequency to read, such as 5.8e9 or 5.8GHz."
    );
    private static readonly Option<string?> Plot = Text("--plot", "FILE", "Also draw it in this .png or .svg file.");

    private static Option[] ForPatterns => [Cut, Boresight, PeakGain, Beyond, Mirror, IgnorePhase];

    private static IEnumerable<Option> SettingsThat(Func<TableSetting, bool> fit) =>
        TableSetting.All.Where(fit).Select(setting => Settings[setting]);

    public static Command Create()
    {
        Command command = new("inspect", "Say how a pattern, a state table or a rig file is understood.") { Target };
        PeakGain.HelpName = "DBI";
        Beyond.HelpName = "DBI";
        PeakGain.Aliases.Add("--peak-gain");
        Boresight.Aliases.Add("--boresight");
        foreach (
            Option option in ForPatterns.Concat(SettingsThat(_ => true)).Concat([Frequency, Plot, CommonOptions.Json])
        )
        {
            command.Add(option);
        }
        command.SetAction(Run);
        return command.WithExamples(
            "inspect rig.toml",
            "inspect patch.txt --cut phi=90 --plot patch.png",
            "inspect measured.csv --peak-gain-dbi 7.5",
            "inspect chamber.xlsx --sheet 2 --angle-column Position --phase-column 4",
            "inspect shifter/ --frequency 5.8GHz"
        );
    }

    private static Option<string?> Text(string name, string helpName, string description) =>
        new(name) { Description = description, HelpName = helpName };

    private static int Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(Target);
        string? plot = parsed.GetValue(Plot);
        if (plot is not null && Path.GetExtension(plot).ToUpperInvariant() is not (".PNG" or ".SVG"))
            throw new InputException("--plot: give a name that ends in .png or .svg.");

        object content = AnyFile.Read(path, Options(parsed));
        using var owned = content as IDisposable;
        Option[] idle = content switch
        {
            PatternReading => [.. SettingsThat(setting => !setting.ForPatterns)],
            StateReading => [.. ForPatterns, .. SettingsThat(setting => !setting.ForStates)],
            _ => [.. ForPatterns, .. SettingsThat(_ => true), Frequency],
        };
        if (idle.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } unused)
        {
            throw new InputException(
                $"{unused.Name} does not apply to {path}, "
                    + $"which is {(content is PatternReading ? "a" : "no")} pattern. Leave it out."
            );
        }

        Inspection inspection = content switch
        {
            PatternReading pattern => PatternInspection.Of(pattern),
            StateReading states => StateInspection.Of(states),
            _ => RigInspection.Of((LoadedRig)content),
        };
        if (plot is not null)
            Save(inspection.Chart with { Title = Path.GetFileName(Path.TrimEndingDirectorySeparator(path)) }, plot);
        Show(inspection, parsed.GetValue(CommonOptions.Json));
        return ExitStatus.Done;
    }

    private static PatternOptions Options(ParseResult parsed)
    {
        TableOptions options = ChoicesInPattern(parsed);
        foreach ((TableSetting setting, Option<string?> flag) in Settings)
        {
            if (parsed.GetValue(flag) is not { } text)
                continue;
            string? word =
                setting.Words.Count == 0
                    ? text
                    : setting.Words.FirstOrDefault(word =>
                        word.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase)
                    );
            options = setting.Apply(
                options,
                word ?? throw new InputException($"{flag.Name}: give {string.Join(" or ", setting.Words)}.")
            );
        }

        return (PatternOptions)options;
    }

    private static PatternOptions ChoicesInPattern(ParseResult parsed) =>
        new()
        {
            Cut = parsed.GetValue(Cut),
            BoresightDeg = Within(parsed, Boresight, -360, 360),
            PeakGainDbi = Within(parsed, PeakGain, PatternOptions.MinGainDbi, PatternOptions.MaxGainDbi),
            BeyondDbi = Within(parsed, Beyond, PatternOptions.MinGainDbi, PatternOptions.MaxGainDbi),
            Mirror = parsed.GetValue(Mirror),
            IgnorePhase = parsed.GetValue(IgnorePhase),
            FrequencyHz = parsed.GetValue(Frequency) is { } frequency ? Hertz(frequency) : null,
        };

    private static double Hertz(string text) =>
        Numerals.Frequency(text) is >= 1e5 and double hertz
            ? hertz
            : throw new InputException(
                $"--frequency: {TextFile.Quote(text)} is not a radio frequency. Write it as 5.8e9 or 5.8GHz."
            );

    private static double? Within(ParseResult parsed, Option<double?> option, double min, double max) =>
        parsed.GetValue(option) is not { } value ? null
        : value >= min && value <= max ? value
        : throw new InputException(
            $"{option.Name}: give a number from {TerminalText.Short(min)} to {TerminalText.Short(max)}."
        );

    private static void Save(Chart chart, string path)
    {
        try
        {
            var picture = Picture.Of(chart);
            if (path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
                File.WriteAllText(path, picture.Svg());
            else
                File.WriteAllBytes(path, picture.Png());
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"--plot: {path} cannot be written: {problem.Message}", problem);
        }
    }

    private static void Show(Inspection inspection, bool json)
    {
        var page = Page.For(json);
        if (json)
        {
            Console.WriteLine(Documents.Text(inspection.Document));
        }
        else
        {
            int width = inspection.Facts.Max(fact => fact.Label.Length) + 2;
            foreach ((string label, string? value) in inspection.Facts.Where(fact => fact.Value is not null))
            {
                page.Write(label.PadRight(width), new Style(decoration: Decoration.Bold));
                page.Line(value!);
            }

            page.Line();
            foreach (string line in TerminalPlot.Draw(inspection.Chart, Math.Clamp(page.Width - 12, 24, 68)))
                page.Line(line);
        }

        page.Labelled("Warning", Color.Yellow, inspection.Warnings);
        page.Labelled("Before a rig can use it", Color.Yellow, inspection.Questions);
    }
}
