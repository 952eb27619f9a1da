using RaTestbed.Devices;

namespace RaTestbed.Lab;

internal enum DeviceCondition
{
    NotConnected,
    Ok,
    Fault,
}

/// <param name="Name">The device or link.</param>
/// <param name="Condition">As it was last seen.</param>
/// <param name="Identity">Its own account of what it is.</param>
/// <param name="Incidents">The retries and recoveries since the rig was opened.</param>
/// <param name="Problem">Its fault, or else its last incident.</param>
internal sealed record DeviceHealth(
    string Name,
    DeviceCondition Condition = DeviceCondition.NotConnected,
    string? Identity = null,
    int Incidents = 0,
    string? Problem = null
);

/// <summary>
/// What has been seen of each device. It asks the devices nothing, so any thread may look at any time.
/// </summary>
internal sealed class HealthBoard
{
    private readonly Lock gate = new();
    private readonly OrderedDictionary<string, DeviceHealth> devices = [];

    public IReadOnlyList<DeviceHealth> Devices
    {
        get
        {
            lock (gate)
                return [.. devices.Values];
        }
    }

    public void Add(string name) => Change(name, device => device);

    public void Connected(IReadOnlyDictionary<string, string> identities)
    {
        foreach (string name in Devices.Select(device => device.Name))
        {
            Change(name, device =>
                device with
                {
                    Condition = DeviceCondition.Ok,
                    Identity = identities.GetValueOrDefault(name),
                    Problem = device.Condition == DeviceCondition.Fault ? null : device.Problem,
                }
            );
        }
    }

    public void Saw(Incident incident) =>
        Change(incident.Device, device => device with { Incidents = device.Incidents + 1, Problem = incident.What });

    public void Failed(DeviceException fault) =>
        Change(fault.Device, device => device with { Condition = DeviceCondition.Fault, Problem = fault.Problem });

    private void Change(string name, Func<DeviceHealth, DeviceHealth> change)
    {
        lock (gate)
            devices[name] = change(devices.GetValueOrDefault(name) ?? new(name));
    }
}
