using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Records;
using RaTestbed.Routines;
using Spectre.Console;

namespace RaTestbed.Cli;

/// <summary>Shows designs to a person.</summary>
internal static class DesignPrinter
{
    private const int MostRows = 64;

    public static void Show(SolveJob job, Design design)
    {
        var page = Page.Output();
        int count = design.Weights.Count;
        IReadOnlyList<Complex> weights = job.Hardware.Weights(design);
        IReadOnlyList<double>? commandsDeg = job.Hardware.CommandsDeg(design);
        page.Table(
            [
                "Element>",
                "Rotation (deg)>",
                .. commandsDeg is null ? [] : (string[])["Commanded (deg)>"],
                "|w|>",
                "Phase of w (deg)>",
                .. design.Codes is null ? [] : (string[])["Phase code>", "Attenuator code>"],
            ],
            Enumerable
                .Range(0, Math.Min(count, MostRows))
                .Select(n =>
                    (string[])
                        [
                            TerminalText.Short(n + 1),
                            TerminalText.Fixed(design.RotationsDeg[n]),
                            .. commandsDeg is null ? [] : (string[])[TerminalText.Fixed(commandsDeg[n])],
                            TerminalText.Fixed(weights[n].Magnitude, 4),
                            design.Array.Elements[n].Failed
                                ? "failed"
                                : TerminalText.Fixed(Units.PhaseDeg(weights[n]), 1),
                            .. design.Codes is { } codes
                                ? (string[])
                                    [TerminalText.Short(codes.Phases[n]), TerminalText.Short(codes.Attenuations[n])]
                                : [],
                        ]
                )
        );
        page.Line(count > MostRows ? $"... and {count - MostRows} more. --json gives them all.\n" : "");
        page.Table(
            ["Direction (deg)>", "Role", "Gain (dB)>"],
            [
                .. job.Scene.SignalsDeg.Select(deg =>
                    (string[])[TerminalText.Short(deg), "signal", TerminalText.Fixed(design.GainDb(deg))]
                ),
                .. job.Scene.Interferers.Select(sector =>
                    (string[])
                        [
                            Name(sector),
                            sector.FromDeg < sector.ToDeg ? "sector, at its highest" : "interferer",
                            TerminalText.Fixed(SectorPeaks.Within(sector, design).Max(design.GainDb)),
                        ]
                ),
            ]
        );
        page.Line();
        double gain = Units.PowerOfDb(design.MinGainDb);
        string percent = TerminalText.Fixed(100 * gain / design.Array.FullGain);

        // A calibrated model keeps some gain in its state tables, so its elements' full gain is no ceiling.
        string share = job.Hardware.CalibrationId is null ? $", {percent}% of the full gain" : "";
        page.Line(
            $"Weakest signal: {TerminalText.Fixed(design.MinGainDb)} dB, a gain of {TerminalText.Fixed(gain)}{share}.",
            new Style(decoration: Decoration.Bold)
        );
        if (design.UpperBoundDb is { } boundDb)
        {
            page.Line(
                $"That is within {Upward(boundDb - design.MinGainDb)} dB of the best possible: "
                    + $"no design exceeds {Upward(boundDb)} dB."
            );
        }

        if (job.Hardware.ForecastOf(design, job.Scene) is { } forecast)
        {
            page.Line(
                $"On the rig it may be off by {TerminalText.Fixed(Estimate.Coverage95 * forecast.GainUncertaintyDb)} dB"
                    + (
                        forecast.InterfererBoundDb is { } leakDb
                            ? $", and an interferer may reach {TerminalText.Fixed(leakDb, 1)} dB"
                            : ""
                    )
                    + " (95%)."
            );
        }

        page.Notices([.. design.Notices, .. Notice.Each(job.Hardware.Warnings, job.Hardware.Notices)]);
    }

    public static void ShowBatch(List<SolveJob> jobs, Design[] designs)
    {
        var page = Page.Output();
        bool certified = Array.Exists(designs, design => design.UpperBoundDb is not null);
        page.Table(
            [
                "Scene>",
                "Elements>",
                "Signals",
                "Interferers",
                "Cap (dB)>",
                "Weakest (dB)>",
                .. certified ? (string[])["Within (dB)>"] : [],
            ],
            jobs.Select(
                (job, i) =>
                    (string[])
                        [
                            TerminalText.Short(i + 1),
                            TerminalText.Short(designs[i].Weights.Count),
                            string.Join(',', job.Scene.SignalsDeg.Select(TerminalText.Short)),
                            string.Join(',', job.Scene.Interferers.Select(Name)),
                            TerminalText.Short(job.Scene.CapDb),
                            TerminalText.Fixed(designs[i].MinGainDb),
                            .. designs[i].UpperBoundDb is { } boundDb
                                ? (string[])[Upward(boundDb - designs[i].MinGainDb)]
                                : [],
                        ]
            )
        );
        foreach ((int i, Design design) in designs.Index())
            page.Notices(design.Notices, $"scene {i + 1}: ");
        page.Labelled("Warning", Color.Yellow, jobs.SelectMany(job => job.Hardware.Warnings).Distinct());
    }

    // A bound stays true only if it is rounded up.
    private static string Upward(double db) => TerminalText.Fixed(Math.Ceiling(db * 1000) / 1000, 3);

    private static string Name(Sector sector) =>
        TerminalText.Short(sector.FromDeg)
        + (sector.FromDeg < sector.ToDeg ? $"..{TerminalText.Short(sector.ToDeg)}" : "");
}
