using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Lab;

/// <summary>
/// A change by hand. What is null stays as it is. Angles are as commanded, with no correction from calibration.
/// </summary>
public sealed record Jog
{
    /// <summary>The elements to change, from 1. Null is all of them.</summary>
    public IReadOnlyList<int>? Elements { get; init; }

    /// <summary>One value for all those elements, or one for each. So too the codes.</summary>
    public IReadOnlyList<double>? RotationsDeg { get; init; }

    /// <summary>Each counts the shifter's states from 0.</summary>
    public IReadOnlyList<int>? PhaseCodes { get; init; }

    /// <summary>Each counts the attenuator's states from 0.</summary>
    public IReadOnlyList<int>? AttenuatorCodes { get; init; }

    /// <summary>The probe's direction from the array axis.</summary>
    public double? ProbeDeg { get; init; }

    /// <summary>
    /// True switches the RF on after the change, and false off before it. A rig that cannot switch it off refuses.
    /// </summary>
    public bool? SourceOn { get; init; }

    /// <summary>
    /// Checks the whole change against the rig's limits, and gives the work that carries it out and tells of lost
    /// state.
    /// </summary>
    internal Func<Rig, CancellationToken, IReadOnlyList<Incident>> Plan(RigLayout layout)
    {
        foreach (int element in Elements ?? [])
        {
            if (element < 1 || element > layout.Count)
                throw Refusal($"This rig has elements 1 to {layout.Count}, not {element}.");
        }

        if (Elements?.Distinct().Count() < Elements?.Count)
            throw Refusal($"An element is named twice.");
        double?[] rotations = Spread(RotationsDeg, "angles", layout);
        int?[] phases = Spread(PhaseCodes, "phase codes", layout);
        int?[] attenuations = Spread(AttenuatorCodes, "attenuator codes", layout);
        bool onlyThoseThatTurn = Elements is null && RotationsDeg is [_] && layout.Array.Elements.Any(Turns);
        for (int n = 0; n < layout.Count; n++)
        {
            if (onlyThoseThatTurn && !Turns(layout.Array.Elements[n]))
                rotations[n] = null;
            Check(
                rotations[n],
                layout.Array.Elements[n].MinDeg,
                layout.Array.Elements[n].MaxDeg,
                $"The rotation of element {n + 1}"
            );
            Check(phases[n], 0, layout.Channels[n].Shifter.Count - 1, $"The phase code of element {n + 1}");
            Check(
                attenuations[n],
                0,
                layout.Channels[n].Attenuator.Count - 1,
                $"The attenuator code of element {n + 1}"
            );
        }

        Check(ProbeDeg, layout.ProbeMinDeg, layout.ProbeMaxDeg, "The probe's direction");
        return (rig, cancellation) =>
        {
            if (SourceOn == false)
                SwitchOff(rig, cancellation);
            List<Incident> notes = LostState.TurnAndRestore(rig, rotations, ProbeDeg, cancellation);
            rig.SetCodes(phases, attenuations, cancellation);
            if (SourceOn == true)
                rig.SwitchOn(cancellation);
            return [.. notes, .. LostState.Describe(rig)];
        };
    }

    /// <summary>The beam that another move sets, with the probe and the RF as this one asks.</summary>
    internal Jog WithBeamOf(Jog beam) => beam with { ProbeDeg = ProbeDeg, SourceOn = SourceOn ?? beam.SourceOn };

    private static void SwitchOff(Rig rig, CancellationToken cancellation)
    {
        string? obstacle = rig.Parts.RfLeftOn
            ?? (rig.Parts.Outputs is [] ? "The rig file has no [source], so the RF cannot be switched off." : null);
        if (obstacle is not null)
            throw Refusal($"{obstacle} Switch it off by hand, or stop the rig to mute what can be muted.");
        rig.SwitchOff(cancellation);
    }

    private static bool Turns(Element element) => element.MinDeg < element.MaxDeg;

    private static InputException Refusal(InvariantText problem) => new($"{Invariant(ref problem)} Nothing was moved.");

    private static void Check(double? value, double min, double max, string what)
    {
        if (value is { } given && !(given >= min && given <= max))
            throw Refusal($"{what} must lie from {min:0.##} to {max:0.##}, and {given} does not.");
    }

    private T?[] Spread<T>(IReadOnlyList<T>? values, string what, RigLayout layout)
        where T : struct
    {
        T?[] all = new T?[layout.Count];
        IReadOnlyList<int> elements = Elements ?? [.. Enumerable.Range(1, layout.Count)];
        if (values is null)
            return all;
        if (values.Count != 1 && values.Count != elements.Count)
        {
            throw Refusal(
                $"There are {values.Count} {what} for {elements.Count} elements. Give one for all, or one for each."
            );
        }
        for (int i = 0; i < elements.Count; i++)
            all[elements[i] - 1] = values[values.Count == 1 ? 0 : i];
        return all;
    }
}
