using System.Collections.Concurrent;
using System.Text.RegularExpressions;

namespace RaTestbed.Lab.Tests;

/// <summary>`stop --rig` with a file that no other command would load.</summary>
public sealed class FaultyRigFileTests : IDisposable
{
    private const string Rig = """
        frequency_hz = 2.4e9

        [array]
        elements = 3

        [links.board]
        address = "BOARD"
        boot_ms = 0
        timeout_ms = 5000

        [links.meter]
        address = "METER"

        [links.probe]
        address = "PROBE"
        timeout_ms = 5001

        [links.generator]
        address = "GENERATOR"
        timeout_ms = 5002

        [[rotators]]
        driver = "text"
        link = "board"
        min_deg = -90
        max_deg = 90
        move = "TURN {element} {degrees}"
        position = "ANGLE? {element}"
        stop = "HALT"
        ok = "OK"

        [[phase_shifters]]
        driver = "text"
        link = "board"
        bits = 5
        set = "SHIFT {element} {code}"
        ok = "OK"

        [[attenuators]]
        driver = "text"
        link = "board"
        elements = [
            1, 2,
            3,
        ]
        bits = 6
        step_db = 0.5
        set = "DAMP {element} {code}"
        ok = "OK"

        [probe]
        driver = "rotctld"
        link = "probe"

        [source]
        driver = "scpi"
        link = "generator"
        power_dbm = -10

        [receiver]
        driver = "scpi"
        link = "meter"
        """;

    private readonly Chamber chamber = new(calibrated: false);

    public void Dispose() => chamber.Dispose();

