using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>All that a driver is built from.</summary>
/// <param name="Name">How messages name the device, such as "rotators 1-8 (text)".</param>
/// <param name="Settings">Its table in the rig file.</param>
/// <param name="Elements">
/// The user's number, from 1, of the element on each of its channels. [1] for a probe, receiver or source.
/// </param>
/// <param name="Host">What the drivers of one rig share.</param>
internal sealed record DriverContext(string Name, ISettings Settings, IReadOnlyList<int> Elements, DriverHost Host)
{
    /// <summary>For a shifter or attenuator, the states of each channel as the rig file gives them.</summary>
    public IReadOnlyList<StateTable> States { get; init; } = [];

    /// <summary>For rotators, the motor speed that the rig file asks for, if any.</summary>
    public double? SpeedDegPerS { get; init; }

    /// <summary>The link that the table's `link` key names.</summary>
    public LinkSpec Link()
    {
        string name = Settings.Text("link") ?? throw Settings.Missing("link", "the name of a [links.NAME] table");
        return Host.Links.GetValueOrDefault(name)
            ?? throw Settings.Error(
                "link",
                $"there is no [links.{name}] table. Add it, or name one of: {string.Join(", ", Host.Links.Keys)}."
            );
    }
}

/// <summary>
/// A [links.NAME] table. Whoever opens the link reads its other keys, while the driver is being built.
/// </summary>
internal sealed record LinkSpec(string Name, string Address, ISettings Settings);
