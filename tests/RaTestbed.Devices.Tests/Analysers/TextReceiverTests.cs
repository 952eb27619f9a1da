using System.Globalization;
using RaTestbed.Core;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public class TextReceiverTests
{
    public const string Detector = "driver = \"text\"\nlink = \"a\"\nidentify = \"ID?\"\nread = \"READ?\"";

    [Theory]
    [InlineData("{dbm}", "-42.5", -42.5, null)]
    [InlineData("P = {dbm} dBm", "p=-4.25E+01dBm", -42.5, null)]
    [InlineData("{watts}", "1e-6", -30, null)]
    [InlineData("{re},{im}", "0.003, -0.004", -46.0206, -53.1301)]
    [InlineData("{im} {re}", "0.01\t 0", -40, 90.0)]
    [InlineData("({dbm}; {deg})", "(-20;270)", -20, -90.0)]
    public void An_answer_is_read_as_its_format_says(string format, string line, double dbm, double? degrees)
    {
        ReadingFormat parsed = ReadingFormat.Parse(format)!;
        Assert.True(parsed.Fits(line));
        ReceivedSignal signal = parsed.Read(line)!;
        Assert.Equal(dbm, signal.LevelDbm, 1e-4);
        Assert.Equal(degrees, signal.PhaseDeg is { } phase ? Math.Round(phase, 4) : null);
    }

    [Theory]
    [InlineData("{dbm}", "-45,31")]
    [InlineData("{dbm}", "9.91E37")]
    [InlineData("{dbm}", "nan")]
    [InlineData("{watts}", "-1e-9")]
    [InlineData("{watts}", "0")]
    [InlineData("{re},{im}", "0,0")]
    [InlineData("{re},{im}", "0,25,0,5")]
    [InlineData("{re} {im}", "0.25")]
    [InlineData("{dbm},{deg}", "-20,1e999")]
    public void An_answer_that_is_no_level_is_never_a_reading(string format, string line)
    {
        ReadingFormat parsed = ReadingFormat.Parse(format)!;
        Assert.Null(parsed.Fits(line) ? parsed.Read(line) : null);
    }

    [Fact]
    public void Any_complex_value_is_read_back_and_any_noise_is_refused_or_finite()
    {
        ReadingFormat format = ReadingFormat.Parse("{re} {im}")!;
        var rng = new Rng(7);
        for (int i = 0; i < 500; i++)
        {
            double db = rng.Uniform(-120, 20);
            double radians = rng.Uniform(-3, 3);
            double size = Math.Pow(10, db / 20);
            ReceivedSignal signal = format.Read(
                string.Create(CultureInfo.InvariantCulture, $"{size * Math.Cos(radians)} {size * Math.Sin(radians)}")
            )!;
            Assert.Equal(db, signal.LevelDbm, 1e-9);
            Assert.Equal(radians * 180 / Math.PI, signal.PhaseDeg!.Value, 1e-9);

            string noise = string.Concat(Enumerable.Range(0, 8).Select(_ => "0919.e- +"[rng.Below(9)]));
            Assert.True(!format.Fits(noise) || double.IsFinite(format.Read(noise)?.LevelDbm ?? 0));
        }
    }

    [Theory]
    [InlineData("reply = '{re}'", "places for its numbers")]
    [InlineData("reply = '{re}{im}'", "separates them")]
    [InlineData("reply = '{dbm} {dbm}'", "places for its numbers")]
    [InlineData("analyser = true", "`reply` has none")]
    [InlineData("rf_on = 'TX 1'", "rf_off")]
    [InlineData("setup = 'F {hertz}'", "{frequency_hz}")]
    public void A_table_that_cannot_work_is_refused(string keys, string words) =>
        Assert.Contains(words, Refusal(Toml(receiver: $"{Detector}\n{keys}")));

    [Fact]
    public void A_buffered_detector_shares_a_board_and_no_late_reply_is_taken_for_a_position_or_a_level()
    {
        using VirtualBench bench = new VirtualBench(
            Toml(rotators: TextMotors, shifters: TextShifters, receiver: $"{Detector}\ndiscard = 2", link: Hasty)
        ).Connected();
        Assert.Equal(ReceiverPhase.None, bench.Rig.Parts.Receiver.Device.Phase);
        Assert.Null(bench.Rig.Parts.RfLeftOn);
        bench.Port.Lateness = TimeSpan.FromMilliseconds(450);
        bench.MeasureTruly(2);
        bench.Once(Mishap.Late, "READ?");
        bench.MeasureTruly(2, seed: 2);
        Assert.Contains("no reply to READ?", bench.Incidents);
    }

    [Fact]
    public void A_program_behind_a_socket_is_tuned_switched_and_read_with_its_phase()
    {
        const string Keys = """
            reply = "{dbm} dB, {deg} deg"
            analyser = true
            setup = ["FREQ {frequency_hz}"]
            rf_on = "TX 1"
            rf_off = "TX 0"
            ok = "OK"
            """;
        using VirtualBench bench = new VirtualBench(Phases.Alone($"{Detector}\n{Keys}")).Connected();
        bench.Array.SourceOn = false;
        bench.MeasurePhasesTruly(3);
        Assert.Contains("FREQ 2400000000\nTX 1\nREAD?\n", bench.Heard);
        Assert.Equal(ReceiverPhase.KnownSign, bench.Rig.Parts.Receiver.Device.Phase);
        Assert.Empty(bench.Rig.MakeSafe());
        Assert.False(bench.Array.SourceOn);
        Assert.Null(bench.Rig.Parts.RfLeftOn);
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("transmits = false", false)]
    public void A_radio_may_conjugate_and_is_taken_to_transmit_unless_its_table_says_not(string keys, bool leftOn)
    {
        using VirtualBench bench = new(Phases.Alone($"{Detector}\nreply = '{{re}},{{im}}'\n{keys}"));
        Assert.Equal(ReceiverPhase.UnknownSign, bench.Rig.Parts.Receiver.Device.Phase);
        Assert.Equal(leftOn, bench.Rig.Parts.RfLeftOn is not null);
    }
}
