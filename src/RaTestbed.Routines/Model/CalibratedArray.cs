using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>A rig as its calibration knows it. Responses are in root milliwatts at the receiver.</summary>
internal sealed class CalibratedArray
{
    /// <summary>Rotators finer than this are designed for as if they had no steps, and rounded afterwards.</summary>
    private const double FineStepDeg = 1;

    /// <summary>
    /// In standard uncertainties. Among fifteen good rotators, one passes it by chance once in fifty.
    /// </summary>
    private const double SureBacklash = 3;

    /// <summary>The same for their mean. Coupling makes backlash read low, and a longer run-up harms nothing.</summary>
    private const double LikelyBacklash = 1;

    public CalibratedArray(RigLayout layout, Calibration calibration)
    {
        if (calibration.WhyUnusable(layout) is { } reason)
            throw new InputException($"The calibration does not fit this rig: {reason}. Run `ratestbed calibrate`.");
        Layout = layout;
        Calibration = calibration;
        Noise = new NoiseModel(
            calibration.Receiver.NoiseDb.Value,
            Units.PowerOfDb(calibration.Receiver.FloorDbm.Value),
            calibration.TableError
        )
        {
            LeakPower = calibration.Conditions?.LeakDbm is { } leakDbm ? Units.PowerOfDb(leakDbm) : 0,
            PhaseNoise = double.DegreesToRadians(calibration.Receiver.Phase?.NoiseDeg ?? 0),
        };
        Channels =
        [
            .. layout.Channels.Zip(calibration.Elements, (channel, known) =>
                channel with
                {
                    Shifter = Corrected(channel.Shifter, known.ShifterErrors),
                    Attenuator = Corrected(channel.Attenuator, known.AttenuatorErrors),
                }
            ),
        ];
        Model = new ArrayModel(layout.Array.Elements.Select(Corrected));
        IsotropicDbm =
            calibration.Receiver.IsotropicSource == IsotropicSource.KnownAntenna
                ? calibration.Receiver.IsotropicDbm.Value
                : layout.IsotropicDbm ?? calibration.Receiver.IsotropicDbm.Value;
    }

    public RigLayout Layout { get; }

    public Calibration Calibration { get; }

    public FrontEnd Channels { get; }

    public NoiseModel Noise { get; }

    /// <summary>How readings scatter about the reference poses' responses on a rig that has not changed.</summary>
    public NoiseModel ReferenceNoise =>
        Noise with
        {
            TableError = double.Hypot(Noise.TableError, Calibration.Conditions?.Unsteadiness ?? 0),
        };

    /// <summary>Lone elements with their measured patterns, channel gains and true limits.</summary>
    public ArrayModel Model { get; }

    /// <summary>
    /// The reference for gains: a known antenna's, or else the rig file's as it is now, or else the assumed one.
    /// </summary>
    public double IsotropicDbm { get; }

    /// <summary>
    /// That reference's standard uncertainty. Null where the rig file neither states it nor has it measured.
    /// </summary>
    public double? ReferenceUncertaintyDb =>
        Calibration.Receiver.IsotropicSource == IsotropicSource.KnownAntenna
            ? double.Hypot(Calibration.Receiver.IsotropicDbm.Uncertainty, Layout.IsotropicUncertaintyDb ?? 0)
            : Layout.IsotropicUncertaintyDb;

    /// <summary>How many readings this receiver needs averaged, at the mean power of random codes.</summary>
    public int Repeats =>
        Routines.Sampler.RepeatsFor(
            Noise,
            Calibration
                .References[0]
                .Responses()
                .Select((response, n) => Units.Power(response * Channels[n].Transfer(0, Channels[n].Loudest)))
                .Sum()
        );

    public Pose Unrotated => PoseFor(new double[Layout.Count]);

    public bool GainsAreRelative =>
        Calibration.Receiver.IsotropicSource != IsotropicSource.KnownAntenna && Layout.IsotropicDbm is null;

