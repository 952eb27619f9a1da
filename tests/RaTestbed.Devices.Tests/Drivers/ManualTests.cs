using RaTestbed.Core;
using RaTestbed.Files;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public class ManualTests : IOperator
{
    private readonly List<string> requests = [];

    [Theory]
    [InlineData("", "Move the probe to 55.5 degrees")]
    [InlineData("turntable = true", "Turn the turntable to 34.5 degrees")]
    public void The_person_is_asked_once_for_each_new_direction_and_again_after_a_stop(string keys, string request)
    {
        using LoadedRig loaded = Load(keys, this);
        loaded.Rig.MoveProbe(55.5, Patience);
        loaded.Rig.Connect(Patience);
        loaded.Rig.MoveProbe(55.5, Patience);
        Assert.StartsWith(request, Assert.Single(requests), StringComparison.Ordinal);
        Assert.False(loaded.Parts.Probe.Device.HasFeedback);
        loaded.Rig.MakeSafe();
        loaded.Rig.MoveProbe(55.5, Patience);
        Assert.Equal(2, requests.Count);
    }

    [Fact]
    public void With_nobody_to_ask_nothing_moves()
    {
        using LoadedRig loaded = Load("", null);
        Assert.Contains(
            "nobody to ask",
            Assert.Throws<InputException>(() => loaded.Rig.Turn([10, 10], 55, false, Patience)).Message,
            StringComparison.Ordinal
        );
        Assert.DoesNotContain(loaded.SimulatedArray!.Rotators, axis => axis.Moving || axis.MotorDeg != 0);
    }

    void IOperator.Ask(string request, CancellationToken cancellation) => requests.Add(request);

    private static LoadedRig Load(string keys, IOperator? person) =>
        RigFile.Load(
            RigSource.OfText(Toml(probe: $"driver = \"manual\"\n{keys}")),
            new RigEnvironment { Time = new VirtualTime(), Operator = person }
        );
}
