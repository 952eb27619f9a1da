using RaTestbed.Core;
using static RaTestbed.Files.Tests.Samples;

namespace RaTestbed.Files.Tests;

public sealed class StateTests
{
    [Theory]
    [InlineData("RI", "Hz", 1)]
    [InlineData("MA", "kHz", 1e3)]
    [InlineData("DB", "MHZ", 1e6)]
    [InlineData("RI", "ghz", 1e9)]
    public void A_folder_is_sorted_by_value_and_interpolated_without_false_loss(string form, string unit, double unitHz)
    {
        double[] volts = [0, 0.5, 2, 10, 10.5, 22];
        using var scratch = new Scratch();
        foreach (double value in volts)
            scratch.Write(Invariant($"unit3_V{value}.S2P"), Touchstone(value, form, unit, unitHz));
        scratch.Write("notes.txt", "not a state");

        var reading = (StateReading)AnyFile.Read(scratch.Folder, new() { FrequencyHz = 2.4e9 });

        Assert.Equal(volts, reading.Table(0).Controls);
        Assert.All(reading.States, state => Assert.Equal(Shifter(state.Control).LossDb, -state.GainDb, 1e-4));
        Assert.All(reading.States, state =>
            Assert.Equal(0, Units.WrapDeg(Shifter(state.Control).PhaseDeg - state.PhaseDeg), 1e-3)
        );
        Assert.Contains(
            "covers 2.31 GHz to 2.49 GHz, not 2.5 GHz",
            Refusal(() => AnyFile.Read(scratch.Folder, new() { FrequencyHz = 2.5e9 })),
            StringComparison.Ordinal
        );
        Assert.Contains("--frequency", Refusal(() => AnyFile.Read(scratch.Folder, new())), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("state-1 state-2 state-10", new[] { 1.0, 2, 10 })]
    [InlineData("V-1.5 V0 V1.5", new[] { -1.5, 0, 1.5 })]
    [InlineData("bias_-2V bias_-1V", new[] { -2.0, -1 })]
    [InlineData("0p5V 1V 2,5V", new[] { 0.5, 1, 2.5 })]
    [InlineData("ps_000 ps_010 ps_101", new[] { 0.0, 2, 5 })]
    [InlineData("pe44820_0x0A_5.8GHz pe44820_0x10_5.8GHz", new[] { 10.0, 16 })]
    [InlineData("V0 V1 thru", null)]
    [InlineData("V0_0 V0_5 V1_0", null)]
    [InlineData("V1 V1.0 V2", null)]
    public void The_number_that_differs_between_names_is_the_control_value(string names, double[]? controls)
    {
        var files = new NamedFiles(
            null,
            names.Split(' ').ToDictionary(name => $"f/{name}.s2p", _ => "# GHz S MA\n2.4 0 0 1 0 0 0 0 0\n"u8.ToArray())
        );

        StateReading Read() => StateFolder.Read(files, "f", files.Folder("f")!, new());

        if (controls is null)
            Assert.Contains("Name each file", Refusal(Read), StringComparison.Ordinal);
        else
            Assert.Equal(controls, Read().States.Select(state => state.Control));
    }

    [Theory]
    [InlineData("2 0 0 0.5 90 9 9 0 0")]
    [InlineData("#\n 2 0 0 0.5 90 ! a comment\n 9 9 0 0")]
    [InlineData("# R (75+5j) ri s GHz\n# Hz S DB\n2 0 0 0 0.5 9 9 0 0\n! noise\n1 2 0.5 30 0.2")]
    [InlineData(
        "[Version] 2.0\n# GHz S MA R 50\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Reference]\n50 "
            + "50\n[Network Data]\n"
            + "2 0 0 9 9 0.5 90 0 0\n[End]"
    )]
    public void The_freedoms_of_the_touchstone_format_are_understood(string text)
    {
        (double hertz, System.Numerics.Complex transfer) = Assert.Single(Files.Touchstone.Read(File(text)));

        Assert.Equal(2e9, hertz);
        Assert.Equal(0, transfer.Real, 1e-12);
        Assert.Equal(0.5, transfer.Imaginary, 1e-12);
    }

    [Theory]
    [InlineData("# GHz S RI R 50\n1 0.1 0.2\n2 0.1 0.2\n3 0.1 0.2\n", "two-port")]
    [InlineData("# GHz S RI R 50\n1 1 1 1 1 1 1 1 1\n1 1 1 1 1 1 1 1\n1 1 1 1 1 1 1 1\n1 1 1 1 1 1 1 1\n", "two-port")]
    [InlineData("# GHz Z RI R 50\n1 1 1 1 1 1 1 1 1\n", "Save S-parameters")]
    [InlineData("# GHz S RI R 50\n1 1 1 0 0 1 1 1 1\n", "S21 is zero")]
    [InlineData("# GHz S RI R 50\n2 1 1 1 1 1 1 1 1\n1 1 1 1 1 1 1 1 1\n", "line 3: the frequency falls")]
    public void Other_touchstone_files_are_refused(string text, string cause) =>
        Assert.Contains(cause, Refusal(() => Files.Touchstone.Read(File(text))), StringComparison.Ordinal);

    [Theory]
    [InlineData("State;Phase (°);Insertion loss (dB)\n1;194,127;6\n0;0;3", null)]
    [InlineData("code,S21 (dB),S21 (deg)\n0,-3,0\n1,-6,194.127", null)]
    [InlineData("code,loss_db,phase_deg\n0,-3,0\n1,-6,194.127", null)]
    [InlineData(
        "code,nominal phase (deg),phase (deg),phase error (deg),gain_db\n0,0,0,0,-3\n1,180,194.127,14.127,-6",
        null
    )]
    [InlineData("index,voltage,phase_rad,gain_db\n0,0.5,0,-3\n1,2.5,3.388155,-6", new[] { 0.5, 2.5 })]
    [InlineData("code,re,im\n0x10,0.707946,0\n0x20,-0.486030,-0.122326", new[] { 16.0, 32 })]
    [InlineData("freq_ghz,code,gain_db,phase_deg\n2.3,0,-3,10\n2.3,1,-6,204.127\n2.5,0,-3,-10\n2.5,1,-6,184.127", null)]
    public void Tables_of_one_shifter_read_alike(string text, double[]? controls)
    {
        StateReading reading = StatesIn(text, new() { FrequencyHz = 2.4e9 });

        Assert.Equal(controls, reading.Table(0).Controls);
        Assert.Equal([-3, -6], reading.States.Select(state => Math.Round(state.GainDb, 3)));
        Assert.Equal([0, 194.127 - 360], reading.States.Select(state => state.PhaseDeg), (a, b) =>
            Math.Abs(a - b) < 1e-3
        );
    }

    [Theory]
    [InlineData("0,0\n1,90\n2,180", "no header")]
    [InlineData("code,phase_deg\n0,0\n1,90\n1,180", "line 4")]
    [InlineData("code,phase_deg\n0,0\n1,194,127", "decimal commas")]
    [InlineData("code,dB\n0,0\n1,3", "a gain or a loss")]
    [InlineData("code,magnitude\n0,1\n1,0.5", "unit")]
    [InlineData("code,phase_deg\n0,0", "1 states")]
    public void A_doubtful_table_is_refused(string text, string cause) =>
        Assert.Contains(cause, Refusal(() => StatesIn(text)), StringComparison.Ordinal);

    [Fact]
    public void The_span_is_the_arc_that_holds_every_phase() =>
        Assert.Equal(264, StatesIn(States()).PhaseSpanDeg, 1e-6);
}
