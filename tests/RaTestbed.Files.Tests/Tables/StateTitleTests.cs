using RaTestbed.Core;
using RaTestbed.Devices;
using static RaTestbed.Files.Tests.Samples;

namespace RaTestbed.Files.Tests;

/// <summary>State tables whose titles or bits are written in other ways.</summary>
public sealed class StateTitleTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("Estado,Fase (grados),Pérdidas (dB)\n0,0,5\n1,-90,6\n2,-180,5\n3,-270,5")]
    [InlineData("État;Phase (°);Pertes (dB)\n0;0;5\n1;-90;6\n2;-180;5\n3;-270;5")]
    [InlineData("code,phase_deg,loss_db\n0 0 0 0,0,5\n0 0 0 1,-90,6\n0 0 1 0,-180,5\n0 0 1 1,-270,5")]
    public void They_are_read_as_states(string text)
    {
        StateReading reading = Assert.IsType<StateReading>(Inspect(text));

        Assert.Equal([0, 1, 2, 3], reading.States.Select(state => state.Control));
        Assert.Equal(-6, reading.States[1].GainDb, 1e-9);
        Assert.Equal(-90, reading.States[1].PhaseDeg, 1e-9);
    }

    [Theory]
    [InlineData("D1,D0,phase_deg\n0,0,0\n0,1,-90\n1,0,-180\n1,1,-270", "a column for each bit")]
    [InlineData("Ctrl A,Ctrl B,phase_deg\n0,0,0\n0,1,-90\n1,0,-180\n1,1,-270", "a column for each bit")]
    [InlineData("code phase_deg\n0 0 0\n0 1 -90\n1 0 -180\n1 1 -270", "without blanks")]
    [InlineData("Tila,Phase (deg)\n0,0\n1,-90\n2,-180\n3,-270", "may be a pattern or a table of states")]
    [InlineData("code,phase_deg,loss\n0,0,5 dB\n1,-90,6 dB\n2,-180,5 dB", "Put the unit in the column's title")]
    public void A_refusal_gives_the_true_reason(string text, string reason) =>
        Assert.Contains(reason, Refusal(() => Inspect(text)), StringComparison.Ordinal);

    [Fact]
    public void A_rig_must_say_the_sign_of_a_delay()
    {
        scratch.Write("states.csv", "code,Phase delay (deg)\n0,0\n1,30\n");
        LoadedRig Load(string keys) =>
            RigFile.Load(
                scratch.Write("rig.toml", Samples.Rig.Changed("bits = 6", $"table = 'states.csv'\n{keys}")),
                new RigEnvironment()
            );

        Assert.Contains("phase_sign", Refusal(() => Load("table_phase_column = 2")), StringComparison.Ordinal);
        using LoadedRig rig = Load("phase_sign = 'delay'");
        Assert.Equal(-30, Units.PhaseDeg(rig.Layout.Channels[0].Shifter[1]), 1e-9);
    }

    private object Inspect(string text) => AnyFile.Read(scratch.Write("states.csv", text), new());
}
