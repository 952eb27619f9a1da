using RaTestbed.Devices;

namespace RaTestbed.Lab;

/// <param name="Actions">What was done, a sentence each.</param>
/// <param name="NotSafe">A sentence for each thing that could not be made safe.</param>
internal sealed record StopResult(IReadOnlyList<string> Actions, IReadOnlyList<string> NotSafe)
{
    /// <summary>False too where there was nothing to tell, so that nothing is known.</summary>
    public bool Safe => Actions.Count > 0 && NotSafe.Count == 0;

    /// <summary>A sentence for each analyser that has no command to switch its RF off. That is no failure.</summary>
    public IReadOnlyList<string> RfLeftOn { get; init; } = [];
}

/// <summary>Stops a rig that another process may be driving. It needs no store.</summary>
internal static class Stopper
{
    /// <summary>Asks whoever holds the links, and drives the devices itself where that is not enough.</summary>
    public static StopResult Stop(Rig rig, IReadOnlyList<string[]> links)
    {
        List<StopCall> calls = [.. links.SelectMany(names => names.Select(StopCall.To).OfType<StopCall>().Take(1))];
        try
        {
            (StopResult told, List<StopCall> silent) = Tell([
                .. calls.DistinctBy(call => (object?)call.ProcessId ?? call),
            ]);
            if (calls.Count == links.Count && silent.Count == 0 && told.Safe)
                return told;

            List<string> actions =
            [
                .. told.Actions,
                .. silent.Select(call => $"{Name(call)} does not answer."),
                "The devices were told directly.",
            ];
            IReadOnlyList<string> notSafe = rig.MakeSafe();
            if (notSafe.Count > 0 && silent.FindAll(call => call.TryEnd()) is [_, ..] ended)
            {
                actions.AddRange(
                    ended.Select(call =>
                        $"{Name(call)} was ended, in case it held the ports. `ratestbed runs resume` continues its job."
                    )
                );
                notSafe = rig.MakeSafe();
            }

            // Where a live controller holds every port, its account is the one that counts.
            bool heldByLiveController = calls.Count == links.Count && silent.Count == 0 && told.NotSafe.Count > 0;
            return new(actions, heldByLiveController && notSafe.Count > 0 ? told.NotSafe : notSafe);
        }
        finally
        {
            calls.ForEach(call => call.Dispose());
        }
    }

    /// <summary>Asks every controller in a group, for when no devices are known that could be told directly.</summary>
    public static StopResult StopGroup(string group)
    {
        List<StopCall> calls = [.. RigLock.SeatsOf(group).Select(StopCall.To).OfType<StopCall>()];
        (StopResult told, List<StopCall> silent) = Tell(calls);
        calls.ForEach(call => call.Dispose());
        return told with
        {
            NotSafe =
            [
                .. told.NotSafe,
                .. silent.Select(call =>
                    $"{Name(call)} does not answer. `ratestbed stop --rig FILE` tells a real rig's devices directly."
                ),
            ],
        };
    }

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
            new(actions, notSafe) { RfLeftOn = [.. calls.Select(call => call.RfLeftOn).OfType<string>()] },
            silent
        );
    }

    private static string Name(StopCall call) =>
        call.ProcessId is { } id ? $"The controller in process {id}" : "The other controller";

    /// <summary>What the controllers that answered have done, and the calls that got no answer.</summary>
    private sealed record Answers(StopResult Told, List<StopCall> Silent);
}
