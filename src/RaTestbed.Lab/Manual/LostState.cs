using RaTestbed.Devices;

namespace RaTestbed.Lab;

/// <summary>
/// A job sets everything, but a move by hand sets only what it names, and trusts that the rest is as it was left. This
/// restores what it can where that is not so, and says what it cannot.
/// </summary>
internal static class LostState
{
    /// <summary>
    /// Turns what was asked for. Homing for that may take other motors of the table to their switches, beyond the
    /// limits. Those return to where they were, or to broadside where that is not known.
    /// </summary>
    public static List<Incident> TurnAndRestore(
        Rig rig,
        double?[] askedDeg,
        double? probeDeg,
        CancellationToken cancellation
    )
    {
        IReadOnlyList<double?> before = rig.State.RotationsDeg;
        rig.Turn(askedDeg, probeDeg, fromAbove: false, cancellation);
        IReadOnlyList<double?> after = rig.State.RotationsDeg;

        double?[] restored = new double?[askedDeg.Length];
        List<Incident> notes = [];
        foreach (RotatorBank bank in rig.Parts.Rotators.Where(bank => bank.Mounts.Any(IsAsked)))
        {
            Mount[] displaced =
            [
                .. bank.Mounts.Where(mount =>
                    !IsAsked(mount) && WasHomed(bank, mount.Elements[0]) && !HasFailed(mount)
                ),
            ];
            foreach (Mount mount in displaced)
                restored[mount.Elements[0]] = Math.Clamp(before[mount.Elements[0]] ?? 0, mount.MinDeg, mount.MaxDeg);
            if (displaced.Length == 0)
                continue;
            IEnumerable<string> places = displaced.Select(mount =>
                Invariant(
                    $"element {string.Join('+', mount.Elements.Select(n => n + 1))} at "
                        + $"{restored[mount.Elements[0]]:0.#}"
                )
            );
            notes.Add(
                new(
                    bank.Name,
                    "homing moved the other motors too, and their earlier angles may be lost. "
                        + $"It left {string.Join(", ", places)} degrees."
                )
            );
        }

        if (notes.Count > 0)
            rig.Turn(restored, null, fromAbove: false, cancellation);
        return notes;

        bool IsAsked(Mount mount) => mount.Elements.Any(n => askedDeg[n] is not null);

        bool HasFailed(Mount mount) => mount.Elements.All(n => rig.Layout.Array.Elements[n].Failed);

        // Where the driver does not say that it homes, only homing makes an unknown angle known.
        bool WasHomed(RotatorBank bank, int n) =>
            bank.Device.Homes
                ? !(Math.Abs(after[n] - before[n] ?? double.NaN) <= bank.ToleranceDeg)
                : before[n] is null && after[n] is not null;
    }

    /// <summary>
    /// A note for each link whose device was reset or muted, until all that it lost has been set again.
    /// </summary>
    public static IEnumerable<Incident> Describe(Rig rig)
    {
        RigState state = rig.State;
        string[] unset =
        [
            .. rig
                .Parts.Rotators.Where(bank => bank.Mounts.Any(mount => state.RotationsDeg[mount.Elements[0]] is null))
                .Select(bank => bank.Name),
            .. WithUnsetCodes(rig),
            .. state.ProbeDeg is null ? [rig.Parts.Probe.Name] : Array.Empty<string>(),
        ];
        foreach (Link link in Link.AllOf(rig.Host))
        {
            if (link.CauseOfLoss is { } cause && unset.Intersect(link.Users).ToArray() is [_, ..] doubtful)
            {
                yield return new(
                    link.Name,
                    $"{cause}. Earlier settings may be lost in {string.Join(", ", doubtful)}. "
                        + "Set them again, as `ratestbed move --run` does."
                );
            }
        }
    }

    /// <summary>The names of the shifters and attenuators that hold a code which this controller did not set.</summary>
    public static IEnumerable<string> WithUnsetCodes(Rig rig)
    {
        RigState state = rig.State;
        return rig
            .Parts.PhaseShifters.Where(bank => bank.Elements.Any(n => state.PhaseCodes[n] is null))
            .Concat(rig.Parts.Attenuators.Where(bank => bank.Elements.Any(n => state.AttenuatorCodes[n] is null)))
            .Select(bank => bank.Name);
    }
}
