using System.Collections.ObjectModel;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>What a <see cref="Routine"/> found. It is stored with the job.</summary>
public sealed class RoutineResult
{
    /// <summary>Null where it judges nothing.</summary>
    public Verdict? Verdict { get; init; }

    /// <summary>Why the verdict is what it is, a sentence each. They need a verdict to be shown.</summary>
    public IReadOnlyList<string> Reasons { get; init; } = [];

    /// <summary>What else the reader must know.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Its figures. Put the unit in the name, as in "peak_dbm".</summary>
    public IReadOnlyDictionary<string, double> Values { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>What to leave set, with the RF on. It is the outcome's beam. With null, the rig is made safe.</summary>
    public RigSetting? Leave { get; init; }
}
