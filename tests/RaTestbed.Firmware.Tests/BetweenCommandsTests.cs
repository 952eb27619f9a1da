using RaTestbed.Cli;
using RaTestbed.Devices;
using RaTestbed.Files;
using RaTestbed.Lab;

namespace RaTestbed.Firmware.Tests;

/// <summary>Separate moves by hand, on virtual boards that may reset between them.</summary>
public sealed class BetweenCommandsTests : IDisposable
{
    private static readonly Jog Beam = new()
    {
        RotationsDeg = [10, 20, 30, 40],
        PhaseCodes = [5],
        AttenuatorCodes = [2],
    };

    private readonly Scratch scratch = new();
    private readonly VirtualTime clock = new();
    private readonly ServedRig served;
    private readonly string rigFile;

    public BetweenCommandsTests()
    {
        string text = File.ReadAllText(Checkout.PathOf($"hil-configs/{AvrRig.Steppers}"))
            .Replace("min_deg = -90", "min_deg = -80", StringComparison.Ordinal)
            .Replace("address = ", "timeout_ms = 20000\naddress = ", StringComparison.Ordinal);
        served = new ServedRig(RigSource.OfText(text), clock);
        rigFile = scratch.Write("rig.toml", served.Document.ToText(scratch.Folder));
    }

    private double[] AnglesDeg => [.. served.Array.Rotators.Select(axis => Math.Round(axis.MotorDeg))];

    public void Dispose()
    {
        served.Dispose();
        scratch.Dispose();
    }

    [Fact]
    public void After_a_reset_no_stepper_is_left_at_its_switch_and_the_loss_is_told()
    {
        Move(Beam);
        served.Ports["array"].Reset();

        string notes = Move(new() { Elements = [1], RotationsDeg = [-25] });

        Assert.Equal([-25, 0, 0, 0], AnglesDeg);
        Assert.Contains("element 2 at 0, element 3 at 0, element 4 at 0 degrees", notes, StringComparison.Ordinal);
        Assert.Contains("link array: it has reset", notes, StringComparison.Ordinal);
        Assert.DoesNotContain("link array", Move(Beam), StringComparison.Ordinal);
    }

    [Fact]
    public void A_job_brings_a_failed_element_back_within_its_limits_after_homing()
    {
        File.WriteAllText(
            rigFile,
            File.ReadAllText(rigFile).Replace("[array]", "[array]\nfailed = [2]", StringComparison.Ordinal)
        );
        using LoadedRig loaded = RigFile.Load(rigFile, new() { Time = clock });
        loaded.Rig.Connect(TestContext.Current.CancellationToken);

        loaded.Rig.Apply(DriverTests.Beam, TestContext.Current.CancellationToken);

        Assert.Equal([-30, -80, 12, 41], AnglesDeg);
    }

    [Fact]
    public void A_board_that_resets_on_DTR_is_reset_by_the_first_command_alone()
    {
        served.Ports["array"].ResetOnDtr();
        Move(Beam);

        // Time for the virtual board to see that its port is closed.
        Thread.Sleep(100);
        string notes = Move(new() { Elements = [1], RotationsDeg = [-25] });

        Assert.Equal([-25, 20, 30, 40], AnglesDeg);
        Assert.Equal([2, 2, 2, 2], served.Array.AttenuatorCodes);
        Assert.Empty(notes);
    }

    [Fact]
    public void A_reading_of_an_array_that_a_reset_has_muted_says_so()
    {
        Move(Beam);
        served.Ports["array"].Reset();

        // The second command finds a board that has forgotten its reset.
        string first = Warnings();
        string second = Warnings();

        Assert.Contains("has reset since it was last used, which muted", first, StringComparison.Ordinal);
        Assert.Contains("the array may be muted", second, StringComparison.Ordinal);

        string Warnings()
        {
            Finished read = Tool.Run(scratch.Folder, "move", "--rig", rigFile, "--read", "--json");
            Assert.True(read.Status == 0, read.Errors);
            return read.Json.GetProperty("warnings").ToString();
        }
    }

    private string Move(Jog jog)
    {
        using Testbed testbed = new(
            new()
            {
                RigFile = rigFile,
                DataFolder = scratch.PathOf("data"),
                Time = clock,
            }
        );
        return string.Join('\n', testbed.Move(jog, TestContext.Current.CancellationToken));
    }
}
