using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Simulation;

/// <summary>
/// The errors that a simulated rig hides from its controller. Zero turns an error off. Spreads are rms unless they say
/// otherwise.
/// </summary>
internal sealed record SimulationSettings
{
    /// <summary>A rig with no errors, no noise to speak of and no drift.</summary>
    public static SimulationSettings Ideal { get; } =
        new()
        {
            CablePhaseDeg = 0,
            CableLossDb = 0,
            BitPhaseDeg = 0,
            BitLossDb = 0,
            AttenuatorSlope = 0,
            AttenuatorPhaseDegPerDb = 0,
            RotatorZeroDeg = 0,
            RotatorScale = 0,
            BacklashDeg = 0,
            ResolutionDeg = 0,
            Coupling = 0,
            NoiseDb = 0,
            FloorDbm = -200,
            DriftDbPerHour = 0,
            DriftDegPerHour = 0,
            ProbeCableDeg = 0,
            PhaseDriftDegPerS = 0,
        };

    public int Seed { get; init; } = 1;

    /// <summary>Each cable's phase is uniform within plus or minus this.</summary>
    public double CablePhaseDeg { get; init; } = 180;

    /// <summary>Each cable's gain is uniform within plus or minus this.</summary>
    public double CableLossDb { get; init; } = 1;

    public double BitPhaseDeg { get; init; } = 1.5;

    public double BitLossDb { get; init; } = 0.15;

    /// <summary>The error of each attenuator's step, as a share of it.</summary>
    public double AttenuatorSlope { get; init; } = 0.02;

    /// <summary>The attenuators' mean phase shift. It varies by a quarter from part to part.</summary>
    public double AttenuatorPhaseDegPerDb { get; init; } = 0.8;

    public double RotatorZeroDeg { get; init; } = 3;

    /// <summary>The error of each rotator's travel, as a share of it.</summary>
    public double RotatorScale { get; init; } = 0.02;

    /// <summary>Each rotator's backlash is uniform between a quarter of this and this.</summary>
    public double BacklashDeg { get; init; } = 1.5;

    public double ResolutionDeg { get; init; } = 0.1;

    public double SpeedDegPerS { get; init; } = 120;

    public double ProbeSpeedDegPerS { get; init; } = 60;

    /// <summary>
    /// The share of an element's field that reaches a neighbour half a wavelength away, when both face broadside.
    /// </summary>
    public double Coupling { get; init; } = 0.1;

    public double NoiseDb { get; init; } = 0.05;

    public double FloorDbm { get; init; } = -90;

    public double ReadingTimeMs { get; init; } = 50;

    /// <summary>The receiver's gain changes steadily at this rate.</summary>
    public double DriftDbPerHour { get; init; } = 0.2;

    /// <summary>Each channel's phase changes steadily, at a rate of this rms.</summary>
    public double DriftDegPerHour { get; init; } = 1;

    /// <summary>The true isotropic level. Null takes the rig file's, or -45 dBm where it gives none.</summary>
    public double? IsotropicDbm { get; init; }

    /// <summary>The elements' true pattern, where it is not the rig file's.</summary>
    public ElementPattern? Pattern { get; init; }

    /// <summary>
    /// Gives the antennas' responses to a plane wave from a direction, at their true rotations, in place of the
    /// patterns and the coupling. No rig file can set it: it lets a test put other physics behind the same devices.
    /// </summary>
    public Func<double, double[], Complex[]>? Antennas { get; init; }

    /// <summary>The shifters' true table before their errors, where it is not the rig file's.</summary>
    public StateTable? Shifter { get; init; }

    /// <summary>What the `sim` driver's receiver is.</summary>
    public ReceiverKind Receiver { get; init; }

    /// <summary>The common phase that each new position of the probe adds, as its cable bends.</summary>
    public double ProbeCableDeg { get; init; } = 10;

    /// <summary>The common phase changes steadily at this rate.</summary>
    public double PhaseDriftDegPerS { get; init; } = 0.2;

    public LabTroubles Troubles { get; init; } = new();

