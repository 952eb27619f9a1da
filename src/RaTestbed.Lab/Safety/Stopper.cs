namespace RaTestbed.Lab;

/// <summary>Stops a rig that another process may be driving. It needs no store.</summary>
internal static class Stopper
{
    /// <summary>Asks whoever holds the links, and drives the devices itself where that is not enough.</summary>
    /// <param name="makeSafe">Tells the devices, and what could not be made safe. Null where none is known.</param>
    /// <param name="links">The names of each link.</param>
    /// <param name="groups">Further controllers to ask, which may hold links that are not known.</param>
    /// <param name="faultyFile">Set where the rig file was understood only in part.</param>
    public static StopResult Stop(
        Func<IReadOnlyList<string>>? makeSafe,
        IReadOnlyList<string[]> links,
        IEnumerable<string> groups,
        PartlyRead? faultyFile = null
    )
    {
        List<StopCall> calls = [.. links.SelectMany(names => names.Select(StopCall.To).OfType<StopCall>().Take(1))];
        bool noneFree = calls.Count == links.Count;
        bool allHeld = links.Count > 0 && noneFree;
        StopCall[] users = faultyFile is null ? [] : [.. CallsTo(faultyFile.Users)];
        calls.AddRange([.. users, .. groups.SelectMany(CallsTo)]);
        try
        {
            (StopResult told, List<StopCall> silent) = Tell([
                .. calls.DistinctBy(call => (object?)call.ProcessId ?? call),
            ]);
            if (users.Length > 0 && noneFree && silent.Count == 0 && told.Obeyed)
                return told with { ByItsController = true };
            if (makeSafe is null)
            {
                const string Cure = "`ratestbed stop --rig FILE` tells a real rig's devices directly.";
                return told with
                {
                    NotSafe = [.. told.NotSafe, .. silent.Select(call => $"{Name(call)} does not answer. {Cure}")],
                };
            }
            if (allHeld && silent.Count == 0 && told.Obeyed)
                return told;

            List<string> actions =
            [
                .. told.Actions,
                .. silent.Select(call => $"{Name(call)} does not answer."),
                faultyFile is null
                    ? "The devices were told directly."
                    : $"The rig file has a fault, so only these were told: {string.Join(", ", faultyFile.Devices)}.",
            ];
            IReadOnlyList<string> notSafe = makeSafe();
            if (notSafe.Count > 0 && silent.FindAll(call => call.TryEnd()) is [_, ..] ended)
            {
                actions.AddRange(
                    ended.Select(call =>
                        $"{Name(call)} was ended, in case it held the ports. `ratestbed runs resume` continues its job."
                    )
                );
                notSafe = makeSafe();
            }

            // Where a live controller holds every port, its account is the one that counts.
            bool heldByLiveController = allHeld && silent.Count == 0 && told.NotSafe.Count > 0;
            return told with
            {
                Actions = actions,
                NotSafe = heldByLiveController && notSafe.Count > 0 ? told.NotSafe : notSafe,
            };
        }
        finally
        {
            calls.ForEach(call => call.Dispose());
        }
    }

    /// <summary>Asks every controller in a group, for when no devices are known that could be told directly.</summary>
    public static StopResult StopGroup(string group) => Stop(null, [], [group]);

    private static IEnumerable<StopCall> CallsTo(string group) =>
        RigLock.SeatsOf(group).Select(StopCall.To).OfType<StopCall>();

    private static Answers Tell(List<StopCall> calls)
    {
        List<string> actions = [];
        List<string> notSafe = [];
        List<StopCall> silent = [];
        calls.ForEach(call => call.Send());
        foreach (StopCall call in calls)
        {
            if (call.AwaitAnswer() is { } failures)
            {
                actions.Add($"{Name(call)} has stopped.");
                notSafe.AddRange(failures);
            }
            else
            {
                silent.Add(call);
            }
        }

        return new(
            new(actions, notSafe) { RfLeftOn = [.. calls.Select(call => call.RfLeftOn).OfType<string>().Distinct()] },
            silent
        );
    }

    private static string Name(StopCall call) =>
        call.ProcessId is { } id ? $"The controller in process {id}" : "The other controller";

    /// <param name="Users">The group of controllers that loaded the file before it was spoilt.</param>
    /// <param name="Devices">The names of the devices that can be told.</param>
    public sealed record PartlyRead(string Users, IEnumerable<string> Devices);

    /// <summary>What the controllers that answered have done, and the calls that got no answer.</summary>
    private sealed record Answers(StopResult Told, List<StopCall> Silent);
}
