using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// One set of rotations, and what is known of the array there: the calibrated model, corrected by any readings.
/// </summary>
internal sealed class Candidate
{
    /// <summary>What was read in one direction fades over this many degrees.</summary>
    private const double MemoryDeg = 25;

    private readonly CalibratedArray array;
    private readonly Sampler sampler;
    private readonly IReadOnlyList<Finding> changes;
    private readonly SortedDictionary<double, Identification> byDirection = [];

    /// <param name="name">How reports name it.</param>
    /// <param name="rotationsDeg">The true rotations wanted.</param>
    /// <param name="array">The calibrated rig.</param>
    /// <param name="sampler">Takes the readings.</param>
    /// <param name="changes">What has changed since calibration, so is not to be expected as calibrated.</param>
    public Candidate(
        string name,
        IReadOnlyList<double> rotationsDeg,
        CalibratedArray array,
        Sampler sampler,
        IReadOnlyList<Finding> changes
    )
    {
        Name = name;
        this.array = array;
        this.sampler = sampler;
        this.changes = changes;
        CommandsDeg = array.Commands(rotationsDeg);
        RotationsDeg = array.Rotations(CommandsDeg);
    }

    public string Name { get; }

    public double[] CommandsDeg { get; }

    public double[] RotationsDeg { get; }

    /// <summary>The rms angle between two candidates.</summary>
    public double DistanceDeg(Candidate other) =>
        Math.Sqrt(RotationsDeg.Zip(other.RotationsDeg, (a, b) => (a - b) * (a - b)).Average());

    public Identification At(double directionDeg)
    {
        if (!byDirection.TryGetValue(directionDeg, out Identification? known))
        {
            byDirection[directionDeg] = known = new Identification(
                sampler,
                new Pose(directionDeg, CommandsDeg),
                Prior(directionDeg),
                array.Channels,
                array.Noise
            );
        }

        return known;
    }

    /// <summary>
    /// The best guess of the responses in any direction: the model, plus its errors where they were read, faded with
    /// distance.
    /// </summary>
    public Func<double, Complex[]> Responses()
    {
        (double Angle, Complex[] Errors)[] read =
        [
            .. byDirection
                .Where(pair => pair.Value.Samples.Count > 0)
                .Select(pair =>
                {
                    Complex[] model = array.Responses(pair.Key, CommandsDeg);
                    Complex[] found = Fields.Aligned(pair.Value.Responses, model);
                    return (
                        pair.Key,
                        array
                            .Layout.Array.Elements.Select(
                                (element, n) => (found[n] - model[n]) / element.Steering(pair.Key)
                            )
                            .ToArray()
                    );
                }),
        ];
        var closeness = Cholesky.Of(read.Length, (i, j) => Fade(read[i].Angle - read[j].Angle));
        return direction =>
        {
            double[] shares = closeness.Solve([.. read.Select(known => Fade(known.Angle - direction))]);
            return
            [
                .. array
                    .Responses(direction, CommandsDeg)
                    .Select(
                        (model, n) =>
                            model
                            + (
                                array.Layout.Array.Elements[n].Steering(direction)
                                * read.Select((known, i) => shares[i] * known.Errors[n])
                                    .Aggregate(Complex.Zero, Complex.Add)
                            )
                    ),
            ];
        };

        static double Fade(double degrees) => Math.Exp(-Math.Abs(degrees) / MemoryDeg);
    }

    public CodeDesign Codes(Directions directions, Func<double, double> capPowerAt)
    {
        Func<double, Complex[]> responses = Responses();
        Complex[][] Gains(double[] angles) => [.. angles.Select(angle => array.AsGains(responses(angle)))];

        // An element that the rig file marks as failed has one attenuator state to choose from: the quietest.
        bool Failed(int n) => array.Layout.Array.Elements[n].Failed;
        Channel[] channels =
        [
            .. array.Channels.Select(
                (channel, n) =>
                    Failed(n)
                        ? new Channel(
                            channel.Shifter,
                            new StateTable([channel.Attenuator[channel.Quietest]]),
                            [channel.NominalPowers[channel.Quietest]]
                        )
                        : channel
            ),
        ];
        CodeDesign codes = CodeSearch.Solve(
            Gains(directions.Signals),
            Gains(directions.Guarded),
            [.. directions.Guarded.Select(capPowerAt)],
            channels,
            sampler.Experiment.Cancellation
        );
        return codes with
        {
            AttenuatorCodes =
            [
                .. codes.AttenuatorCodes.Select((code, n) => Failed(n) ? array.Channels[n].Quietest : code),
            ],
        };
    }

    /// <summary>The weakest signal's gain with ideal weights on these responses.</summary>
    public double IdealGainDb(Directions directions, Func<double, Complex[]> responses, Func<double, double> capPowerAt)
    {
        Complex[][] Gains(double[] angles) =>
            [
                .. angles.Select(angle =>
                    array
                        .AsGains(responses(angle))
                        .Select(
                            (response, n) =>
                                response * array.Channels[n].Shifter.Transfers.Average(transfer => transfer.Magnitude)
                        )
                        .ToArray()
                ),
            ];
        return WeightSolver
            .Solve(
                Gains(directions.Signals),
                Gains(directions.Interferers),
                [.. directions.Interferers.Select(capPowerAt)],
                sampler.Experiment.Cancellation
            )
            .MinGainDb;
    }

    public Beam Beam(CodeDesign codes) => new(RotationsDeg, CommandsDeg, codes.PhaseCodes, codes.AttenuatorCodes);

    /// <summary>
    /// Coupling changes like elements alike, so most of the misfit is common to all, and some varies slowly along the
    /// array. The rest is an element's own, and is larger at the ends and where neighbours point different ways.
    /// </summary>
    private ResponsePrior Prior(double directionDeg)
    {
        IReadOnlyList<Element> elements = array.Model.Elements;
        double misfit = array.Calibration.Misfit;
        double anywhere = changes.Any(change => change.Elements.Count == 0) ? 0.5 : 0.02;
        double isotropic = Units.AmplitudeOfDb(array.Calibration.Receiver.IsotropicDbm.Value);
        return new ResponsePrior(
            array.Responses(directionDeg, CommandsDeg),
            [
                .. elements.Select(
                    (element, n) =>
                        isotropic
                        * element.Steering(directionDeg)
                        * Units.Phasor(element.Pattern.PeakGainDbi, array.Calibration.Elements[n].PhaseDeg.Value)
                ),
            ],
            (n, m) =>
                (
                    misfit
                    * misfit
                    * (
                        2.5
                        + (
                            0.4
                            * Math.Exp(
                                -0.5
                                    * Math.Pow(
                                        (elements[n].PositionWavelengths - elements[m].PositionWavelengths) / 1.2,
                                        2
                                    )
                            )
                        )
                    )
                ) + (n == m ? Own(n) : 0)
        );

        double Own(int n)
        {
            double apart = new[] { n - 1, n + 1 }.Max(m =>
                m < 0 || m >= elements.Count ? 1 : Math.Min(Math.Abs(RotationsDeg[n] - RotationsDeg[m]) / 40, 1)
            );
            bool suspect = elements[n].Failed || changes.Any(change => change.Elements.Contains(n + 1));
            return (misfit * misfit * (0.1 + (0.8 * apart * apart))) + (suspect ? 1 : anywhere * anywhere);
        }
    }
}
