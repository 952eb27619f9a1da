using Polly;

namespace RaTestbed.Devices;

/// <summary>
/// A whole rig, driven by element. It checks before it moves, sends only what changes, and returns once all has arrived
/// and settled. One thread drives it; <see cref="MakeSafe"/> and <see cref="State"/> may be used from any. It disposes
/// its host.
/// </summary>
internal sealed class Rig : IDisposable
{
    public const double DefaultApproachDeg = 5;
    private const int MostRecoveries = 3;
    private const int MostRetakes = 3;

    /// <summary>
    /// So many that a noisy sensor, whose readings under zero watts all count as its floor, shows its life.
    /// </summary>
    private const int MutedReadings = 12;

    private readonly RigMotors motors;
    private readonly RigCodes codes;
    private readonly RigDevice[] devices;
    private readonly ResiliencePipeline recovery;
    private ReceiverWatch receiverWatch;
    private bool sourceOn;

    // An earlier command may have left the RF on, so it counts as off only once this rig has switched it off.
    private bool switchedOff;
    private volatile bool madeSafe;
    private volatile Safety? safety;

    public Rig(RigLayout layout, RigParts parts, DriverHost host)
    {
        Layout = layout;
        Parts = parts;
        Host = host;
        motors = new RigMotors(layout, parts, DefaultApproachDeg, host.Environment);
        codes = new RigCodes(layout, parts);
        recovery = Recovery.AfterLostState(MostRecoveries, fault =>
            host.Environment.Report(new Incident(fault.Device, $"{fault.Problem} Every setting is sent again."))
        );
        receiverWatch = new ReceiverWatch(parts.Receiver.Name);
        devices = [.. parts.All];
    }

    public RigLayout Layout { get; }

    public RigParts Parts { get; }

    public DriverHost Host { get; }

    public TimeProvider Time => Host.Environment.Time;

    /// <summary>What is known of the rig now, during a move too.</summary>
    public RigState State =>
        new(motors.ProbeDeg, motors.RotationsDeg, codes.Phases, codes.Attenuations, sourceOn, sourceOn || switchedOff);

    /// <summary>How far the rig last got into its safe state. Null once it is driven again.</summary>
    public Safety? Safety => safety;

    /// <summary>Connects every device and changes nothing.</summary>
    public DeviceIdentities Connect(CancellationToken cancellation)
    {
        Forget();
        List<DeviceIdentity> identities = [];
        foreach (RigDevice part in devices)
        {
            string description = part.Device.Connect(cancellation);
            identities.Add(new(part.Key, part.Name, description, part.Device.Fingerprint ?? description));
        }

        motors.Locate(cancellation);
        return new DeviceIdentities(identities);
    }

    /// <summary>
    /// Sets everything and reads. If a device loses its state meanwhile, all is set again and the reading is retaken.
    /// </summary>
    public Measurement Measure(Setting setting, CancellationToken cancellation) =>
        Recovering(
            () =>
            {
                Set(setting, cancellation);
                Measurement measurement = Read(cancellation);
                if (receiverWatch.IsSuspect(setting, measurement.Signal))
                    TestReceiver(setting, measurement.Signal, cancellation);
                return measurement;
            },
            cancellation
        );

    /// <summary>Forgets the readings so far, so that <see cref="ConcludeReadings"/> judges one job's alone.</summary>
    public void BeginReadings() => receiverWatch = new ReceiverWatch(Parts.Receiver.Name);

    /// <summary>Throws, or gives a warning, if the receiver gave one and the same reading throughout.</summary>
    public string? ConcludeReadings() => receiverWatch.Conclude();

    public void Apply(Setting setting, CancellationToken cancellation) =>
        Recovering(
            () =>
            {
                Set(setting, cancellation);
                Confirm(cancellation);
                return true;
            },
            cancellation
        );

    /// <summary>Turns the elements that have an angle, and the probe if it has one, all together.</summary>
    public void Turn(
        IReadOnlyList<double?> rotationsDeg,
        double? probeDeg,
        bool fromAbove,
        CancellationToken cancellation
    ) => Turn(rotationsDeg, probeDeg, fromAbove, leastApproachDeg: 0, cancellation);

