using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Cli.Tests;

/// <summary>
/// Stored jobs of three elements, with numbers that a test can recognise, and the same given text wherever a user's can
/// stand.
/// </summary>
internal sealed class Jobs(string text = "text")
{
    private static readonly DateTimeOffset Noon = new(2026, 3, 4, 12, 0, 0, TimeSpan.FromHours(2));

    public Beam Beam { get; } = new([-30, -0.01, 45.5], [-31, 1, 44], [0, 17, 63], [2, 0, 5]);

    public Scene Scene { get; } = new([55], [Sector.At(20), new(150, 165)], -12.5);

    public IEnumerable<Reading> Readings =>
        Enumerable
            .Range(0, 5)
            .Select(index => new Reading(
                index,
                new("stage", text),
                new Setting(
                    new Source(55.5),
                    new Pose(Beam.CommandedDeg, index == 1),
                    new Codes(Beam.PhaseCodes, Beam.AttenuatorCodes)
                ),
                new(-40 - (index / 3.0)),
                Noon.AddSeconds(index)
            ));

    public RunResult Run =>
        new()
        {
            Verdict = Verdict.Fail,
            Reasons = [text],
            Notices = [Notice.General(text)],
            Findings = Findings,
            Readings = 5,
            Scene = Scene,
            ToleranceDb = 0.5,
            OpenLoop = false,
            Directions =
            [
                new(55, Role.Signal, 12.771, 12.25, 11.004, 0.05, Verdict.Fail),
                new(20, Role.Interferer, -300, -20, -70, 1, Verdict.Pass),
            ],
            Beam = Beam,
            RotationGainDb = 1.5,
            Candidates =
            [
                new(text, Beam.RotationsDeg, 12.25, true, true),
                new("unrotated", [0, 0, 0], 10.75, true, false),
            ],
            Pattern = [new(0, -300, -20), new(55, 12.771, 12.25), new(180, -5, -6)],
            IsotropicDbm = -45,
        };

    public SweepResult Sweep =>
        new(
            Beam,
            null,
            [new(50, null, 10, 10.5), new(52, null, 11, 11.25), new(54, null, -30, null)],
            0.4,
            -25,
            5,
            [Notice.General(text)]
        );

    public CheckResult Check => new(Verdict.Inconclusive, [text], Findings, [new(-40, -39.7), new(-45, -45.4)], 5);

    public CalibrationResult Calibration =>
        new(
            Verdict.Pass,
            new Calibration
            {
                Date = Noon,
                Rig = text,
                FrequencyHz = 5.8e9,
                Traits = Names,
                Receiver = new(
                    new(0.1, 0.005),
                    new(-90, double.PositiveInfinity),
                    new(0.02, 0.01),
                    new(-45, 0.1),
                    IsotropicSource.Assumed
                ),
                Elements =
                [
                    Element(false, new(new(1.5, 0.1), new(-1.002, 0.001), new(0.4, 0.2), false)),
                    Element(true, null),
                    Element(false, null),
                ],
                Misfit = 0.03,
                References = [],
                Findings = Findings,
            },
            [text],
            Findings,
            Check.Validation,
            5
        );

    private Finding[] Findings => [new(FindingKind.DeadChannel, [2], text)];

    private Dictionary<string, string> Names => new() { [text] = text };

    /// <summary>The kind is run, sweep, check, calibration, refused or unfinished.</summary>
    public StoredJob Of(string kind) =>
        kind switch
        {
            "run" => Stored(new RunJob(new RunOptions(Scene)), new RunJobResult(Run)),
            "sweep" => Stored(new SweepJob(new SweepOptions()), new SweepJobResult(Sweep)),
            "check" => Stored(new CheckJob(), new CheckJobResult(Check)),
            "calibration" => Stored(new CalibrationJob(new CalibrateOptions()), new CalibrationJobResult(Calibration)),
            "refused" => Stored(
                new CalibrationJob(new CalibrateOptions()),
                new CalibrationJobResult(Calibration with { Calibration = null, Verdict = Verdict.Fail })
            ),
            _ => Stored(new RunJob(new RunOptions(Scene)), null),
        };

    private static ElementCalibration Element(bool dead, RotatorCalibration? rotator) =>
        new()
        {
            Dead = dead,
            GainDb = new(-1.25, 0.001),
            PhaseDeg = new(123.4, 0.5),
            ShifterErrors = [new(new(0.3, 0), new(3, 0)), new(new(-0.3, 0), new(-3, 0))],
            AttenuatorErrors = [default],
            Rotator = rotator,
            Pattern = [new(-30, new(new(0.2, 0.1), default)), new(30, new(new(-0.4, 0.1), default))],
        };

    private StoredJob Stored(Job options, JobResult? result) =>
        new(
            new(
                $"{options.Kind}-7",
                options.Revision,
                null,
                result is null ? JobStatus.Failed : JobStatus.Finished,
                result?.Verdict,
                5,
                text,
                true,
                Noon,
                null,
                options,
                text
            ),
            new JobOrigin
            {
                Rig = text,
                RigPath = text,
                Simulated = true,
                FrequencyHz = 5.8e9,
                PositionsWavelengths = [0, 0.5, 1.25],
                Traits = Names,
                Identities = Names,
                CalibrationId = "calibration-6",
                Seed = 1234567890123,
                ProgramVersion = "9.8.7",
            },
            Calibration.Calibration,
            [new(Noon, 3, text, text)],
            result
        );
}
