using System.Device.Gpio;

namespace RaTestbed.Simulation;

/// <summary>
/// GPIO 0 to 27. As on a Pi after power-up, 0 to 8 are pulled up and the rest down. Levels outlast the program that set
/// them.
/// </summary>
internal sealed class SimulatedPins : GpioDriver
{
    private const int Count = 28;

    private readonly PinMode[] modes =
    [
        .. Enumerable.Range(0, Count).Select(pin => pin <= 8 ? PinMode.InputPullUp : PinMode.InputPullDown),
    ];
    private readonly bool[] levels = [.. Enumerable.Range(0, Count).Select(pin => pin <= 8)];
    private readonly Action<bool>?[] watchers = new Action<bool>?[Count];
    private readonly Func<bool>?[] switches = new Func<bool>?[Count];

    /// <summary>Pins that the kernel or another program holds.</summary>
    public HashSet<int> Busy { get; } = [];

    protected override int PinCount => Count;

    public bool this[int pin] => levels[pin] && switches[pin]?.Invoke() != true;

    /// <summary>Tells of each edge, with the new level.</summary>
    public void Watch(int pin, Action<bool> onEdge) => watchers[pin] += onEdge;

    /// <summary>Wires a switch from the pin to ground.</summary>
    public void Switch(int pin, Func<bool> closed) => switches[pin] = closed;

    protected override void OpenPin(int pinNumber)
    {
        if (Busy.Contains(pinNumber))
            throw new IOException("Device or resource busy.");
    }

    protected override void ClosePin(int pinNumber) { }

    protected override void SetPinMode(int pinNumber, PinMode mode) => SetPinMode(pinNumber, mode, PinValue.Low);

    protected override void SetPinMode(int pinNumber, PinMode mode, PinValue initialValue)
    {
        modes[pinNumber] = mode;
        Write(pinNumber, mode == PinMode.Output ? initialValue : mode == PinMode.InputPullUp);
    }

    protected override PinMode GetPinMode(int pinNumber) => modes[pinNumber];

    protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => true;

    protected override PinValue Read(int pinNumber) => this[pinNumber];

    protected override void Write(int pinNumber, PinValue value)
    {
        if (levels[pinNumber] == (bool)value)
            return;
        levels[pinNumber] = (bool)value;
        watchers[pinNumber]?.Invoke((bool)value);
    }

    protected override WaitForEventResult WaitForEvent(
        int pinNumber,
        PinEventTypes eventTypes,
        CancellationToken cancellationToken
    ) => throw new NotSupportedException();

    protected override void AddCallbackForPinValueChangedEvent(
        int pinNumber,
        PinEventTypes eventTypes,
        PinChangeEventHandler callback
    ) => throw new NotSupportedException();

    protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
        throw new NotSupportedException();
}
