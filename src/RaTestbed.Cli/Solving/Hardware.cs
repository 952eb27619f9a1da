using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Lab;
using RaTestbed.Routines;

namespace RaTestbed.Cli;

/// <summary>An array to design for. Without channels its weights are ideal.</summary>
internal sealed record Hardware(ArrayModel Array, IReadOnlyList<Channel>? Channels)
{
    private const string NominalGains =
        "These gains are for the rig file's nominal parts. On the rig itself, cables and rotators have errors that "
        + "can cost 10 dB or more, unless a calibration corrects them.";

    /// <summary>The calibration that <see cref="Array"/> and <see cref="Channels"/> come from, if any.</summary>
    public string? CalibrationId { get; private init; }

    /// <summary>What must be said of every design for it.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Those of the warnings that have a kind of their own.</summary>
    public IReadOnlyList<Notice> Notices { get; init; } = [];

    private CalibratedArray? Calibrated { get; init; }

    /// <summary>A rig as its calibration knows it, or else as its file describes it. It opens no device.</summary>
    /// <param name="rig">Its file and data folder.</param>
    /// <param name="idealWeights">Design no codes.</param>
    /// <param name="nominal">Leave the calibration aside.</param>
    public static Hardware OfRig(TestbedOptions rig, bool idealWeights, bool nominal)
    {
        using Testbed testbed = new(rig);
        Hardware hardware = Of(testbed, idealWeights, nominal);
        return hardware with
        {
            Warnings = [.. testbed.Warnings, .. hardware.Warnings],
            Notices = testbed.Loaded.Notices,
        };
    }

    private static Hardware Of(Testbed testbed, bool idealWeights, bool nominal)
    {
        Hardware described = new(testbed.Layout.Array, idealWeights ? null : testbed.Layout.Channels);
        if (idealWeights || nominal)
            return described with { Warnings = [$"No calibration is used. {NominalGains}"] };

        CalibrationStatus status = CalibrationOf(testbed);
        if (status.Calibration is null)
        {
            return described with
            {
                Warnings =
                [
                    $"{status.Problem} {NominalGains} Run `ratestbed calibrate`, or name its folder with --data.",
                ],
            };
        }
        CalibratedArray array = new(testbed.Layout, status.Calibration);
        return new(array.Model, array.Channels)
        {
            CalibrationId = status.Id,
            Calibrated = array,
            Warnings =
            [
                $"These gains are predicted from {status.Id}, not checked. Nulls above all need `ratestbed run`.",
                .. status.Problem is { } doubt ? [doubt] : System.Array.Empty<string>(),
            ],
        };
    }

    /// <summary>What to send the rotators. Null where no calibration corrects them.</summary>
    public IReadOnlyList<double>? CommandsDeg(Design design) => Calibrated?.PoseFor(design.RotationsDeg).RotationsDeg;

    /// <summary>How far the rig may lie from a design's gains. Null where no calibration says.</summary>
    public Forecast? ForecastOf(Design design, Scene scene) =>
        Calibrated is not null && design.Codes is { } codes
            ? Forecast.Of(
                Calibrated,
                scene,
                new Beam(
                    design.RotationsDeg,
                    Calibrated.PoseFor(design.RotationsDeg).RotationsDeg,
                    codes.Phases,
                    codes.Attenuations
                )
            )
            : null;

    /// <summary>
    /// The weights as they act at the antennas. A calibrated model has each cable in its element's pattern, so its
    /// design's own weights undo the cables, and would mean nothing on the array of the rig file.
    /// </summary>
    public IReadOnlyList<Complex> Weights(Design design) =>
        Calibrated is null
            ? design.Weights
            :
            [
                .. design.Weights.Zip(Calibrated.Calibration.Elements, (weight, channel) =>
                    weight * Units.Phasor(channel.GainDb.Value, -channel.PhaseDeg.Value)
                ),
            ];

    // A design needs no store, so one that cannot be read only costs the calibration.
    private static CalibrationStatus CalibrationOf(Testbed testbed)
    {
        try
        {
            return testbed.Calibration();
        }
        catch (InputException unreadable)
        {
            return new(null, null, unreadable.Message);
        }
    }
}
