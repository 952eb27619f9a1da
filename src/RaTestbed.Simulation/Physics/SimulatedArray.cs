using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Simulation;

/// <summary>
/// The physical array of a simulated rig, with its hidden errors. Virtual devices move and read it; tests judge by its
/// true state.
/// </summary>
internal sealed class SimulatedArray
{
    private static readonly Complex CableChange = Units.Phasor(-1, 70);

    private readonly Lock gate = new();
    private readonly long startedAt;
    private readonly SimulatedRoom room;
    private readonly SimulatedMount[] mounts;
    private readonly Complex leak;
    private readonly List<Rng> noiseSources = [];
    private Illumination? last;
    private Coupling? coupling;

    public SimulatedArray(RigLayout layout, SimulationSettings settings, TimeProvider time)
    {
        Layout = layout;
        Settings = settings;
        Time = time;
        Faults = settings.Faults;
        startedAt = time.GetTimestamp();
        IsotropicDbm = settings.IsotropicDbm ?? layout.IsotropicDbm ?? -45;
        var rng = new Rng(settings.Seed);
        Rng noise = NoiseSource();
        Channels = [.. layout.Channels.Select(channel => new SimulatedChannel(channel, settings, rng.Fork()))];
        Probe = new SimulatedAxis(
            time,
            Math.Clamp(90, layout.ProbeMinDeg, layout.ProbeMaxDeg),
            settings.ProbeSpeedDegPerS
        );
        List<SimulatedAxis> axes = [];
        foreach (Element element in layout.Array.Elements)
        {
            var own = new SimulatedAxis(time, 0, settings.SpeedDegPerS)
            {
                ZeroDeg = rng.Normal(settings.RotatorZeroDeg),
                Scale = 1 + rng.Normal(settings.RotatorScale),
                BacklashDeg = settings.BacklashDeg * rng.Uniform(0.25, 1),
                ResolutionDeg = settings.ResolutionDeg,
            };
            int first = layout
                .Array.Elements.Select(other => other.SharedRotator)
                .ToList()
                .IndexOf(element.SharedRotator);
            axes.Add(element.SharedRotator is not null && first < axes.Count ? axes[first] : own);
        }

        Rotators = axes;
        room = new SimulatedRoom(settings.Troubles, rng.Fork());
        mounts = [.. axes.Select(_ => new SimulatedMount(settings.Troubles, NoiseSource()))];
        Receiver = new SimulatedReceiver(settings, IsotropicDbm, noise, NoiseSource());
        leak = settings.Troubles.LeakDb is { } leakDb ? Units.AmplitudeOfDb(leakDb) * rng.UnitPhasor() : 0;
        PhaseCodes = new int[layout.Count];
        AttenuatorCodes = new int[layout.Count];

        Rng NoiseSource()
        {
            noiseSources.Add(rng.Fork());
            return noiseSources[^1];
        }
    }

    public RigLayout Layout { get; }

    public SimulationSettings Settings { get; }

    public TimeProvider Time { get; }

    public double IsotropicDbm { get; }

    /// <summary>May be changed at any time, to break a rig after it was calibrated.</summary>
    public SimulatedFaults Faults { get; set; }

    public IReadOnlyList<SimulatedChannel> Channels { get; }

    /// <summary>The axis of each element. Elements on one rotator have the same one.</summary>
    public IReadOnlyList<SimulatedAxis> Rotators { get; }

    public SimulatedAxis Probe { get; }

    public SimulatedReceiver Receiver { get; }

    public int[] PhaseCodes { get; }

    public int[] AttenuatorCodes { get; }

    public bool SourceOn { get; set; } = true;

    /// <summary>
    /// While set, a lone antenna of this gain, facing the probe, stands in place of the array at the receiver.
    /// </summary>
    public double? KnownAntennaDbi { get; set; }

    /// <summary>Readings that a controller took before everything had arrived.</summary>
    public int ReadingsWhileMoving { get; private set; }

    private TimeSpan Elapsed => Time.GetElapsedTime(startedAt);

    /// <summary>Gives the readings to come other noise. The hidden errors are already drawn, so they stay.</summary>
    public void RenewNoise(long stream)
    {
        lock (gate)
            noiseSources.ForEach(source => source.Divert(stream));
    }

    /// <summary>One reading, with noise and drift. It takes no time: a caller that wants it to waits.</summary>
    public double ReadDbm()
    {
        lock (gate)
        {
            return Receiver.ReadDbm(AtReceiver(), Elapsed);
        }
    }

    /// <summary>The same with its phase, as a network analyser reads it.</summary>
    public ReceivedSignal Read()
    {
        lock (gate)
            return Receiver.Read(AtReceiver(), Probe.TrueDeg, Elapsed);
    }

