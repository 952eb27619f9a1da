using RaTestbed.Files;

namespace RaTestbed.Lab;

/// <summary>Stops a rig whose file cannot be loaded: its controller, and every device that can be understood.</summary>
internal static class FaultyFileStop
{
    /// <param name="rigFile">The file.</param>
    /// <param name="dataFolder">That of the controllers to ask where the file names no link.</param>
    /// <param name="fault">Why it cannot be loaded.</param>
    public static StopResult Stop(string rigFile, string dataFolder, string fault)
    {
        using SalvagedRig rig = StopReader.Read(rigFile, new());
        List<string[]> links = [.. RigControl.NamesOf(rig.Addresses, rig.Host)];

        List<string> groups = [RigControl.GroupOf(dataFolder, rigFile)];
        if (rig.NotUnderstood.Count > 0 && links.Count == 0)
            groups.Add(RigControl.GroupOf(dataFolder));

        // A controller read the file before it was spoilt, and knows devices that may no longer be in it.
        Stopper.PartlyRead? partly =
            rig.NotUnderstood.Count > 0
                ? new(RigControl.UsersOf(rigFile), rig.Steps.Select(step => step.Name).Distinct())
                : null;
        StopResult stop = Stopper.Stop(rig.Steps.Count > 0 ? rig.MakeSafe : null, links, groups, partly);
        if (stop.ByItsController)
            return stop with { Warning = fault };
        return (links.Count > 0 ? stop.With(rig.RfLeftOn) : stop) with
        {
            NotSafe = [.. stop.NotSafe, .. rig.NotUnderstood],
            OnlyMisread = stop.NotSafe.Count == 0 && rig.NotUnderstood.Count > 0,
            Warning = rig.NotUnderstood.Count == 0 ? fault : null,
        };
    }
}
