using RaTestbed.Core;
using RaTestbed.Files;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public sealed class InvertedCodeTests
{
    private const string Inverted = "\ninverted = true";

    [Fact]
    public void A_text_board_is_sent_flipped_codes_and_its_safe_word_is_zero()
    {
        using VirtualBench bench = new VirtualBench(Toml(shifters: TextShifters + Inverted)).Connected();
        bench.MeasureTruly(new Setting(new Source(90), new Pose([0, 0]), new Codes([5, 60], [0, 9])));
        Assert.Empty(bench.Rig.MakeSafe());

        Assert.All(["PHASE 1 58\n", "PHASE 2 3\n", "ATT 1 63\n", "ATT 2 54\n", "ATT 1 0\n", "ATT 2 0\n"], line =>
            Assert.Contains(line, bench.Heard)
        );
        Assert.Equal([63, 63], bench.Array.AttenuatorCodes);
    }

    [Fact]
    public void An_outside_driver_is_given_flipped_codes()
    {
        Recorder part = new();
        Driver driver = new("mine") { PhaseShifters = _ => part, Attenuators = _ => part };
        using LoadedRig loaded = RigFile.Load(
            RigSource.OfText(Toml(shifters: "driver = 'mine'" + Inverted)),
            new() { Drivers = [driver] }
        );

        loaded.Rig.SetCodes([null, 7], [null, null], Patience);
        Assert.Equal([null, 56], part.Codes);
        loaded.Rig.MakeSafe();
        Assert.Equal([0, 0], part.Codes);
    }

    [Fact]
    public void Only_turning_it_on_or_off_voids_a_calibration()
    {
        TraitSet unsaid = Traits("");
        Assert.Equal(unsaid, Traits("\ninverted = false"));
        Assert.Contains("inverted was not set and is now true", Traits(Inverted).ChangeSince(unsaid));
        Assert.Contains("inverted was true", unsaid.ChangeSince(Traits(Inverted)));

        static TraitSet Traits(string key)
        {
            using LoadedRig loaded = RigFile.Load(RigSource.OfText(Toml(shifters: TextShifters + key)), new());
            return loaded.Layout.Traits;
        }
    }

    [Theory]
    [InlineData("0,0\n1,-2\n2,-4\n3,-6", null)]
    [InlineData("0,-6\n1,-4\n2,-2\n3,0", "lists the codes as they are sent")]
    [InlineData("0,0\n1.5,-2\n2,-4\n3,-6", "only whole codes from 0 to 63")]
    public void A_measured_table_is_flipped_only_where_that_keeps_the_safe_state_quiet(string rows, string? refusal)
    {
        using Scratch scratch = new();
        scratch.Write("states.csv", $"control,gain_db\n{rows}\n");
        string rig = scratch.Write(
            "rig.toml",
            Toml(shifters: TextShifters + Inverted)
                .Replace("step_db = 0.5", "table = 'states.csv'", StringComparison.Ordinal)
        );

        Exception? failure = Record.Exception(() => RigFile.Load(rig, new()).Dispose());

        if (refusal is null)
            Assert.Null(failure);
        else
            Assert.Contains(refusal, Assert.IsType<InputException>(failure).Message);
    }

    private sealed class Recorder : IPhaseShifters, IAttenuators
    {
        public IReadOnlyList<int?> Codes { get; private set; } = [];

        public string Connect(CancellationToken cancellation) => "recorder";

        public void SetCodes(IReadOnlyList<int?> codes, CancellationToken cancellation) => Codes = codes;
    }
}
