using RaTestbed.Devices;

namespace RaTestbed.Simulation;

/// <summary>A rig of any layout on simulated devices, with no rig file, and the array behind it.</summary>
internal sealed record SimulatedRig(Rig Rig, SimulatedArray Array)
{
    /// <summary>The clock is virtual unless an environment is given.</summary>
    public static SimulatedRig Create(RigLayout layout, SimulationSettings settings, RigEnvironment? environment = null)
    {
        environment ??= new RigEnvironment { Time = new VirtualTime() };
        var array = new SimulatedArray(layout, settings, environment.Time);
        int[] all = [.. Enumerable.Range(0, layout.Count)];
        int[] numbers = [.. all.Select(n => n + 1)];
        Mount[] mounts =
        [
            .. all.Where(n => layout.Array.Elements[n] is not { MinDeg: 0, MaxDeg: 0 })
                .GroupBy(n => array.Rotators[n])
                .Select(group => new Mount(
                    [.. group],
                    layout.Array.Elements[group.First()].MinDeg,
                    layout.Array.Elements[group.First()].MaxDeg
                )),
        ];
        SimulatedAxis[] axes = [.. mounts.Select(mount => array.Rotators[mount.Elements[0]])];
        var instruments = new SimulatedDriver.Instruments(() => array);
        var parts = new RigParts(
            [
                new RotatorBank("rotators (sim)", new SimulatedDriver.Motors(() => axes), mounts)
                {
                    ToleranceDeg = Math.Max(0.5, settings.ResolutionDeg),
                },
            ],
            [new CodeBank("phase shifters (sim)", new SimulatedDriver.Codes(() => array.PhaseCodes, numbers), all)],
            [new CodeBank("attenuators (sim)", new SimulatedDriver.Codes(() => array.AttenuatorCodes, numbers), all)],
            new RotatorBank(
                "probe (sim)",
                new SimulatedDriver.Motors(() => [array.Probe]),
                [new Mount([], layout.ProbeMinDeg, layout.ProbeMaxDeg)]
            ),
            new Named<IReceiver>("receiver (sim)", instruments),
            new Named<ISource>("source (sim)", instruments)
        );
        return new SimulatedRig(
            new Rig(layout, parts, new DriverHost(layout.FrequencyHz, new Dictionary<string, LinkSpec>(), environment)),
            array
        );
    }
}