    /// <summary>
    /// A measured pattern's departure from the rig file's. Beyond the measured angles it is that of the nearest.
    /// </summary>
    public static Complex PatternDeparture(IReadOnlyList<PatternSample> pattern, double offBoresightDeg)
    {
        if (pattern.Count == 0)
            return 1;
        double angle = Math.Clamp(Units.WrapDeg(offBoresightDeg), pattern[0].AngleDeg, pattern[^1].AngleDeg);
        PatternSample below = pattern.Last(sample => sample.AngleDeg <= angle);
        PatternSample above = pattern.First(sample => sample.AngleDeg >= angle);
        double share =
            above.AngleDeg > below.AngleDeg ? (angle - below.AngleDeg) / (above.AngleDeg - below.AngleDeg) : 0;
        return Units.Phasor(
            double.Lerp(below.Departure.GainDb.Value, above.Departure.GainDb.Value, share),
            double.Lerp(below.Departure.PhaseDeg.Value, above.Departure.PhaseDeg.Value, share)
        );
    }

    /// <summary>The nearest angle that an element's rotator can be sent to.</summary>
    public static double Reachable(Element element, double commandDeg)
    {
        double within = Math.Clamp(commandDeg, element.MinDeg, element.MaxDeg);
        if (element.StepDeg == 0)
            return Math.Clamp(Math.Round(within, 2), element.MinDeg, element.MaxDeg);
        double steps = Math.Min(
            Math.Max(Math.Round(within / element.StepDeg), Math.Ceiling(element.MinDeg / element.StepDeg)),
            Math.Floor(element.MaxDeg / element.StepDeg)
        );
        return Math.Clamp(steps * element.StepDeg, element.MinDeg, element.MaxDeg);
    }

    /// <summary>
    /// What to send the rotators so that the elements come as near as they can to these true rotations.
    /// </summary>
    public Pose PoseFor(IReadOnlyList<double> rotationsDeg)
    {
        IReadOnlyList<Element> elements = Layout.Array.Elements;

        // Nearer to the lower limit than its backlash, a rotator has no room to take that up from below.
        double[] wanted =
        [
            .. rotationsDeg.Select(
                (angle, n) =>
                    Calibration.Elements[n].Rotator switch
                    {
                        null => angle,
                        { Jammed: true } => 0,
                        var rotator => Math.Max(
                            (angle - rotator.ZeroDeg.Value) / rotator.Scale.Value,
                            elements[n].MinDeg + rotator.BacklashDeg.Value
                        ),
                    }
            ),
        ];
        return new([
            .. elements.Select(
                (element, n) =>
                    Reachable(
                        element,
                        element.SharedRotator is null
                            ? wanted[n]
                            : wanted.Where((_, m) => elements[m].SharedRotator == element.SharedRotator).Average()
                    )
            ),
        ]);
    }

    /// <summary>Where the elements point after those commands.</summary>
    public double[] Rotations(Pose pose) => [.. pose.RotationsDeg.Select((command, n) => Rotation(n, command))];

    public double Rotation(int element, double commandDeg) =>
        Calibration.Elements[element].Rotator is { } rotator
            ? rotator.ZeroDeg.Value + (rotator.Jammed ? 0 : rotator.Scale.Value * commandDeg)
            : commandDeg;

    /// <summary>The commands that a search may choose among. A jammed rotator, or a dead element's, is held.</summary>
    public Rotator[] Rotators()
    {
        var live = new ArrayModel(
            Layout.Array.Elements.Zip(Model.Elements, (element, known) => element with { Failed = known.Failed })
        );
        return [.. Rotator.Of(live).Select(AsCalibrated)];

        Rotator AsCalibrated(Rotator rotator)
        {
            RotatorCalibration?[] known = [.. rotator.Members.Select(n => Calibration.Elements[n].Rotator)];
            double backlashDeg = known.Max(one => one?.BacklashDeg.Value ?? 0);
            return known.All(one => one is { Jammed: true })
                ? rotator.HeldAt(rotator.Nearest(0))
                : rotator with
                {
                    MinDeg = rotator.Nearest(rotator.MinDeg + backlashDeg),
                };
        }
    }

    public Complex[] Responses(Source source, Pose pose) => ResponsesAt(source, Rotations(pose));

    /// <summary>The same at true rotations.</summary>
    public Complex[] ResponsesAt(Source source, IReadOnlyList<double> rotationsDeg) =>
        [
            .. Model
                .Responses(rotationsDeg, source.AzimuthDeg)
                .Select(response => response * Units.AmplitudeOfDb(Calibration.Receiver.IsotropicDbm.Value)),
        ];

