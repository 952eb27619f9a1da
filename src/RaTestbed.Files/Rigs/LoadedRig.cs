using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Files;

/// <summary>A rig file, read and checked. No link has been opened.</summary>
internal sealed class LoadedRig : IDisposable
{
    public required RigLayout Layout { get; init; }

    public required RigParts Parts { get; init; }

    public required Rig Rig { get; init; }

    /// <summary>The [simulation] table, or its defaults.</summary>
    public required SimulationSettings Simulation { get; init; }

    /// <summary>The physics behind the `sim` driver. Null where no device uses it.</summary>
    public required SimulatedArray? SimulatedArray { get; init; }

    /// <summary>Every device uses the `sim` driver.</summary>
    public required bool IsSimulated { get; init; }

    /// <summary>
    /// Some device uses the `sim` driver, or the file says that its ports lead to a simulator. Its jobs then say so.
    /// </summary>
    public required bool ReadingsAreSimulated { get; init; }

    /// <summary>The clock that the rig runs on.</summary>
    public required TimeProvider Time { get; init; }

    /// <summary>The address of each link that a device uses, by the link's name.</summary>
    public required IReadOnlyDictionary<string, string> Links { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>Those of the warnings that every job carries, since they bear on its figures.</summary>
    public required IReadOnlyList<Notice> Notices { get; init; }

    public required RigSource Source { get; init; }

    /// <summary>What is known of the rig. A simulated one starts afresh, so its RF is always known.</summary>
    public RigState State => IsSimulated ? Rig.State with { SourceKnown = true } : Rig.State;

    public void Dispose() => Rig.Dispose();
}