    private void Turn(
        IReadOnlyList<double?> rotationsDeg,
        double? probeDeg,
        bool fromAbove,
        double leastApproachDeg,
        CancellationToken cancellation
    )
    {
        ForgetIfMadeSafe(cancellation);
        motors.Turn(rotationsDeg, probeDeg, fromAbove, leastApproachDeg, cancellation);
    }

    /// <summary>
    /// Starts rotators straight toward their angles, with no run-up and no wait. They must have been turned since
    /// connecting, which homes them, and <see cref="HaveArrived"/> must have said so of their last move.
    /// </summary>
    public void StartTurn(IReadOnlyList<double?> rotationsDeg, CancellationToken cancellation) =>
        motors.StartTurn(rotationsDeg, cancellation);

    /// <summary>Looks once at every motor. Throws for one that has stalled.</summary>
    public bool HaveArrived(CancellationToken cancellation) => motors.HaveArrived(cancellation);

    public void MoveProbe(double directionDeg, CancellationToken cancellation) =>
        Turn(new double?[Layout.Count], directionDeg, false, cancellation);

    /// <summary>Sets the shifters and attenuators that have a code.</summary>
    public void SetCodes(IReadOnlyList<int?> phases, IReadOnlyList<int?> attenuations, CancellationToken cancellation)
    {
        ForgetIfMadeSafe(cancellation);
        if (codes.Set(phases, attenuations, cancellation))
            Time.Sleep(Parts.CodeSettling, cancellation);
    }

    /// <summary>Switches the source on, if the rig has one and it is off.</summary>
    public void SwitchOn(CancellationToken cancellation)
    {
        ForgetIfMadeSafe(cancellation);
        if (sourceOn || Parts.Outputs is [])
            return;
        switchedOff = false;
        foreach (Named<ISource> output in Parts.Outputs)
            output.Device.SetOutput(true, cancellation);
        sourceOn = true;
    }

    /// <summary>Switches the source off, until the next setting is applied.</summary>
    public void SwitchOff(CancellationToken cancellation)
    {
        sourceOn = false;
        foreach (Named<ISource> output in Parts.Outputs)
            output.Device.SetOutput(false, cancellation);
        switchedOff = true;
    }

    /// <summary>
    /// Reads the receiver with the rig as it stands. Throws if any device can no longer vouch for its state.
    /// </summary>
    public Measurement Read(CancellationToken cancellation)
    {
        ReceivedSignal signal = ReadReceiver(cancellation);
        Confirm(cancellation);

        // A stop may have made the rig safe while this reading was being taken.
        cancellation.ThrowIfCancellationRequested();
        return new Measurement(signal, motors.Sensed);
    }

    /// <summary>Every driver's readings pass here. One that no receiver could give is taken again.</summary>
    private ReceivedSignal ReadReceiver(CancellationToken cancellation)
    {
        const string Cure = "Check its sensor and range.";
        string name = Parts.Receiver.Name;
        for (int retakes = 0; ; retakes++)
        {
            ReceivedSignal signal = Parts.Receiver.Device.Read(cancellation);
            if (!double.IsFinite(signal.LevelDbm) || !double.IsFinite(signal.PhaseDeg ?? 0))
                throw new DeviceException(name, $"its reading is not a number. {Cure}");
            if (PlausibleLevel.Includes(signal.LevelDbm))
                return signal;
            string problem = Invariant($"it read {signal.LevelDbm:G6} dBm, which is no possible level");
            if (retakes == MostRetakes)
                throw new DeviceException(name, $"{problem}. {Cure}");
            Host.Environment.Report(new Incident(name, $"{problem}; read again"));
        }
    }

    public double ReadDbm(CancellationToken cancellation) => Read(cancellation).LevelDbm;

    /// <summary>Throws if any device can no longer vouch for its state.</summary>
    public void Confirm(CancellationToken cancellation)
    {
        foreach (RigDevice part in devices)
            part.Device.Confirm(cancellation);
    }