    public SimulatedFaults Faults { get; init; } = new();

    /// <summary>Reads a [simulation] table. `ideal = true` starts from no errors instead of the defaults.</summary>
    /// <param name="table">The table, or null where the rig file has none.</param>
    /// <param name="elements">The number of elements.</param>
    /// <param name="readPattern">
    /// Reads the pattern that a key of the table names, or gives null where the key is absent.
    /// </param>
    /// <param name="readTable">The same for a shifter's state table.</param>
    public static SimulationSettings Read(
        ISettings? table,
        int elements,
        Func<string, ElementPattern?> readPattern,
        Func<string, StateTable?> readTable
    )
    {
        if (table is null)
            return new();
        SimulationSettings start = table.Flag("ideal") == true ? Ideal : new();
        return new()
        {
            Seed = table.Whole("seed", 0) ?? start.Seed,
            CablePhaseDeg = table.Number("cable_phase_deg", 0, 180) ?? start.CablePhaseDeg,
            CableLossDb = table.Number("cable_loss_db", 0, 10) ?? start.CableLossDb,
            BitPhaseDeg = table.Number("bit_phase_deg", 0, 20) ?? start.BitPhaseDeg,
            BitLossDb = table.Number("bit_loss_db", 0, 2) ?? start.BitLossDb,
            AttenuatorSlope = table.Number("attenuator_slope", 0, 0.2) ?? start.AttenuatorSlope,
            AttenuatorPhaseDegPerDb = table.Number("attenuator_phase_deg_per_db", -10, 10)
                ?? start.AttenuatorPhaseDegPerDb,
            RotatorZeroDeg = table.Number("rotator_zero_deg", 0, 30) ?? start.RotatorZeroDeg,
            RotatorScale = table.Number("rotator_scale", 0, 0.2) ?? start.RotatorScale,
            BacklashDeg = table.Number("backlash_deg", 0, 20) ?? start.BacklashDeg,
            ResolutionDeg = table.Number("resolution_deg", 0, 15) ?? start.ResolutionDeg,
            SpeedDegPerS = table.Number("speed_deg_per_s", 0.1, 1e9) ?? start.SpeedDegPerS,
            ProbeSpeedDegPerS = table.Number("probe_speed_deg_per_s", 0.1, 1e9) ?? start.ProbeSpeedDegPerS,
            Coupling = table.Number("coupling", 0, 0.4) ?? start.Coupling,
            NoiseDb = table.Number("noise_db", 0, 5) ?? start.NoiseDb,
            FloorDbm = table.Number("floor_dbm", -200, 30) ?? start.FloorDbm,
            ReadingTimeMs = table.Number("reading_time_ms", 0, 60_000) ?? start.ReadingTimeMs,
            DriftDbPerHour = table.Number("drift_db_per_hour", -1000, 1000) ?? start.DriftDbPerHour,
            DriftDegPerHour = table.Number("drift_deg_per_hour", 0, 10_000) ?? start.DriftDegPerHour,
            IsotropicDbm = table.Number("isotropic_dbm", -150, 30),
            Pattern = readPattern("pattern"),
            Shifter = readTable("shifter_table"),
            Receiver = table.Text("receiver") switch
            {
                null or "power" => ReceiverKind.Power,
                "analyser" => ReceiverKind.Analyser,
                "radio" => ReceiverKind.Radio,
                "conjugating_radio" => ReceiverKind.ConjugatingRadio,
                _ => throw table.Error("receiver", "give \"power\", \"analyser\", \"radio\" or \"conjugating_radio\"."),
            },
            ProbeCableDeg = table.Number("probe_cable_deg", 0, 360) ?? start.ProbeCableDeg,
            PhaseDriftDegPerS = table.Number("phase_drift_deg_per_s", -1e6, 1e6) ?? start.PhaseDriftDegPerS,
            Troubles = LabTroubles.Read(table),
            Faults = SimulatedFaults.Read(table, elements),
        };
    }
}

internal enum ReceiverKind
{
    Power,
    Analyser,
    Radio,
    ConjugatingRadio,
}
