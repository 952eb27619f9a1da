using System.Globalization;
using RaTestbed.Core;
using RaTestbed.Files;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public sealed class OutsideDriverTests
{
    private const string Mine = "driver = \"mine\"";

    private static readonly Setting Broadside = new(new Source(90), new Pose([0, 0]), new Codes([0, 0], [0, 0]));

    [Fact]
    public void A_rig_file_names_it_and_its_phase_and_traits_come_through()
    {
        Driver driver = new("Mine")
        {
            Receiver = context =>
            {
                double gain = context.Settings.Number("gain_db") ?? 0;
                context.DeclareTrait("gain_db", gain, earlier: 0);
                return new Odd(() => new(-40 + gain, 35));
            },
        };
        using LoadedRig plain = Load(Toml(receiver: Mine), driver);
        using LoadedRig louder = Load(Toml(receiver: $"{Mine}\ngain_db = 2.5"), driver);

        Assert.Equal("odd", louder.Rig.Connect(Patience)["receiver (Mine)"]);
        Assert.Equal(new ReceivedSignal(-37.5, 35), louder.Rig.Measure(Broadside, Patience).Signal);
        Assert.Equal("receiver.gain_db was 0 and is now 2.5", louder.Layout.Traits.ChangeSince(plain.Layout.Traits));
    }

    [Theory]
    [InlineData("SCPI", "a built-in driver has that name")]
    [InlineData("sim", "a built-in driver has that name")]
    [InlineData("MINE", "another driver has that name")]
    [InlineData("my meter", "letters, digits")]
    public void A_name_that_clashes_or_cannot_be_written_is_refused(string name, string reason) =>
        Assert.Contains(
            reason,
            Assert.Throws<InputException>(() => Load(Toml(), Reading("mine", null!), Reading(name, null!))).Message
        );

    [Theory]
    [InlineData("Sensor exploded")]
    [InlineData("canceled")]
    [InlineData("no reading")]
    [InlineData("not a number")]
    public void A_stray_failure_names_the_device_and_the_rig_can_be_made_safe(string problem)
    {
        using LoadedRig loaded = Load(Toml(receiver: Mine), Reading("mine", () => problem switch
                {
                    "no reading" => null!,
                    "not a number" => new(-40, double.NaN),
                    "canceled" => throw new TaskCanceledException(),
                    _ => throw new FormatException(problem),
                }));

        DeviceException fault = Assert.Throws<DeviceException>(() => loaded.Rig.Measure(Broadside, Patience));

        Assert.Equal("receiver (mine)", fault.Device);
        Assert.Contains(problem, fault.Message);
        Assert.True(loaded.SimulatedArray!.SourceOn);
        Assert.Empty(loaded.Rig.MakeSafe());
        Assert.False(loaded.SimulatedArray.SourceOn);
        Assert.Equal([63, 63], loaded.SimulatedArray.AttenuatorCodes);
    }

    [Theory]
    [InlineData(9.91e37)]
    [InlineData(-999)]
    [InlineData(255)]
    public void An_impossible_level_is_taken_again_and_never_returned(double wildDbm)
    {
        Queue<double> levels = new([wildDbm, -41]);
        using LoadedRig loaded = Load(
            Toml(receiver: Mine),
            Reading("mine", () => new(levels.TryDequeue(out double next) ? next : wildDbm))
        );

        Assert.Equal(-41, loaded.Rig.Measure(Broadside, Patience).LevelDbm);
        Assert.Contains(
            "no possible level",
            Assert.Throws<DeviceException>(() => loaded.Rig.Measure(Broadside, Patience)).Message
        );
    }

    [Fact]
    public void A_failure_to_build_names_the_table()
    {
        Driver driver = new("mine") { Receiver = _ => throw new FormatException("bad") };

        Assert.Matches(
            @"rig\.toml.*receiver \(mine\) could not be built \(FormatException: bad\)",
            Assert.Throws<InputException>(() => Load(Toml(receiver: Mine), driver)).Message
        );
    }

    [Fact]
    public void Motors_that_go_unreported_are_a_fault_and_not_an_endless_wait()
    {
        using LoadedRig loaded = Load(Toml(rotators: Mine), new Driver("mine") { Rotators = _ => new Odd(null!) });

        Assert.Contains(
            "told of 1 motors",
            Assert.Throws<DeviceException>(() => loaded.Rig.Measure(Broadside, Patience)).Message
        );
        Assert.Contains("rotators 1-2 (mine) could not be made safe", Assert.Single(loaded.Rig.MakeSafe()));
    }

    [Fact]
    public void A_line_link_asks_again_after_a_lost_reply()
    {
        using VirtualBench bench = new(Toml(receiver: Meter, link: Hasty, address: "tcp://127.0.0.1:1"));
        string toml = Toml(receiver: $"{Mine}\nlink = \"a\"", link: Hasty, address: bench.Port.Address);
        LineLink link = null!;
        using LoadedRig loaded = Load(
            toml,
            new Driver("mine")
            {
                Receiver = context =>
                {
                    link = new LineLink(context);
                    return new Odd(null!);
                },
            }
        );
        ((VirtualInstrument)bench.Port.Device).Spoil = _ => "-41.5";

        Assert.NotEmpty(link.Connect("*IDN?", Patience));
        bench.Once(Mishap.Lost, "READ?");
        Assert.Equal(
            "-41.5",
            link.Ask("READ?", line => double.TryParse(line, CultureInfo.InvariantCulture, out _), Patience)
        );
        Assert.True(bench.Heard.Split("READ?").Length > 2);
        Assert.Throws<DeviceException>(() => link.Send("A\nOUTP 1", Patience));
        Assert.DoesNotContain("OUTP", bench.Heard);
    }

    private static Driver Reading(string name, Func<ReceivedSignal> read) =>
        new(name) { Receiver = _ => new Odd(read) };

    private static LoadedRig Load(string toml, params Driver[] drivers) =>
        RigFile.Load(RigSource.OfText(toml), new RigEnvironment { Drivers = drivers, Time = new VirtualTime() });

    /// <summary>It fails to stop and to close.</summary>
    private sealed class Odd(Func<ReceivedSignal> read) : IReceiver, IRotators
    {
        public bool HasFeedback => false;

        public string Connect(CancellationToken cancellation) => "odd";

        public ReceivedSignal Read(CancellationToken cancellation) => read();

        public void StartMove(IReadOnlyList<double?> targetsDeg, CancellationToken cancellation) { }

        public IReadOnlyList<AxisState> Poll(CancellationToken cancellation) => [new(null)];

        public void Stop(CancellationToken cancellation) => throw new NotSupportedException();

        public void Release() => throw new NotSupportedException();
    }
}