    /// <summary>
    /// A sampler that knows this receiver. It also lengthens the job's run-ups to what the backlash needs.
    /// </summary>
    public Sampler Sampler(Experiment experiment, bool averaging = true)
    {
        experiment.LeastApproachDeg = RunUpDeg(experiment);
        return new Sampler(experiment)
        {
            Repeats = averaging ? Repeats : 1,
            Noise = Noise,
            Law = Calibration.Receiver.Law,
            ReceiverHasPhase = Calibration.Receiver.Phase is not null,
            PhaseSign = Calibration.Receiver.Phase switch
            {
                null => 0,
                { Conjugated: true } => -1,
                _ => 1,
            },
            ExpectsOutliers = Calibration.Conditions?.OutlierShare > 0,
        };
    }

    /// <summary>
    /// The elements whose backlash is surely more than the rig file's run-up. Where the rotators' mean likely is, each
    /// that seems so counts.
    /// </summary>
    public int[] SlackRotators(Experiment experiment)
    {
        int[] measured = [.. Enumerable.Range(0, Layout.Count).Where(n => Calibration.Elements[n].Rotator is not null)];
        bool together =
            measured.Sum(ExcessDeg)
            > LikelyBacklash * Math.Sqrt(measured.Sum(n => Math.Pow(Backlash(n).Uncertainty, 2)));
        return [.. measured.Where(n => ExcessDeg(n) > (together ? 0 : SureBacklash * Backlash(n).Uncertainty))];

        Estimate Backlash(int n) => Calibration.Elements[n].Rotator!.BacklashDeg;

        double ExcessDeg(int n) => Backlash(n).Value - experiment.ApproachDeg(n);
    }

    /// <summary>The run-up that takes up their backlash. Zero where there are none.</summary>
    public double RunUpDeg(Experiment experiment) =>
        SlackRotators(experiment)
            .Select(n => Calibration.Elements[n].Rotator!.BacklashDeg)
            .Select(backlash => Math.Ceiling(backlash.Value + (SureBacklash * backlash.Uncertainty)))
            .DefaultIfEmpty()
            .Max();

    /// <summary>Array gain is received power over this, in milliwatts.</summary>
    public double UnitGainPower(Codes codes) => Units.PowerOfDb(IsotropicDbm) * Channels.NominalPower(codes);

    public double GainDb(Complex[] responses, Codes codes) =>
        Units.Db(Units.Power(Channels.Output(responses, codes)) / UnitGainPower(codes));

    public Beam Beam(Pose pose, Codes codes) =>
        new(Rotations(pose), pose.RotationsDeg, codes.Phases, codes.Attenuations);

    /// <summary>Responses scaled so that their square is gain over isotropic, as the optimizers take them.</summary>
    public Complex[] AsGains(Complex[] responses) =>
        [.. responses.Select(response => response / Units.AmplitudeOfDb(IsotropicDbm))];

    private static StateTable Corrected(StateTable table, IReadOnlyList<Departure> errors) =>
        new([
            .. table.Transfers.Zip(errors, (transfer, error) =>
                transfer * Units.Phasor(error.GainDb.Value, error.PhaseDeg.Value)
            ),
        ])
        {
            Bits = table.Bits,
            Controls = table.Controls,
        };

    private Element Corrected(Element element, int n)
    {
        ElementCalibration known = Calibration.Elements[n];
        Complex channel = Units.Phasor(known.GainDb.Value, known.PhaseDeg.Value);
        double[] angles = [.. Enumerable.Range(-180, 360).Select(angle => (double)angle)];
        double one = Rotation(n, element.MinDeg);
        double other = Rotation(n, element.MaxDeg);
        bool plain = known.Rotator is not { Jammed: true } && element.MaxDeg - element.MinDeg > 0;
        bool stepped = plain && element.StepDeg >= FineStepDeg;

        // Steps and shared rotators live in commanded angles, so those elements keep the rig file's limits.
        return (
            stepped || (plain && element.SharedRotator is not null)
                ? element
                : element with
                {
                    MinDeg = Math.Min(one, other),
                    MaxDeg = Math.Max(one, other),
                    SharedRotator = null,
                }
        ) with
        {
            Pattern = ElementPattern.Tabulated(
                angles,
                [
                    .. angles.Select(angle =>
                        channel * element.Pattern.Response(angle) * PatternDeparture(known.Pattern, angle)
                    ),
                ]
            ),
            StepDeg = stepped ? element.StepDeg : 0,
            Failed = element.Failed || known.Dead,
        };
    }
}
