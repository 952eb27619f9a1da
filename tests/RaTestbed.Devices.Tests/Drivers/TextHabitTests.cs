using System.Globalization;
using RaTestbed.Core;
using RaTestbed.Files;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

/// <summary>Boards that answer in their own way, and motors that fail. Each motor is at its target at once.</summary>
public class TextHabitTests
{
    private const string Motors = """
        driver = "text"
        link = "a"
        ok = "ok"
        move = "G0 {element} {degrees}"
        position = "M114 {element}"
        """;

    private readonly double[] angles = [10, -20];

    [Theory]
    [InlineData("X:{0:0.00} Y:0.00 E:0.00 Count X:800\nok\n", "X:{degrees} *")]
    [InlineData("ok\n<Idle|WPos:7.5,{0:0.000},0.000|Bf:15,128>\n", "<*|WPos:*,{degrees},*>")]
    [InlineData("ok C: X:{0:0.0000} Y:3.0000\n", "ok C: X:{degrees}*")]
    [InlineData("*{0:0.0}\n", "*{degrees}")]
    public void A_position_is_found_among_other_fields_and_beside_an_acknowledgement(string report, string template)
    {
        int asked = 0;
        using ScriptedDevice board = new(line => line == "M114 2" && ++asked == 3 ? null : Answer(line, report));
        using ScriptedRig rig = new(
            Toml($"{Motors}\nposition_reply = '{template}'", link: Hasty, address: board.Address)
        );
        Assert.Equal([10, -20], rig.Connected().Rig.State.RotationsDeg);

        // One answer is lost on the way.
        rig.Rig.Apply(new Setting(new Source(90), new Pose([-35.5, 12]), new Codes([0, 0], [0, 0])), Patience);
        Assert.Equal([-35.5, 12], angles);
        Assert.Equal([-35.5, 12], rig.Rig.State.RotationsDeg);
    }

    [Fact]
    public void A_refused_move_is_not_taken_as_done_for_a_querys_acknowledgement()
    {
        using ScriptedDevice board = new(line => line[0] == 'G' ? "error:9\n" : Answer(line, "{0}\nok\n"));
        using ScriptedRig rig = new(Toml(Motors, link: $"{Calm}\nretries = 0", address: board.Address));
        IRotators motors = rig.Connected().Rig.Parts.Rotators[0].Device;
        Assert.Contains("error:9", Assert.Throws<DeviceException>(() => motors.StartMove([5, 5], Patience)).Message);
    }

    [Theory]
    [InlineData("stop = 'HALT {element}'", "HALT 2")]
    [InlineData("", "G0 2 -20")]
    public void A_motor_that_fails_for_good_leaves_the_next_its_retries(string key, string halt)
    {
        bool broken = false;
        int halts = 0;
        using ScriptedDevice board = new(line =>
            broken && (line.EndsWith(" 1", StringComparison.Ordinal) || (line == halt && ++halts < 3))
                ? "fault\n"
                : Answer(line)
        );
        using ScriptedRig rig = new(Toml($"{Motors}\n{key}\nidentify = 'ID'", address: board.Address));
        IRotators motors = rig.Connected().Rig.Parts.Rotators[0].Device;
        broken = true;
        string message = Assert.Throws<DeviceException>(() => motors.Stop(Patience)).Message;
        Assert.Equal(3, halts);
        Assert.Contains(" 1 was answered", message);
        Assert.DoesNotContain(halt, message);
    }

    [Fact]
    public void A_stop_on_a_new_connection_credits_no_motor_with_anothers_acknowledgement()
    {
        using ScriptedDevice board = new(line => line == "HALT 2" ? null : Answer(line));
        using ScriptedRig rig = new(
            Toml($"{Motors}\nstop = 'HALT {{element}}'", link: "timeout_ms = 200\nretries = 1", address: board.Address)
        );
        IRotators motors = rig.Rig.Parts.Rotators[0].Device;
        Assert.Contains("HALT 2", Assert.Throws<DeviceException>(() => motors.Stop(Patience)).Message);
    }

