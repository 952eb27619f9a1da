using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>What makes one device safe.</summary>
internal sealed record SafeStep(string Name, Action<CancellationToken> Act)
{
    public static SafeStep Stop(string name, IRotators motors) => new(name, motors.Stop);

    public static SafeStep SwitchOff(Named<ISource> source) =>
        new(source.Name, cancellation => source.Device.SetOutput(false, cancellation));

    /// <summary>Sets attenuators to their maximum, by the channel of each element.</summary>
    public static SafeStep Mute(CodeBank bank, Func<int, Channel> channelOf) =>
        new(bank.Name, cancellation =>
            bank.Device.SetCodes([.. bank.Elements.Select(n => (int?)channelOf(n).Quietest)], cancellation)
        );
}
