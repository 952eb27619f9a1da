using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>
/// Stands between the rig and an outside driver. Whatever that throws, and any answer that breaks its contract, becomes
/// a <see cref="DeviceException"/> that names the device, so the rig is made safe as after any other fault.
/// </summary>
internal sealed class GuardedDevice(DriverContext context, IDevice device)
    : IRotators,
        IPhaseShifters,
        IAttenuators,
        IReceiver,
        ISource
{
    public bool HasFeedback => Call(() => Motors.HasFeedback, CancellationToken.None);

    public double ResolutionDeg =>
        Call(() => Motors.ResolutionDeg, CancellationToken.None) is >= 0 and < double.PositiveInfinity and double step
            ? step
            : throw Faulty("gave a resolution that is negative or not finite");

    public MotorRange Range => Call(() => Motors.Range, CancellationToken.None);

    public ReceiverPhase Phase => Call(() => ((IReceiver)device).Phase, CancellationToken.None);

    private IRotators Motors => (IRotators)device;

    /// <summary>The same driver, with a guard on each device that it builds.</summary>
    public static Driver Guard(Driver driver) =>
        new(driver.Name)
        {
            IsOutside = true,
            Rotators = Guard(driver.Rotators),
            PhaseShifters = Guard(driver.PhaseShifters),
            Attenuators = Guard(driver.Attenuators),
            Receiver = Guard(driver.Receiver),
            Source = Guard(driver.Source),
        };

    public string Connect(CancellationToken cancellation) =>
        Call(() => device.Connect(cancellation), cancellation) ?? throw Faulty("gave no identity");

    public void Confirm(CancellationToken cancellation) => Call(() => device.Confirm(cancellation), cancellation);

    public void Release()
    {
        Finally(device.Release);
        if (device is IDisposable owned)
            Finally(owned.Dispose);
    }

    public void Prepare(CancellationToken cancellation) => Call(() => Motors.Prepare(cancellation), cancellation);

    public void StartMove(IReadOnlyList<double?> targetsDeg, CancellationToken cancellation) =>
        Call(() => Motors.StartMove(targetsDeg, cancellation), cancellation);

    public IReadOnlyList<AxisState> Poll(CancellationToken cancellation)
    {
        AxisState[] axes = Call(() => Motors.Poll(cancellation).ToArray(), cancellation);
        if (axes.Length != context.Elements.Count)
            throw Faulty($"told of {axes.Length} motors, and the table has {context.Elements.Count}");
        return axes.All(axis => double.IsFinite(axis.PositionDeg ?? 0))
            ? axes
            : throw Faulty("gave a position that is not a number");
    }

    public void Stop(CancellationToken cancellation) => Call(() => Motors.Stop(cancellation), cancellation);

    public void SetCodes(IReadOnlyList<int?> codes, CancellationToken cancellation) =>
        Call(
            () =>
                ((ICodedChannels)device).SetCodes([.. codes.Select(code => code ^ context.InvertedBits)], cancellation),
            cancellation
        );

    public ReceivedSignal Read(CancellationToken cancellation) =>
        Call(() => ((IReceiver)device).Read(cancellation), cancellation) ?? throw Faulty("gave no reading");

    public void SetOutput(bool enabled, CancellationToken cancellation) =>
        Call(() => ((ISource)device).SetOutput(enabled, cancellation), cancellation);

    private static Func<DriverContext, GuardedDevice>? Guard(Func<DriverContext, IDevice>? build) =>
        build is null ? null : context => new GuardedDevice(context, Build(build, context));

    private static IDevice Build(Func<DriverContext, IDevice> build, DriverContext context)
    {
        try
        {
            return build(context) ?? throw new InvalidOperationException("it gave no device");
        }
        catch (Exception failure) when (failure is not InputException)
        {
            throw context.Settings.Error(
                "driver",
                $"{context.Name} could not be built ({Describe(failure)}). Correct this table, or the driver."
            );
        }
    }

    private static string Describe(Exception failure) => $"{failure.GetType().Name}: {failure.Message.TrimEnd('.')}";

    private T Call<T>(Func<T> work, CancellationToken cancellation)
    {
        // The driver may not look at the token, and a cancelled job must not undo the safe state.
        cancellation.ThrowIfCancellationRequested();
        try
        {
            return work();
        }
        catch (Exception failure) when (failure is not (DeviceException or InputException))
        {
            cancellation.ThrowIfCancellationRequested();
            throw Faulty($"failed ({Describe(failure)})", failure);
        }
    }

    private void Call(Action work, CancellationToken cancellation) =>
        Call(
            () =>
            {
                work();
                return true;
            },
            cancellation
        );

    private void Finally(Action work)
    {
        try
        {
            work();
        }
        catch (Exception failure)
        {
            context.Report($"its driver failed while closing ({Describe(failure)})");
        }
    }

    private DeviceException Faulty(string what, Exception? cause = null) =>
        new(context.Name, $"its driver {what}. Check the device, or correct the driver.", cause);
}