    /// <summary>
    /// Stops all motion, sets attenuators to their maximum and switches the RF off. Cancel the driving thread first.
    /// </summary>
    public Safety EnterSafeState()
    {
        madeSafe = true;
        Safety reached = new(SafeState.Enter(Layout, Parts), Parts.TransmitterLeftOn);
        if (reached.Failures.Count == 0)
        {
            sourceOn = false;
            switchedOff = true;
            codes.NoteQuietest();
        }

        return safety = reached;
    }

    /// <summary><see cref="EnterSafeState"/>, with a sentence for each fault that kept devices from it.</summary>
    public IReadOnlyList<string> MakeSafe() => EnterSafeState().NotSafe;

    public void Dispose()
    {
        foreach (RigDevice part in devices)
            part.Device.Release();
        Host.Dispose();
    }

    private void Set(Setting setting, CancellationToken cancellation)
    {
        int?[] phases = [.. setting.Codes.Phases.Select(code => (int?)code)];
        int?[] attenuations = [.. setting.Codes.Attenuations.Select(code => (int?)code)];
        codes.Check(phases, attenuations);

        // A failed element's rotator may be what failed, so it is left alone.
        double?[] rotationsDeg =
        [
            .. setting.Pose.RotationsDeg.Select((angle, n) => Layout.Array.Elements[n].Failed ? null : (double?)angle),
        ];
        Turn(rotationsDeg, setting.Source.AzimuthDeg, setting.Pose.FromAbove, setting.LeastApproachDeg, cancellation);
        SetCodes(phases, attenuations, cancellation);
        SwitchOn(cancellation);
    }

    /// <summary>
    /// Sees whether a reading that has ceased to change follows the signal: with the attenuators closed, then with the
    /// RF off, then at a setting that once read much lower. It leaves the rig at the setting again.
    /// </summary>
    private void TestReceiver(Setting setting, ReceivedSignal stuck, CancellationToken cancellation)
    {
        bool alive = false;
        if (Parts.Attenuators.Count > 0)
        {
            SetCodes(
                new int?[Layout.Count],
                [.. Layout.Channels.Select(channel => (int?)channel.Quietest)],
                cancellation
            );
            alive = Changes(1);
        }

        if (!alive && Parts.Source is not null)
        {
            // An analyser's own RF stays on, since it reads nothing without.
            sourceOn = false;
            Parts.Source.Device.SetOutput(false, cancellation);
            alive = Changes(MutedReadings);
        }

        if (alive || Parts.Source is not null)
            receiverWatch.NoteMuting(alive);
        if (!alive && receiverWatch.Witness is { } witness)
        {
            Set(witness, cancellation);
            if (!Changes(MutedReadings))
                throw receiverWatch.Frozen();
        }

        Set(setting, cancellation);

        bool Changes(int readings) => Enumerable.Range(0, readings).Any(_ => Read(cancellation).Signal != stuck);
    }

    private T Recovering<T>(Func<T> work, CancellationToken cancellation)
    {
        int attempts = 0;
        return recovery.Execute(
            _ =>
            {
                if (attempts++ > 0)
                    Connect(cancellation);
                return work();
            },
            cancellation
        );
    }

    /// <summary>A stop leaves the motors somewhere on their way, so those that can are asked where.</summary>
    private void ForgetIfMadeSafe(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        safety = null;
        if (!madeSafe)
            return;
        Forget();
        motors.Locate(cancellation);
    }

    private void Forget()
    {
        madeSafe = false;
        sourceOn = false;
        codes.Forget();
        motors.Forget();
    }
}

/// <summary>
/// What the controller knows of a rig. A null is not known: most parts cannot be read back. Without SourceKnown the RF
/// may be on, although SourceOn is false.
/// </summary>
internal sealed record RigState(
    double? ProbeDeg,
    IReadOnlyList<double?> RotationsDeg,
    IReadOnlyList<int?> PhaseCodes,
    IReadOnlyList<int?> AttenuatorCodes,
    bool SourceOn,
    bool SourceKnown
);