    [Fact]
    public async Task A_silent_motor_holds_up_no_other_motors_stop()
    {
        using ScriptedDevice board = new(line => line == "HALT 1" ? null : Answer(line));
        using ScriptedRig rig = new(
            Toml($"{Motors}\nstop = 'HALT {{element}}'", link: "timeout_ms = 600000", address: board.Address)
        );
        IRotators motors = rig.Connected().Rig.Parts.Rotators[0].Device;
        using CancellationTokenSource limit = new();
        Task stopping = Task.Run(() => motors.Stop(limit.Token), Patience);
        WaitUntil(() => board.Heard.Contains("HALT 2"));
        await limit.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => stopping);
    }

    [Fact]
    public async Task A_silent_motor_holds_up_no_attenuator_on_its_board()
    {
        bool broken = false;
        using ScriptedDevice board = new(line => broken && line == "M114 1" ? null : Answer(line));
        using ScriptedRig rig = new(
            Toml(
                $"{Motors}\nidentify = 'ID'",
                TextShifters,
                link: "timeout_ms = 300\nretries = 20",
                address: board.Address
            )
        );
        IRotators motors = rig.Connected().Rig.Parts.Rotators[0].Device;
        broken = true;
        using CancellationTokenSource limit = new();
        Task stopping = Task.Run(() => motors.Stop(limit.Token), Patience);
        WaitUntil(() => board.Heard.Contains("G0 2 -20"));
        rig.Rig.Parts.Attenuators[0].Device.SetCodes([63, 63], Patience);
        await limit.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => stopping);
    }

    /// <summary>Waiting out even one silence would take 10 minutes.</summary>
    [Theory]
    [InlineData("", "G0 6 20")]
    [InlineData("stop = 'HALT {element}'", "HALT 6")]
    public async Task Many_silent_motors_hold_up_neither_the_last_nor_the_attenuators(string key, string halt)
    {
        bool broken = false;
        using ScriptedDevice board = new(line =>
            line.Split(' ') switch
            {
                ["M114" or "G0" or "HALT", not "6", ..] when broken => null,
                ["M114", _] => "20\n",
                ["ID"] => "Test board\n",
                _ => "ok\n",
            }
        );
        string toml = Toml(
            $"{Motors}\n{key}\nidentify = 'ID'",
            TextShifters.Replace("OK", "ok", StringComparison.Ordinal),
            link: "timeout_ms = 600000",
            address: board.Address
        );
        using ScriptedRig rig = new(toml.Replace("elements = 2", "elements = 6", StringComparison.Ordinal));
        RigParts parts = rig.Connected().Rig.Parts;
        broken = true;

        using CancellationTokenSource limit = new();
        Task stopping = Task.Run(() => parts.Rotators[0].Device.Stop(limit.Token), Patience);
        Task muting = Task.Run(() => parts.Attenuators[0].Device.SetCodes([1, 2, 3, 4, 5, 6], limit.Token), Patience);
        WaitUntil(() => board.Heard.Contains(halt) && board.Heard.Contains("ATT 6 6"));

        await limit.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Task.WhenAll(stopping, muting));
    }

    [Fact]
    public void A_board_that_answers_a_backlog_has_no_motor_sent_to_anothers_angle()
    {
        List<string>? backlog = null;
        using ScriptedDevice board = new(line =>
        {
            string reply = line.Split(' ') is ["M114", var motor] ? $"{motor}0\n" : "ok\n";
            if (backlog is null)
                return reply;

            // It wakes at the first query after those of the roll call.
            backlog.Add(reply);
            if (backlog.Count <= 4)
                return null;
            reply = string.Concat(backlog);
            backlog = null;
            return reply;
        });
        string toml = Toml(Motors, link: Hasty, address: board.Address);
        using ScriptedRig rig = new(toml.Replace("elements = 2", "elements = 4", StringComparison.Ordinal));
        IRotators motors = rig.Connected().Rig.Parts.Rotators[0].Device;
        backlog = [];

        motors.Stop(Patience);

        Assert.Equal(
            ["G0 1 10", "G0 2 20", "G0 3 30", "G0 4 40"],
            board.Heard.Where(line => line[0] == 'G').Distinct().Order()
        );
        Assert.Contains("among older replies", rig.Incidents);
    }

    [Fact]
    public void A_motor_with_neither_stop_nor_position_is_safe_only_once_its_move_is_over()
    {
        using ScriptedDevice board = new(line => Answer(line));
        using ScriptedRig rig = new(
            Toml(Motors.Replace("position", "#", StringComparison.Ordinal), address: board.Address)
        );
        Assert.Contains("runs to its end", Assert.Single(rig.Rig.MakeSafe()));
        Assert.Empty(rig.Connected().Rig.MakeSafe());

        rig.Rig.StartTurn([40, null], Patience);
        rig.Rig.Confirm(Patience);
        Assert.Contains("runs to its end", Assert.Single(rig.Rig.MakeSafe()));

        rig.Rig.Turn([40, null], null, fromAbove: false, Patience);
        Assert.Empty(rig.Rig.MakeSafe());
    }

    /// <summary>
    /// The limits are -80 to 80, so 335 may be -25 from a sensor that wraps, or a motor that is a turn out.
    /// </summary>
    [Theory]
    [InlineData(0, true)]
    [InlineData(2, false)]
    public void A_stop_sends_no_motor_to_a_position_that_may_be_a_turn_out(double degreesPerReport, bool isSafe)
    {
        angles[0] = 335;
        using ScriptedDevice board = new(line =>
        {
            angles[0] += line == "M114 1" ? degreesPerReport : 0;
            return Answer(line);
        });
        using ScriptedRig rig = new(Toml(Motors, address: board.Address));
        Assert.Equal(isSafe, Record.Exception(() => rig.Rig.Parts.Rotators[0].Device.Stop(Patience)) is null);
        Assert.Equal(["G0 2 -20"], board.Heard.Where(line => line[0] == 'G'));
    }

    /// <summary>Their limits are 120 to 280, so -130 may be 230 from a sensor that wraps.</summary>
    [Fact]
    public void A_stop_from_a_faulty_rig_file_still_goes_by_the_motors_limits()
    {
        (angles[0], angles[1]) = (-130, 250);
        using ScriptedDevice board = new(line => Answer(line));
        using Scratch scratch = new();
        scratch.Write("rig.toml", $"name = 5\n{Toml($"{Motors}\nzero_deg = 200", address: board.Address)}");
        using SalvagedRig rig = StopReader.Read(scratch.PathOf("rig.toml"), new() { Time = new VirtualTime() });

        Assert.Empty(rig.MakeSafe());
        Assert.Equal(["G0 2 250"], board.Heard.Where(line => line[0] == 'G'));
    }

    [Fact]
    public void A_receiver_that_prints_nan_is_read_again_and_gives_no_ratio_with_its_RF_off()
    {
        int readings = 0;
        using ScriptedDevice radio = new(line =>
            line != "R" ? "ok\n"
            : ++readings < 4 ? "nan,ovf\nok\n"
            : "0.1,0\nok\n"
        );
        const string Keys = "read = 'R'\nreply = '{re},{im}'\nok = 'ok'\nrf_on = 'ON'\nrf_off = 'OFF'";
        using ScriptedRig rig = new(Toml(receiver: $"driver = 'text'\nlink = 'a'\n{Keys}", address: radio.Address));
        Assert.Equal(-20, rig.Connected().Rig.ReadDbm(Patience), 1e-9);
        rig.Rig.SwitchOff(Patience);
        Assert.Contains("--rf-on", Assert.Throws<InputException>(() => rig.Rig.ReadDbm(Patience)).Message);
    }

    private string Answer(string line, string report = "{0}\n")
    {
        string[] words = line.Split(' ');
        if (words[0] == "G0")
            angles[words[1][0] - '1'] = double.Parse(words[2], CultureInfo.InvariantCulture);
        return words[0] switch
        {
            "M114" => string.Format(CultureInfo.InvariantCulture, report, angles[words[1][0] - '1']),
            "ID" => "Test board\n",
            _ => "ok\n",
        };
    }
}
