using RaTestbed.Cli;
using RaTestbed.Devices;
using RaTestbed.Files;
using RaTestbed.Simulation;

namespace RaTestbed.Firmware.Tests;

/// <summary>The board that `ratestbed simulate` serves. It needs only .NET.</summary>
public sealed class VirtualBoardTests
{
    private static readonly Setting Beam = DriverTests.Beam;

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void Its_framing_matches_the_vectors()
    {
        Assert.All(Vector.Of("frame"), vector =>
            Assert.Equal(vector.Right, VirtualBoardWire.Frame(vector.Bytes[0], vector.Bytes[1], vector.Bytes[2..]))
        );
        Assert.All(Vector.Of("frame"), vector =>
            Assert.Equal(vector.Bytes, Assert.Single(vector.Right.Select(new VirtualBoardWire().Hear).OfType<byte[]>()))
        );
        Assert.All(Vector.Of("noise"), vector =>
            Assert.All(vector.Bytes.Select(new VirtualBoardWire().Hear), Assert.Null)
        );
    }

    [Fact]
    public void It_holds_the_conversation()
    {
        var clock = new VirtualTime();
        using LoadedRig loaded = RigFile.Load((string?)null, new(), clock);
        var nothingWired = new VirtualLink(null!, loaded.SimulatedArray!, []);
        var board = new VirtualBoard(nothingWired, motorCount: 5, steppers: 0b11000, lanes: 4)
        {
            HeartbeatClock = clock,
        };
        Vector.Converse(line =>
        {
            board.StopPressed = line.Kind == "stop" ? line.Number == 1 : board.StopPressed;
            clock.Advance(TimeSpan.FromMilliseconds(line.Kind == "wait" ? line.Number : 5), Token);
            board.Tick();
            if (line.Kind == "reset")
            {
                board.Reset();
                board.Boot();
            }

            foreach (byte next in line.Kind == "ask" ? line.Bytes : [])
                board.Receive(next);
            return [.. board.TakeReplies().SelectMany(reply => reply)];
        });
    }

    [Theory]
    [InlineData(AvrRig.Servos, "\"maps-010164\"", "\"pe4302\"")]
    [InlineData(AvrRig.Steppers, "\"maps-010164\"", "\"pe43711\"")]
    [InlineData(AvrRig.Servos, "\"pe44820\"\naddresses = [1, 2, 3, 12]", "\"pe43713\"\naddresses = [6, 0, 1, 3]")]
    [InlineData(AvrRig.Servos, "\"pe44820\"\naddresses = [0, 0, 0, 0]\nbits = 6", "\"pe43711\"\nbits = 5\nstep_db = 1")]
    [InlineData(AvrRig.Servos, "\"74hc595\"\nbits = 6", "\"74hc595\"\nbits = 5\nstep_db = 1")]
    [InlineData(AvrRig.Servos, "\"maps-010164\"\ninverted = true", "\"hmc425a\"")]
    [InlineData(AvrRig.Servos, "\"74hc595\"\nbits = 6\ninverted = true", "\"hmc425a\"\nbits = 5\nstep_db = 1")]
    public void The_driver_sets_a_served_rig_whatever_its_chips(string file, string shifter, string attenuator)
    {
        string text = File.ReadAllText(Checkout.PathOf($"hil-configs/{file}"))
            .Replace(file == AvrRig.Servos ? "\"pe4302\"" : "\"pe43711\"", attenuator, StringComparison.Ordinal)
            .Replace("\"maps-010164\"", shifter, StringComparison.Ordinal)
            .Replace("address = ", "timeout_ms = 20000\naddress = ", StringComparison.Ordinal);
        var clock = new VirtualTime();
        using var served = new ServedRig(RigSource.OfText(text), clock);
        using LoadedRig loaded = RigFile.Load(served.Source, new() { Time = clock });
        loaded.Rig.Connect(Token);

        Assert.Equal(loaded.Rig.Measure(Beam, Token).LevelDbm, served.Array.TrueDbm(70), tolerance: 0.3);
        Assert.All(served.Array.Rotators.Zip(Beam.Pose.RotationsDeg), pair =>
            Assert.Equal(pair.Second, pair.First.MotorDeg, tolerance: 0.06)
        );
        Assert.Equal(Beam.Codes.Phases, served.Array.PhaseCodes);
        Assert.Equal(Beam.Codes.Attenuations, served.Array.AttenuatorCodes);
        Assert.Empty(loaded.Rig.MakeSafe());
        Assert.Equal(loaded.Layout.Channels.Select(channel => channel.Quietest), served.Array.AttenuatorCodes);
    }

    [Fact]
    public void The_driver_outlasts_spoilt_replies_and_a_pulled_cable()
    {
        string text = File.ReadAllText(Checkout.PathOf($"hil-configs/{AvrRig.Servos}"))
            .Replace(
                "address = ",
                "timeout_ms = 50\nretries = 20\nboot_ms = 20000\naddress = ",
                StringComparison.Ordinal
            );
        var clock = new VirtualTime();
        using var served = new ServedRig(RigSource.OfText(text), clock);
        using LoadedRig loaded = RigFile.Load(served.Source, new() { Time = clock });
        loaded.Rig.Connect(Token);
        loaded.Rig.Apply(Beam, Token);

        var mishaps = new Queue<Mishap>(Enum.GetValues<Mishap>());
        served.Ports["uno"].Mishaps = _ => mishaps.TryDequeue(out Mishap next) ? next : Mishap.None;
        for (int code = 0; code < 4; code++)
        {
            Assert.Equal(
                loaded
                    .Rig.Measure(Beam with { Codes = Beam.Codes with { Phases = [16 * code, 0, 0, 0] } }, Token)
                    .LevelDbm,
                served.Array.TrueDbm(70),
                tolerance: 0.5
            );
        }
        Assert.Empty(mishaps);

        loaded.Rig.Apply(Beam, Token);
        served.Ports["uno"].Unplug();
        served.Ports["uno"].Plug();
        Assert.Equal([63, 63, 63, 63], served.Array.AttenuatorCodes);
        Assert.Equal(loaded.Rig.Measure(Beam, Token).LevelDbm, served.Array.TrueDbm(70), tolerance: 0.3);
        Assert.Equal(Beam.Codes.Attenuations, served.Array.AttenuatorCodes);
    }
}