    /// <summary>What the receiver would read in a direction with no noise, floor or drift of its own.</summary>
    public double TrueDbm(double directionDeg)
    {
        lock (gate)
            return IsotropicDbm + Units.Db(Field(directionDeg));
    }

    /// <summary>The array gain as it really is, with the codes and rotations that are set.</summary>
    public double TrueGainDb(double directionDeg) =>
        TrueDbm(directionDeg)
        - IsotropicDbm
        - Units.Db(Layout.Channels.Select((channel, n) => channel.NominalPowers[AttenuatorCodes[n]]).Sum());

    /// <summary>Where each antenna really points.</summary>
    public double[] TrueRotationsDeg() =>
        [
            .. Enumerable
                .Range(0, Layout.Count)
                .Select(n =>
                {
                    SimulatedAxis axis = Rotators[Swap(n, Faults.SwappedRotators)];
                    double rotationDeg = mounts[n].RotationDeg(axis);
                    return Faults.JammedRotators.Contains(n + 1) ? axis.ZeroDeg
                        : Faults.ReversedRotators.Contains(n + 1) ? -rotationDeg
                        : rotationDeg;
                }),
        ];

    /// <summary>Each antenna's response, with coupling and the room, and without its cable.</summary>
    public Complex[] Responses(double directionDeg, double[] rotationsDeg)
    {
        if (last is null || last.DirectionDeg != directionDeg || !last.RotationsDeg.SequenceEqual(rotationsDeg))
            last = new(directionDeg, rotationsDeg, room.Receive(directionDeg, Layout.Array, PlaneWave));
        return last.Responses;

        Complex[] PlaneWave(double fromDeg)
        {
            if (Settings.Antennas is { } antennas)
            {
                return
                [
                    .. antennas(fromDeg, rotationsDeg)
                        .Select((response, n) => response * mounts[n].Displacement(fromDeg, rotationsDeg[n])),
                ];
            }

            Complex[] lone =
            [
                .. Layout.Array.Elements.Select(
                    (element, n) =>
                        (element with { Pattern = Settings.Pattern ?? element.Pattern }).Response(
                            fromDeg,
                            rotationsDeg[n]
                        ) * mounts[n].Displacement(fromDeg, rotationsDeg[n])
                ),
            ];
            if (coupling?.RotationsDeg.SequenceEqual(rotationsDeg) != true)
                coupling = new(Layout.Array, [.. rotationsDeg], Settings.Coupling);
            return coupling.Apply(lone);
        }
    }

    /// <summary>What each channel adds to the output, with the codes and rotations that are set.</summary>
    public Complex[] ChannelFields(double directionDeg)
    {
        double[] rotationsDeg = TrueRotationsDeg();
        Complex[] responses = Responses(directionDeg, rotationsDeg);
        var fields = new Complex[Layout.Count];
        TimeSpan elapsed = Elapsed;
        for (int n = 0; n < Layout.Count; n++)
        {
            if (Faults.DeadChannels.Contains(n + 1))
                continue;
            SimulatedChannel channel = Channels[n];
            int antenna = Faults.ReversedOrder ? Layout.Count - 1 - n : Swap(n, Faults.SwappedCables);
            Complex shifter = channel.Shifter[State(Faults.StuckShifterBit, PhaseCodes[n], channel.Shifter.Count)];
            Complex attenuator = channel.Attenuator[
                State(Faults.StuckAttenuatorBit, AttenuatorCodes[n], channel.Attenuator.Count)
            ];
            fields[n] =
                responses[antenna]
                * mounts[antenna].Bending(rotationsDeg[antenna])
                * (Faults.ChangedCables.Contains(n + 1) ? CableChange : 1)
                * channel.Transfer(
                    Faults.ReversedShifters.Contains(n + 1) ? Complex.Conjugate(shifter) : shifter,
                    attenuator,
                    elapsed
                );

            int State(StuckBit? stuck, int code, int states) => (stuck?.Apply(n + 1, code) ?? code) % states;
        }

        return fields;
    }

    private static int Swap(int n, (int First, int Second)? pair) =>
        n + 1 == pair?.First ? pair.Value.Second - 1
        : n + 1 == pair?.Second ? pair.Value.First - 1
        : n;

    private Complex AtReceiver()
    {
        if (Probe.Moving || Rotators.Any(axis => axis.Moving))
            ReadingsWhileMoving++;
        return !SourceOn ? 0
            : KnownAntennaDbi is { } gain ? Units.AmplitudeOfDb(gain)
            : Field(Probe.TrueDeg);
    }

    private Complex Field(double directionDeg) => ChannelFields(directionDeg).Aggregate(leak, Complex.Add);

    private sealed record Illumination(double DirectionDeg, double[] RotationsDeg, Complex[] Responses);
}
