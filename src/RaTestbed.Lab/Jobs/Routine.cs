using RaTestbed.Devices;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>The routine behind each kind of job.</summary>
internal static class Routine
{
    /// <summary>Refuses options that the rig cannot serve, without touching it.</summary>
    public static void CheckInput(RigLayout layout, JobOptions options)
    {
        // Whether the parts left out are at hand is for NeedsCalibration to tell.
        if (options.Calibrate is { } calibrate)
            Calibrator.CheckInput(calibrate with { Parts = CalibrationParts.All }, null);
        if (options.Run is { } run)
            BeamRun.CheckInput(layout, run);
        if (options.Sweep is { } sweep)
            Sweeper.CheckInput(layout, sweep);
    }

    public static bool NeedsCalibration(JobOptions options) =>
        options.Calibrate?.Parts.HasFlag(CalibrationParts.Channels) != true;

    public static JobResult Run(Experiment experiment, JobOptions options, Calibration? calibration) =>
        options switch
        {
            { Calibrate: { } calibrate } => new(Calibration: Calibrator.Calibrate(experiment, calibrate, calibration)),
            { Run: { } run } => new(Run: BeamRun.Run(experiment, calibration!, run)),
            { Sweep: { } sweep } => new(Sweep: Sweeper.Sweep(experiment, calibration!, sweep)),
            _ => new(Check: CalibrationCheck.Check(experiment, calibration!)),
        };
}
