using RaTestbed.Core;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

/// <summary>The bytes are the examples of ROBOTIS's e-manual for Protocol 2.0.</summary>
public class DynamixelTests
{
    public const string Servos = "driver = \"dynamixel\"\nlink = \"a\"\nspeed_deg_per_s = 600";

    [Theory]
    [InlineData(1, 0x01, "", "01 03 00 01 19 4E")]
    [InlineData(1, 0x55, "00 06 04 26", "01 07 00 55 00 06 04 26 65 5D")]
    [InlineData(1, 0x02, "84 00 04 00", "01 07 00 02 84 00 04 00 1D 15")]
    [InlineData(1, 0x55, "00 A6 00 00 00", "01 08 00 55 00 A6 00 00 00 8C C0")]
    [InlineData(1, 0x03, "74 00 00 02 00 00", "01 09 00 03 74 00 00 02 00 00 CA 89")]
    [InlineData(1, 0x55, "00", "01 04 00 55 00 A1 0C")]
    [InlineData(2, 0x55, "00 1F 08 00 00", "02 08 00 55 00 1F 08 00 00 BA BE")]
    [InlineData(1, 0x03, "74 00 FF FF FD FF", "01 0A 00 03 74 00 FF FF FD FD FF 23 E5")]
    public void A_packet_is_written_and_read_as_the_manual_has_it(
        byte id,
        byte instruction,
        string parameters,
        string wire
    )
    {
        Assert.Equal(Packet(wire), new DynamixelPacket(id, instruction, Bytes(parameters)).Encode());
        DynamixelPacket read = DynamixelPacket.Decode(new Queue<byte>([0x00, 0xFF, .. Packet(wire)]).Dequeue);
        Assert.Equal((id, instruction), (read.Id, read.Instruction));
        Assert.Equal(Bytes(parameters), read.Parameters);
    }

    [Fact]
    public void Sync_packets_and_the_check_value_are_the_manuals()
    {
        Assert.Equal(0xFEE8, DynamixelPacket.Crc("123456789"u8.ToArray()));
        Assert.Equal(
            Packet("FE 09 00 82 84 00 04 00 01 02 CE FA"),
            DynamixelBus.ReadPacket([1, 2], DynamixelRegister.PresentPosition).Encode()
        );
        Assert.Equal(
            Packet("FE 11 00 83 74 00 04 00 01 96 00 00 00 02 AA 00 00 00 82 87"),
            DynamixelBus.WritePacket([(1, 150), (2, 170)], DynamixelRegister.GoalPosition).Encode()
        );
    }

    [Fact]
    public void The_virtual_servos_answer_as_the_manual_has_it()
    {
        using VirtualBench bench = new(Toml(Servos));
        bench.Port.Unplug();
        bench.Array.Rotators[0].JumpTo((166 - 2048) * 360.0 / 4096);
        bench.Array.Rotators[1].JumpTo((2079 - 2048) * 360.0 / 4096);
        System.Array.ForEach(
            [.. Packet("FE 09 00 82 84 00 04 00 01 02 CE FA"), .. Packet("01 09 00 03 74 00 00 02 00 00 CA 89")],
            bench.Port.Device.Receive
        );
        Assert.Equal(
            [
                Packet("01 08 00 55 00 A6 00 00 00 8C C0"),
                Packet("02 08 00 55 00 1F 08 00 00 BA BE"),
                Packet("01 04 00 55 00 A1 0C"),
            ],
            bench.Port.Device.TakeReplies()
        );
    }

    [Fact]
    public void Any_packet_comes_back_whole_and_none_with_a_bit_flipped()
    {
        var rng = new Rng(1);
        for (int i = 0; i < 500; i++)
        {
            byte[] parameters = [.. Enumerable.Range(0, rng.Below(20)).Select(_ => (byte)(0xFD + rng.Below(4)))];
            byte[] wire = new DynamixelPacket(1, 0x55, parameters).Encode();
            Assert.Equal(parameters, DynamixelPacket.Decode(new Queue<byte>(wire).Dequeue).Parameters);
            wire[rng.Below(wire.Length)] ^= (byte)(1 << rng.Below(8));
            Assert.True(
                Record.Exception(() => DynamixelPacket.Decode(new Queue<byte>(wire).Dequeue))
                    is ReplyException
                        or InvalidOperationException
            );
        }
    }

