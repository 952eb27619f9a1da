using System.Device.Gpio;
using System.Device.I2c;
using System.Reflection;
using System.Runtime.Loader;
using RaTestbed.Files;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.PiBench;

namespace RaTestbed.Devices.Tests;

public sealed class PiHardwareTests
{
    private static readonly string Example = Checkout.PathOf("hil-configs/raspberry-pi.toml");

    [Fact]
    public void Away_from_a_Pi_the_rig_loads_and_each_device_says_what_is_missing()
    {
        using var root = new Scratch();
        using LoadedRig loaded = RigFile.Load(Example, new() { Pi = new PiHardware(root.Folder) });

        string[] problems =
        [
            .. loaded.Parts.All.Select(part =>
                Assert.Throws<DeviceException>(() => part.Device.Connect(Token)).Message
            ),
        ];

        Assert.Equal(2, problems.Count(problem => problem.Contains("raspi-config", StringComparison.Ordinal)));
        Assert.Equal(3, problems.Count(problem => problem.Contains("not a Raspberry Pi", StringComparison.Ordinal)));
        Assert.Equal(
            ["the GPIO header", "the chip at 0x40 on I2C bus 1", "the chip at 0x48 on I2C bus 1"],
            PiBuses.UsedBy(loaded.Rig.Host)
        );
    }

    [Fact]
    public void No_permission_names_the_group_to_join()
    {
        using var root = new Scratch();
        root.Write("proc/device-tree/model", "Raspberry Pi 5 Model B Rev 1.0\0");

        // A folder is denied to every user, root too, when it is opened as a file.
        Directory.CreateDirectory(root.PathOf("dev/gpiochip0"));
        Directory.CreateDirectory(root.PathOf("dev/i2c-1"));
        var hardware = new PiHardware(root.Folder);

        Assert.Contains("usermod -aG gpio", Assert.Throws<IOException>(hardware.OpenGpio).Message);
        Assert.Contains("usermod -aG i2c", Assert.Throws<IOException>(() => hardware.OpenI2c(1, 0x40)).Message);
    }

    /// <summary>Before kernel 6.6.45, a Pi 5's chips 0 to 3 are the processor's own.</summary>
    [Theory]
    [InlineData(
        "5 Model B Rev 1.1",
        "gpio-brcmstb@107d508500,gpio-brcmstb@107d508520,gpio-brcmstb@107d517c00,gpio-brcmstb@107d517c20,pinctrl-rp1",
        4
    )]
    [InlineData("500 Rev 1.0", "pinctrl-rp1,gpio-brcmstb@107d508500", 0)]
    [InlineData("4 Model B Rev 1.5", "cp210x,pinctrl-bcm2711,raspberrypi-exp-gpio", 1)]
    [InlineData("6 Model B", "gpio-brcmstb@107d508500,pinctrl-rp2", null)]
    public void The_header_is_found_by_its_label_or_no_chip_is_opened(string model, string labels, int? header)
    {
        using var root = new Scratch();
        using var bench = new PiBench();
        root.Write("proc/device-tree/model", $"Raspberry Pi {model}\0");
        foreach ((int number, string label) in labels.Split(',').Index())
            root.Write($"dev/gpiochip{number}", label);
        int? opened = null;
        var hardware = new PiHardware(root.Folder)
        {
            ReadLabel = chip => new StreamReader(new FileStream(chip, FileAccess.Read)).ReadToEnd(),
            OpenChip = chip =>
            {
                opened = chip.Number;
                return bench.Pi.OpenGpio();
            },
        };
        using LoadedRig loaded = RigFile.Load(Example, new() { Pi = hardware });

        string notSafe = string.Join('\n', loaded.Rig.MakeSafe());

        Assert.Equal(header, opened);
        Assert.Equal(header is null, notSafe.Contains("is known to serve the header", StringComparison.Ordinal));
    }

    [Fact]
    public void A_pin_that_something_else_holds_is_named_with_its_key()
    {
        using var bench = new PiBench();
        bench.Pi.Pins.Busy.Add(23);
        IDevice shifters = bench.LoadFile(Example).Parts.PhaseShifters[0].Device;

        Assert.Contains(
            "GPIO 23 (latch_pins) cannot be used",
            Assert.Throws<DeviceException>(() => shifters.Connect(Token)).Message
        );
    }

    [Fact]
    public void On_its_own_thread_a_move_returns_at_once_and_no_step_follows_a_stop()
    {
        using var bench = new PiBench();
        using var underWay = new ManualResetEventSlim();
        var table = new StepperModel(bench.Pi, 24, 25, 5, 1600) { SwitchDeg = -380, ShaftDeg = -379 };
        using LoadedRig loaded = RigFile.Load(Example, new() { Pi = new RealTime(bench.Pi) });
        IRotators turntable = loaded.Parts.Probe.Device;
        turntable.Connect(Token);
        turntable.Prepare(Token);
        table.Turned = angle => (angle > -370 ? underWay : null)?.Set();

        turntable.StartMove([380], Token);
        Assert.True(underWay.Wait(TimeSpan.FromSeconds(30), Token));
        turntable.Stop(Token);

        AxisState state = turntable.Poll(Token)[0];
        Assert.False(state.Moving);
        Assert.InRange(table.ShaftDeg, -370, 379);
        Assert.Equal(table.ShaftDeg, state.PositionDeg!.Value, 0.23);
    }

    [Theory]
    [InlineData("simulated.toml", false)]
    [InlineData("raspberry-pi.toml", true)]
    public void The_GPIO_libraries_load_only_for_a_rig_that_uses_them(string rig, bool loads)
    {
        var fresh = new FreshProgram();
        MethodInfo load = fresh
            .LoadFromAssemblyPath(typeof(PiHardwareTests).Assembly.Location)
            .GetType(typeof(Loader).FullName!)!
            .GetMethod("Load")!;

        load.Invoke(null, [Checkout.PathOf($"hil-configs/{rig}")]);

        Assert.Equal(loads, fresh.Asked.Overlaps(["System.Device.Gpio", "Iot.Device.Bindings", "UnitsNet"]));
    }

    private static class Loader
    {
        public static void Load(string path) => RigFile.Load(path, new()).Dispose();
    }

    /// <summary>Loads the project's assemblies anew, and notes which others they ask for.</summary>
    private sealed class FreshProgram : AssemblyLoadContext
    {
        public HashSet<string> Asked { get; } = [];

        protected override Assembly? Load(AssemblyName assemblyName)
        {
            string name = assemblyName.Name!;
            Asked.Add(name);
            bool ours = name.StartsWith("RaTestbed.", StringComparison.Ordinal);
            return ours ? LoadFromAssemblyPath(Path.Combine(AppContext.BaseDirectory, $"{name}.dll")) : null;
        }
    }

    /// <summary>The real thread and waits, over simulated pins.</summary>
    private sealed class RealTime(SimulatedPi pi) : IPiHardware
    {
        private readonly PiHardware real = new();

        public I2cDevice OpenI2c(int bus, int address) => pi.OpenI2c(bus, address);

        public GpioController OpenGpio() => pi.OpenGpio();

        public void Start(Action motion) => real.Start(motion);

        public void Pause(TimeSpan span)
        {
            real.Pause(span);
            pi.Pause(span);
        }
    }
}
