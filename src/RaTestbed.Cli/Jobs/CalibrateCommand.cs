using System.CommandLine;
using RaTestbed.Core;
using RaTestbed.Records;

namespace RaTestbed.Cli;

internal static class CalibrateCommand
{
    private static readonly Option<string?> Only = new("--only")
    {
        Description =
            "Measure only these of receiver, channels, rotators, patterns and antenna, "
            + "and keep the rest from the last calibration.",
        HelpName = "PARTS",
    };

    private static readonly Option<bool> Check = new("--check")
    {
        Description = "Only tell, in a few readings, whether the last calibration still holds.",
    };

    private static readonly Option<double?> KnownAntenna = NumberOptions.Number(
        "--known-antenna-dbi",
        "Take the absolute reference from an antenna of this gain. You are asked to connect it.",
        "dBi"
    );

    public static Command Create()
    {
        Command command = new("calibrate", "Measure the rig's channels, rotators and patterns, for later runs to use.")
        {
            Only,
            Check,
            KnownAntenna,
        };
        command.SetAction(Run);
        return command
            .StartsJob()
            .WithExamples(
                "calibrate --rig rig.toml",
                "calibrate --rig rig.toml --check",
                "calibrate --rig rig.toml --only channels,receiver",
                "calibrate --rig rig.toml --only antenna --known-antenna-dbi 9.8"
            );
    }

    private static int Run(ParseResult parsed)
    {
        double? knownDbi = parsed.GetValue(KnownAntenna);
        string? only = parsed.GetValue(Only);
        if (!parsed.GetValue(Check))
        {
            return JobLauncher.Start(
                parsed,
                CalibrationJob.OfParts(only?.Split(','), knownDbi, Only.Name, KnownAntenna.Name)
            );
        }
        return only is null && knownDbi is null
            ? JobLauncher.Start(parsed, new CheckJob())
            : throw new InputException(
                "--check measures nothing anew, so it goes with neither --only nor --known-antenna-dbi."
            );
    }
}