    [Fact]
    public void Connecting_leaves_the_servos_limp_and_the_first_move_has_a_profile_and_gears()
    {
        using VirtualBench bench = new(
            Toml(
                "driver = \"dynamixel\"\nlink = \"a\"\nids = [7, "
                    + "3]\nspeed_deg_per_s = 137.4\ngear_ratio = 2\ndirection = -1"
            )
        );
        var bus = (VirtualDynamixels)bench.Port.Device;
        bus.Echoes = true;
        Assert.Equal("Dynamixel 2 x XL330-M288", bench.Rig.Connect(Patience)["rotators 1-2 (dynamixel)"]);
        Assert.DoesNotContain(bus.Servos.Values, servo => servo.HasTorque);
        bench.MeasureTruly(new Setting(new Source(90), new Pose([45, -22.5]), new Codes([0, 0], [0, 0])));
        Assert.Equal((1024, 2560, 200), (bus.Servos[7][116], bus.Servos[3][116], bus.Servos[3][112]));
    }

    [Fact]
    public void A_hardware_error_is_named_and_the_others_are_still_stopped()
    {
        using VirtualBench bench = new VirtualBench(Toml(Servos)).Connected();
        bench.MeasureTruly(1);
        ((VirtualDynamixels)bench.Port.Device).Servos[2].Fail(0x24);
        Assert.Contains(
            "servo 2 reports overheating and an overload",
            Assert.Throws<DeviceException>(() => bench.MeasureTruly(1)).Message,
            StringComparison.Ordinal
        );
        Assert.Empty(bench.Rig.MakeSafe());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_servo_that_lost_its_supply_is_set_up_again(byte torqueAtStart)
    {
        using VirtualBench bench = new VirtualBench(Toml(Servos)).Connected();
        bench.MeasureTruly(1);
        bench.Port.Reset();
        foreach (VirtualServo servo in ((VirtualDynamixels)bench.Port.Device).Servos.Values)
            servo.Table[64] = torqueAtStart;
        bench.Array.Rotators[0].JumpTo(70);
        bench.MeasureTruly(1);
        Assert.Contains("servo 1 has lost its torque", bench.Incidents, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_dead_servo_does_not_keep_the_next_from_stopping(bool nextMissesAReply)
    {
        const string PingOfServo2 = "\u00FD\0\u0002\u0003\0\u0001";
        using VirtualBench bench = new VirtualBench(Toml(Servos, link: "timeout_ms = 150\nretries = 2")).Connected();
        bench.MeasureTruly(1);
        bench.Rig.Parts.Rotators[0].Device.StartMove([80, 80], Patience);
        ((VirtualDynamixels)bench.Port.Device).Servos[1].Dead = true;
        if (nextMissesAReply)
            bench.Once(Mishap.Lost, PingOfServo2);
        Assert.Contains("servo 1", bench.FailureToStopRotators(), StringComparison.Ordinal);
        bench.Array.Time.Sleep(TimeSpan.FromSeconds(5), Patience);
        Assert.InRange(bench.Array.Rotators[1].MotorDeg, -31, 31);
    }

    [Theory]
    [InlineData(11, 1, "another mode")]
    [InlineData(10, 4, "another mode")]
    [InlineData(49, 8, "element 2 reaches -180 to 22.4 degrees")]
    public void A_servo_that_is_set_otherwise_is_refused(int address, byte value, string words)
    {
        using VirtualBench bench = new(Toml(Servos));
        ((VirtualDynamixels)bench.Port.Device).Servos[2].Table[address] = value;
        DeviceException fault = Assert.Throws<DeviceException>(() =>
            bench.Connected().Rig.Turn([40, 40], null, false, Patience)
        );
        Assert.Contains(words, fault.Message, StringComparison.Ordinal);
        Assert.Contains(Doctor.Examine(bench.Rig, Patience), found => found.Status == CheckupStatus.Failed);
        Assert.Equal([0, 0], bench.Array.TrueRotationsDeg());
    }

    [Fact]
    public void A_stop_does_not_send_a_servo_that_counts_whole_turns_back_by_one()
    {
        using VirtualBench bench = new(Toml($"{Servos}\ngear_ratio = 2"));
        VirtualServo servo = ((VirtualDynamixels)bench.Port.Device).Servos[1];
        servo.Table[11] = 4;
        servo.Table[64] = 1;
        servo[48] = 1_000_000;
        bench.Array.Rotators[0].JumpTo(135);
        bench.Rig.Parts.Rotators[0].Device.Stop(Patience);

        // 270 degrees on from the middle count.
        Assert.Equal(2048 + 3072, servo[116]);
    }

    private static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", "", StringComparison.Ordinal));

    private static byte[] Packet(string hex) => Bytes($"FF FF FD 00 {hex}");
}
