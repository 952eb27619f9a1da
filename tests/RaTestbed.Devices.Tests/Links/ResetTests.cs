using RaTestbed.Core;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public class ResetOnOpenTests
{
    [Fact]
    public void A_board_that_is_deaf_for_three_seconds_is_waited_for()
    {
        using VirtualBench bench = new(Toml(TextMotors, TextShifters, link: "timeout_ms = 200"));
        bench.Array.PhaseCodes[0] = 9;
        bench.Port.ResetsOnOpen = true;
        bench.Port.BootTime = TimeSpan.FromSeconds(3);
        ((VirtualTextBoard)bench.Port.Device).Banner = "Array board ready";
        bench.Rig.Connect(Patience);
        Assert.Equal(0, bench.Array.PhaseCodes[0]);
        Assert.Contains("no reply to ROT? 1", bench.Incidents, StringComparison.Ordinal);
        bench.MeasureTruly(2);
    }

    [Fact]
    public void A_text_board_on_a_Mega_hears_nothing_while_it_is_in_its_bootloader()
    {
        using VirtualBench bench = new(Toml(TextMotors, TextShifters, link: "timeout_ms = 300"));
        bench.Port.BootTime = TimeSpan.FromMilliseconds(500);
        bench.Port.BootloaderHold = TimeSpan.FromSeconds(5);
        bench.Port.ResetOnDtr();
        bench.Rig.Connect(Patience);
        Assert.Contains("may have reset", Link.AllOf(bench.Rig.Host).Single(link => link.Spec.Name == "a").CauseOfLoss);
        bench.MeasureTruly(1);
    }

    /// <summary>The port is set to keep DTR high, as avrdude leaves it, so nothing shows that DTR has risen.</summary>
    [Fact]
    public void A_Mega_that_was_reset_unseen_is_given_the_silence_in_which_it_leaves_its_bootloader()
    {
        using VirtualBench bench = new(Toml(TextMotors, TextShifters, link: $"{Hasty}\nboot_ms = 1000"));
        bench.Port.BootTime = TimeSpan.FromHours(1);
        bench.Port.BootloaderHold = TimeSpan.FromSeconds(2.5);
        bench.Port.Reset();
        ((VirtualTextBoard)bench.Port.Device).Banner = "Array board ready";
        bench.Connected().MeasureTruly(1);
        Assert.Contains("may have reset", Link.AllOf(bench.Rig.Host).Single(link => link.Spec.Name == "a").CauseOfLoss);
    }

    [Fact]
    public void A_fresh_stop_reaches_a_board_that_its_own_opening_reset()
    {
        using VirtualBench bench = new(Toml(TextMotors, TextShifters, link: "timeout_ms = 300\nretries = 2"));
        bench.Port.ResetsOnOpen = true;
        bench.Port.BootTime = TimeSpan.FromSeconds(2);

        // The drivers are asked themselves, so that a busy machine cannot spend the safe state's time limit.
        bench.Rig.Parts.Rotators[0].Device.Stop(Patience);
        bench.Rig.Parts.Attenuators[0].Device.SetCodes([63, 63], Patience);
        Assert.Equal([63, 63], bench.Array.AttenuatorCodes);
    }
}

public class ResetInUseTests
{
    /// <summary>Deaf for 60 ms, it misses one command. With a banner and no deafness, it misses none.</summary>
    [Theory]
    [InlineData(0, "ready", false)]
    [InlineData(0, "ready", true)]
    [InlineData(60, null, false)]
    [InlineData(60, null, true)]
    [InlineData(700, null, false)]
    [InlineData(700, null, true)]
    public void A_reading_is_never_of_a_board_that_was_reset(int deafMs, string? banner, bool duringReading)
    {
        using VirtualBench bench = new VirtualBench(Toml(TextMotors, TextShifters, link: Hasty)).Connected();
        Setting first = new(new Source(80), new Pose([20, -20]), new Codes([5, 6], [7, 8]));
        Setting second = first with { Codes = first.Codes with { Phases = [5, 30] } };
        bench.MeasureTruly(first);
        ((VirtualTextBoard)bench.Port.Device).Banner = banner;

        // The board stays deaf until a command has fallen on it, so that a slow machine cannot sleep through the whole
        // reset.
        int resets = 0;
        void Reset()
        {
            if (resets++ > 0)
                return;
            bench.Port.BootTime = deafMs > 0 ? TimeSpan.FromHours(1) : TimeSpan.Zero;
            bench.Port.Heard = _ =>
                Task.Delay(deafMs, Patience)
                    .ContinueWith(_ => bench.Port.BootTime = TimeSpan.Zero, TaskScheduler.Default);
            bench.Port.Reset();
        }

        if (duringReading)
            bench.Served.Ports["meter"].Heard = _ => Reset();
        else
            Reset();
        bench.MeasureTruly(second);
        Assert.Contains("may have been reset", bench.Incidents, StringComparison.Ordinal);
    }

    [Fact]
    public void A_board_that_counts_steps_is_homed_again_after_any_doubt()
    {
        using VirtualBench bench = new VirtualBench(
            Toml($"{TextMotors}\nhome = \"HOME\"\nfeedback = false", link: Hasty)
        ).Connected();
        bench.MeasureTruly(new Setting(new Source(90), new Pose([10, 20]), new Codes([0, 0], [0, 9])));
        int before = bench.Heard.Length;
        bench.Once(Mishap.Lost, "ROT 1");
        bench.MeasureTruly(new Setting(new Source(90), new Pose([30, 20]), new Codes([0, 0], [0, 9])));
        Assert.Contains("HOME\n", bench.Heard[before..], StringComparison.Ordinal);
    }
}
