using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>A person moves the probe, or turns the antennas, when asked. Nothing confirms where they put it.</summary>
internal sealed class ManualPositioner(DriverContext context) : IRotators
{
    private readonly double?[] anglesDeg = new double?[context.Elements.Count];

    public static Driver Driver { get; } = new("manual") { Rotators = context => new ManualPositioner(context) };

    public bool HasFeedback => false;

    string? IDevice.Fingerprint => "";

    public string Connect(CancellationToken cancellation) => "moved by hand";

    public void Prepare(CancellationToken cancellation) => Person();

    public void StartMove(IReadOnlyList<double?> targetsDeg, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        int[] moved =
        [
            .. Enumerable
                .Range(0, anglesDeg.Length)
                .Where(n => targetsDeg[n] is not null && targetsDeg[n] != anglesDeg[n]),
        ];
        if (moved.Length == 0)
            return;
        string request = context.IsProbe
            ? Invariant(
                $"{(context.Settings.Flag("turntable") == true ? "Turn the turntable" : "Move the probe")} to "
                    + $"{Shown(0)} degrees"
            )
            : "Turn "
                + $"{string.Join(", ", moved.Select(n => Invariant($"element {context.Elements[n]} to {Shown(n)}")))} "
                + "degrees";

        // If the request is cut short, the person may have got half way.
        Array.ForEach(moved, n => anglesDeg[n] = null);
        Person().Ask($"{request}, then step out of the beam.", cancellation);
        Array.ForEach(moved, n => anglesDeg[n] = targetsDeg[n]);

        double Shown(int n) => Math.Round(targetsDeg[n]!.Value, 2) + 0.0;
    }

    public IReadOnlyList<AxisState> Poll(CancellationToken cancellation) =>
        [.. anglesDeg.Select(angle => new AxisState(angle))];

    /// <summary>Nothing moves by itself. Once the rig is safe, though, anyone may walk in and move the probe.</summary>
    public void Stop(CancellationToken cancellation) => Array.Clear(anglesDeg);

    private IOperator Person() =>
        context.Host.Environment.Operator
        ?? throw new InputException(
            $"{context.Name} is moved by a person, and there is nobody to ask. "
                + "Run this in a terminal, or from `ratestbed serve`."
        );
}