    /// <summary>The last argument lists the devices that must get no command.</summary>
    [Theory]
    [InlineData("elements = 3", "elements = 3\npattern = 'moved.csv'", 0, "moved.csv", "")]
    [InlineData("bits = 5", "table = 'phases.csv'", 0, "phases.csv", "")]
    [InlineData("frequency_hz = 2.4e9", "frequency_hz = 2.4 GHz", 0, "line 1", "")]
    [InlineData("frequency_hz = 2.4e9", "version = 9\nfrequency_hz = 2.4e9", 2, "format 9", "")]
    [InlineData("power_dbm", "pwer_dbm", 2, "pwer_dbm", "")]
    [InlineData("max_deg", "max_dge", 2, "max_dge", "")]
    [InlineData("timeout_ms = 5002", "timeout_ms = 'long'", 2, "timeout_ms", "")]
    [InlineData("step_db = 0.5", "table = 'levels.csv'", 2, "levels.csv", "attenuators")]
    [InlineData("step_db = 0.5", "step_db = 0.5\nbackwards = true", 2, "backwards", "attenuators")]
    [InlineData("step_db = 0.5", "step_db = 0.5\ninverted = yes", 2, "inverted", "attenuators")]
    [InlineData("    3,\n]", "    3,", 2, "attenuators", "attenuators")]
    [InlineData("stop = ", "stpo = ", 2, "stpo", "rotators")]
    [InlineData("elements = 3", "elements = 'three'", 2, "number of elements", "rotators")]
    [InlineData("\"rotctld\"", "\"hamlib\"", 2, "hamlib", "probe")]
    [InlineData("[probe]", "[probe", 2, "[probe", "probe")]
    [InlineData("[source]", "[sorce]", 2, "sorce", "source")]
    public void Every_device_that_is_understood_is_stopped_and_the_rest_are_named(
        string from,
        string to,
        int status,
        string named,
        string spared
    )
    {
        WriteRig(Rig.Replace(from, to, StringComparison.Ordinal));
        chamber.Array.SourceOn = true;
        ConcurrentQueue<string> heard = [];
        foreach (Simulation.VirtualPort port in chamber.Ports.Values)
            port.Heard = heard.Enqueue;

        Finished stop = chamber.OnRig("stop", "--json");

        string said = string.Join('\n', heard);
        Assert.Equal(spared == "source", chamber.Array.SourceOn);
        Assert.Equal(spared != "rotators", said.Contains("HALT", StringComparison.Ordinal));
        Assert.Equal(spared != "probe", Regex.IsMatch(said, @"(?m)^\+?S$"));
        Assert.Equal(
            spared == "attenuators" ? 0 : 3,
            Regex.Matches(said, "DAMP [123] 63").DistinctBy(match => match.Value).Count()
        );
        Assert.DoesNotMatch(@"TURN|SHIFT|\+P|DAMP \d (?!63)", said);
        Assert.Contains(named, stop.Errors);
        Assert.Equal((status, status == 0), (stop.Status, stop.Json.GetProperty("safe").GetBoolean()));
        Assert.Equal(status == 0, stop.Errors.Contains("The rig is safe", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("\0\0 no rig at all [[")]
    [InlineData(null)]
    public void The_controller_of_a_file_that_is_spoilt_or_gone_is_reached_in_any_data_folder(string? content)
    {
        using Testbed owner = chamber.Open();
        owner.Move(new() { SourceOn = true }, TestContext.Current.CancellationToken);
        File.Delete(chamber.Scratch.PathOf("rig.toml"));
        if (content is not null)
            chamber.Scratch.Write("rig.toml", content);

        Finished stop = chamber.OnRig("stop", "--data", "elsewhere");

        Assert.True(chamber.IsSafe);
        Assert.Equal(0, stop.Status);
        Assert.Matches("(?s)has stopped.*The rig is safe", stop.Output);
        Assert.Matches("Warning: .*rig.toml", stop.Errors);
    }

    [Fact]
    public void A_misspelt_table_leaves_a_doubt_only_where_no_controller_knows_the_device()
    {
        string path = chamber.Scratch.PathOf("rig.toml");
        Finished held;
        using (Testbed owner = chamber.Open())
        {
            owner.Move(new() { SourceOn = true }, TestContext.Current.CancellationToken);
            File.WriteAllText(path, File.ReadAllText(path).Replace("[source]", "[suorce]", StringComparison.Ordinal));
            held = chamber.OnRig("stop", "--json");
            Assert.True(chamber.IsSafe);
        }

        Finished alone = chamber.OnRig("stop");

        Assert.Equal((0, true), (held.Status, held.Json.GetProperty("safe").GetBoolean()));
        Assert.Matches("Warning: .*source", held.Errors);
        Assert.Equal(2, alone.Status);
        Assert.Matches("(?s)^[^\n]*only these were told: rotators.*suorce.*MAY NOT BE SAFE", alone.Errors);
        Assert.DoesNotContain("source", alone.Errors.Split('\n')[0]);
    }

    [Fact]
    public void A_controller_does_not_vouch_for_a_link_that_it_does_not_hold()
    {
        using Testbed owner = chamber.Open();
        owner.Move(new() { SourceOn = true }, TestContext.Current.CancellationToken);
        File.AppendAllText(
            chamber.Scratch.PathOf("rig.toml"),
            "\n[links.added]\naddress = 'no-such-port'\n[suorce]\ndriver = 'scpi'\nlink = 'added'\n"
        );

        Finished stop = chamber.OnRig("stop");

        Assert.NotEqual(0, stop.Status);
        Assert.Matches("(?s)has stopped.*suorce.*NOT (BE )?SAFE", stop.Errors);
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("", "pattern = 'moved.csv'")]
    [InlineData("[source]\ndriver = 'sim'\n", "")]
    [InlineData("[source]\ndriver = 'sim'\n", "pattern = 'moved.csv'")]
    public void A_transmitter_that_is_switched_by_hand_is_never_called_safe(string source, string fault)
    {
        WriteRig(
            Regex
                .Replace(Rig, @"\[source\][^[]*", source)
                .Replace("elements = 3", $"elements = 3\n{fault}", StringComparison.Ordinal)
        );

        Finished stop = chamber.OnRig("stop", "--json");

        Assert.Equal([63, 63, 63], chamber.Array.AttenuatorCodes);
        Assert.Equal((0, false), (stop.Status, stop.Json.GetProperty("safe").GetBoolean()));
        Assert.Contains("by hand", Assert.Single(stop.Json.GetProperty("rf_left_on").EnumerateArray()).GetString());
        Assert.DoesNotContain("is safe", stop.Errors);
    }

    [Fact]
    public void A_wholly_simulated_rig_has_no_transmitter_to_switch_by_hand()
    {
        chamber.Scratch.Write(
            "rig.toml",
            """
            frequency_hz = 2.4e9
            array.elements = 2
            phase_shifters = [{ driver = "sim", bits = 6 }]
            probe.driver = "sim"
            receiver.driver = "sim"
            """
        );
        using Testbed testbed = chamber.Open();
        Assert.Null(testbed.RfLeftOn);
    }

    [Fact]
    public void The_library_says_so_too()
    {
        WriteRig(Regex.Replace(Rig, @"\[source\][^[]*", ""));
        using Testbed testbed = chamber.Open();

        string message = Assert
            .Throws<StoppedException>(() => testbed.Move(new() { RotationsDeg = [5] }, new(canceled: true)))
            .Message;

        Assert.Contains("by hand", testbed.RfLeftOn);
        Assert.Contains(testbed.RfLeftOn!, message);
        Assert.DoesNotContain("is safe", message);
    }

    [Fact]
    public void A_board_is_not_told_safe_codes_that_leave_out_some_of_its_attenuators()
    {
        const string Table = "[[attenuators]]\ndriver = 'board'\nlink = 'board'\npart = 'pe43711'\n";
        const string Head = "frequency_hz = 2.4e9\narray.elements = 2\nlinks.board.address = 'tcp://127.0.0.1:1'\n";
        const string Both = $"{Head}{Table}elements = [1]\nchannels = [1]\n{Table}elements = [2]\nchannels = [2]\n";

        using var whole = Files.StopReader.Read(chamber.Scratch.Write("whole.toml", Both), new());
        using var half = Files.StopReader.Read(chamber.Scratch.Write("half.toml", $"{Both}invrted = true"), new());

        Assert.Equal((2, 0), (whole.Steps.Count, half.Steps.Count));
    }

    /// <summary>One line is cut short, mistyped, doubled or lost. The other tables' devices are not affected.</summary>
    [Fact]
    public void Whatever_line_is_spoilt_each_device_is_told_or_something_is_named()
    {
        string[] whole = Regex.Replace(Rig, "\"[A-Z]{5,}\"", _ => "'tcp://127.0.0.1:1'").Split('\n');
        Core.Rng rng = new(1);
        for (int trial = 0; trial < 4 * whole.Length; trial++)
        {
            string[] lines = [.. whole];
            int number = trial / 4;
            string line = lines[number];
            int place = rng.Below(line.Length + 1);
            lines[number] = (trial % 4) switch
            {
                0 => line[..place],
                1 => line.Insert(place, "x[\"=#,"[rng.Below(6)].ToString()),
                2 => $"{line}\n{line}",
                _ => "",
            };
            string heading = whole.Take(number + 1).LastOrDefault(text => text.StartsWith('[')) ?? "";

            using var rig = Files.StopReader.Read(
                chamber.Scratch.Write("spoilt.toml", string.Join('\n', lines)),
                new()
            );

            string[] told = [.. rig.Steps.Select(step => step.Name.Split(' ')[0])];
            string spoilt = $"line {number + 1} as {lines[number]}";
            Assert.True(told.Length == 4 || rig.NotUnderstood.Count > 0, spoilt);
            Assert.True(told.Contains("source") || heading is "[source]" or "[links.generator]", spoilt);
        }
    }

    private void WriteRig(string text) =>
        chamber.Scratch.Write(
            "rig.toml",
            chamber.Ports.Aggregate(text, (rig, port) =>
                rig.Replace($"\"{port.Key.ToUpperInvariant()}\"", $"'{port.Value.Address}'", StringComparison.Ordinal)
            )
        );
}
