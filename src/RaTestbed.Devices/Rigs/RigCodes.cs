using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>
/// The codes that a rig's shifters and attenuators hold, by element, so that only changes are sent. A null is not
/// known.
/// </summary>
internal sealed class RigCodes(RigLayout layout, RigParts parts)
{
    private readonly int?[] phaseCodes = new int?[layout.Count];
    private readonly int?[] attenuatorCodes = new int?[layout.Count];

    public IReadOnlyList<int?> Phases => [.. phaseCodes];

    public IReadOnlyList<int?> Attenuations => [.. attenuatorCodes];

    public void Check(IReadOnlyList<int?> phases, IReadOnlyList<int?> attenuations)
    {
        for (int n = 0; n < layout.Count; n++)
        {
            CheckCode(n, "phase shifter", phases[n], layout.Channels[n].Shifter);
            CheckCode(n, "attenuator", attenuations[n], layout.Channels[n].Attenuator);
        }

        static void CheckCode(int element, string part, int? code, StateTable states)
        {
            if (code < 0 || code >= states.Count)
            {
                throw new InputException(
                    $"The {part} of element {element + 1} has codes 0 to {states.Count - 1}, not {code}. "
                        + "Nothing was set."
                );
            }
        }
    }

    /// <summary>Checks all, sets the parts that have a code, and tells whether anything had to be sent.</summary>
    public bool Set(IReadOnlyList<int?> phases, IReadOnlyList<int?> attenuations, CancellationToken cancellation)
    {
        Check(phases, attenuations);
        return Send(parts.PhaseShifters, phases, phaseCodes, cancellation)
            | Send(parts.Attenuators, attenuations, attenuatorCodes, cancellation);
    }

    /// <summary>Records that <see cref="SafeState"/> has set every attenuator to its maximum.</summary>
    public void NoteQuietest()
    {
        foreach (int element in parts.Attenuators.SelectMany(bank => bank.Elements))
            attenuatorCodes[element] = layout.Channels[element].Quietest;
    }

    public void Forget()
    {
        Array.Clear(phaseCodes);
        Array.Clear(attenuatorCodes);
    }

    private static bool Send(
        IReadOnlyList<CodeBank> banks,
        IReadOnlyList<int?> wanted,
        int?[] held,
        CancellationToken cancellation
    )
    {
        bool sent = false;
        foreach (CodeBank bank in banks)
        {
            int?[] changes =
            [
                .. bank.Elements.Select(element => wanted[element] == held[element] ? null : wanted[element]),
            ];
            int[] changed = [.. bank.Elements.Where((_, channel) => changes[channel] is not null)];
            if (changed.Length == 0)
                continue;
            foreach (int element in changed)
                held[element] = null;
            bank.Device.SetCodes(changes, cancellation);
            foreach (int element in changed)
                held[element] = wanted[element];
            sent = true;
        }

        return sent;
    }
}
