using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// One set of rotations, and what is known of the array there: the calibrated model, corrected by any readings.
/// </summary>
internal sealed class Candidate
{
    /// <summary>
    /// With 6% of error in the responses a matched beam loses under 0.02 dB, and refinement sees to the nulls.
    /// </summary>
    private const double WantedUncertainty = 0.06;

    private readonly RunSetup setup;
    private readonly CalibratedArray array;
    private readonly SortedDictionary<double, Identification> byDirection = [];

    /// <param name="name">How reports name it.</param>
    /// <param name="rotationsDeg">The true rotations wanted.</param>
    /// <param name="setup">The run.</param>
    public Candidate(string name, IReadOnlyList<double> rotationsDeg, RunSetup setup)
    {
        Name = name;
        this.setup = setup;
        array = setup.Array;
        CommandsDeg = array.Commands(rotationsDeg);
        RotationsDeg = array.Rotations(CommandsDeg);
    }

    public string Name { get; }

    public double[] CommandsDeg { get; }

    public double[] RotationsDeg { get; }

    /// <summary>
    /// The samples in each direction that identify it. With a prior, 2.5 powers for each response are enough.
    /// </summary>
    public static int LeastSamples(RunSetup setup) =>
        setup.Array.Calibration.Receiver.Phase is null
            ? (5 * setup.Array.Layout.Count / 2) + 3
            : Identification.OrthogonalReadings(setup.Array.Layout.Count);

    /// <summary>The rms angle between two candidates.</summary>
    public double DistanceDeg(Candidate other) =>
        Math.Sqrt(RotationsDeg.Zip(other.RotationsDeg, (a, b) => (a - b) * (a - b)).Average());

    public Identification At(double directionDeg)
    {
        if (!byDirection.TryGetValue(directionDeg, out Identification? known))
        {
            var pose = new Pose(directionDeg, CommandsDeg);
            ResponsePrior prior = ModelPrior.At(array, pose, setup.Changes.LevelDb, setup.Changes.Of);
            byDirection[directionDeg] = known = new Identification(
                setup.Sampler,
                pose,
                prior,
                array.Channels,
                array.Noise
            );
        }

        return known;
    }

    /// <summary>Reads every response in each direction.</summary>
    public void Identify(int readingsAfter)
    {
        int least = LeastSamples(setup);
        setup.Experiment.Begin(
            new("identification", $"identifying: {Name}"),
            setup.InEachDirection(least) + readingsAfter
        );
        foreach (double direction in setup.Directions.Identified)
            At(direction).Complete(least, (2 * least) + At(direction).Samples.Count, WantedUncertainty);
    }

    /// <summary>The best guess in any direction: the model, plus its errors where they were read.</summary>
    public ResponsesToward Responses() =>
        ResponseMap.Through(
            direction => array.Responses(direction, CommandsDeg),
            byDirection
                .Where(pair => pair.Value.Samples.Count > 0)
                .ToDictionary(pair => pair.Key, pair => pair.Value.Responses),
            array.Layout.Array
        );

    /// <summary>The best codes under these caps; or, with a seed, one of the many that are nearly as good.</summary>
    /// <param name="capPowerAt">The cap in each direction, as a gain.</param>
    /// <param name="seed">Null for the best.</param>
    /// <param name="unattenuated">An element whose attenuator must be at its loudest.</param>
    public CodeDesign Codes(Func<double, double> capPowerAt, int? seed = null, int? unattenuated = null)
    {
        ResponsesToward responses = Responses();
        Complex[][] signals = Toward(setup.Directions.Signals);
        Complex[][] interferers = Toward(setup.Directions.Guarded);
        double[] caps = [.. setup.Directions.Guarded.Select(capPowerAt)];
        Channel[] channels =
        [
            .. array.Channels.Select((channel, n) => HeldState(n) is { } state ? Held(channel, state) : channel),
        ];
        CancellationToken cancellation = setup.Experiment.Cancellation;
        CodeDesign codes = seed is null
            ? CodeSearch.Solve(signals, interferers, caps, channels, cancellation)
            : CodeSearch.Draw(signals, interferers, caps, channels, seed.Value, cancellation);
        return codes with { AttenuatorCodes = [.. codes.AttenuatorCodes.Select((code, n) => HeldState(n) ?? code)] };

        Complex[][] Toward(double[] angles) => [.. angles.Select(angle => array.AsGains(responses(angle)))];

        // An element that the rig file marks as failed has one attenuator state to choose from: the quietest.
        int? HeldState(int n) =>
            array.Layout.Array.Elements[n].Failed ? array.Channels[n].Quietest
            : n == unattenuated ? array.Channels[n].Loudest
            : null;

        static Channel Held(Channel channel, int state) =>
            new(channel.Shifter, new StateTable([channel.Attenuator[state]]), [channel.NominalPowers[state]]);
    }

    /// <summary>The weakest signal's gain with ideal weights on these responses.</summary>
    public double IdealGainDb(ResponsesToward responses, Func<double, double> capPowerAt)
    {
        ProbeDirections directions = setup.Directions;
        double[] caps = [.. directions.Interferers.Select(capPowerAt)];
        return WeightSolver
            .Solve(
                [.. directions.Signals.Select(angle => Gains(responses(angle)))],
                [.. directions.Interferers.Select(angle => Gains(responses(angle)))],
                caps,
                setup.Experiment.Cancellation
            )
            .MinGainDb;
    }

    /// <summary>That gain on several draws of the responses that the readings allow.</summary>
    public double[] DrawnGainsDb(int draws)
    {
        // Every candidate gets the same draws, so that chance does not rank them.
        var rng = new Rng(draws);
        return
        [
            .. Enumerable
                .Range(0, draws)
                .Select(_ => IdealGainDb(direction => At(direction).Fit.Draw(rng), _ => setup.CapPower)),
        ];
    }

    /// <summary>The weakest signal's gain on the best of several draws, if it had a beam to itself.</summary>
    public double MostGainDb(int draws)
    {
        var rng = new Rng(draws);
        return setup.Directions.Signals.Min(signal =>
            Enumerable.Range(0, draws).Max(_ => Units.Db(Gains(At(signal).Fit.Draw(rng)).Sum(Units.Power)))
        );
    }

    public Beam Beam(CodeDesign codes) => new(RotationsDeg, CommandsDeg, codes.PhaseCodes, codes.AttenuatorCodes);

    /// <summary>The responses as gains, through each shifter's mean loss.</summary>
    private Complex[] Gains(Complex[] responses) =>
        [
            .. array
                .AsGains(responses)
                .Select(
                    (response, n) =>
                        response * array.Channels[n].Shifter.Transfers.Average(transfer => transfer.Magnitude)
                ),
        ];
}
