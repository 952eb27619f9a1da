using RaTestbed.Devices;

namespace RaTestbed.Files;

/// <summary>What a stop can use of a rig file that has a fault. No link has been opened.</summary>
/// <param name="Steps">For the devices that can be told without risk.</param>
/// <param name="NotUnderstood">A sentence for each part of the file that may leave a device unsafe.</param>
/// <param name="RfLeftOn">As <see cref="RigParts.TransmitterLeftOn"/>.</param>
/// <param name="Addresses">Those of the links that a device may use.</param>
/// <param name="Host">What the drivers share. This disposes it.</param>
internal sealed record SalvagedRig(
    IReadOnlyList<SafeStep> Steps,
    IReadOnlyList<string> NotUnderstood,
    string? RfLeftOn,
    IReadOnlyList<string> Addresses,
    DriverHost Host
) : IDisposable
{
    public static SalvagedRig None(string why, RigEnvironment environment) =>
        new([], [why], null, [], new(0, new Dictionary<string, LinkSpec>(), environment));

    public IReadOnlyList<string> MakeSafe() => new Safety(SafeState.Enter(Steps), RfLeftOn).NotSafe;

    public void Dispose() => Host.Dispose();
}
