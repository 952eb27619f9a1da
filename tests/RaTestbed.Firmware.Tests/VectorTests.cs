using System.Buffers.Binary;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Firmware.Tests;

public sealed class VectorTests
{
    [Fact]
    public void The_driver_s_crc_matches() =>
        Assert.All(Vector.Of("crc"), vector =>
            Assert.Equal(BinaryPrimitives.ReadUInt32LittleEndian(vector.Right), BoardFrame.Crc(vector.Bytes))
        );

    [Fact]
    public void The_driver_encodes_and_decodes_each_frame() => Assert.All(Vector.Of("frame"), vector =>
        {
            Assert.Equal(vector.Right, new BoardFrame(vector.Bytes[0], vector.Bytes[1], vector.Bytes[2..]).Encode());
            Assert.Equal(vector.Bytes, Assert.Single(Contents(vector.Right)));
        });

    [Fact]
    public void The_driver_finds_no_frame_in_noise() =>
        Assert.All(Vector.Of("noise"), vector => Assert.Empty(Contents(vector.Bytes)));

    [Fact]
    public void The_driver_finds_the_frame_that_follows_any_noise()
    {
        var rng = new Rng(1);
        Vector[] frames = Vector.Of("frame");
        for (int trial = 0; trial < 2000; trial++)
        {
            Vector frame = frames[rng.Below(frames.Length)];
            byte[] noise =
            [
                .. Enumerable
                    .Range(0, rng.Below(300))
                    .Select(_ => (byte)(rng.Below(8) == 0 ? 0xDB + rng.Below(3) : rng.Below(256))),
            ];
            Assert.Equal(frame.Bytes, Assert.Single(Contents([.. noise, .. frame.Right])));
        }
    }

    [Fact]
    public void An_uno_describes_itself_as_the_vectors_say()
    {
        byte[] expected = Vector.Of("frame").Single(vector => vector.Bytes[1] == 0x82).Bytes;
        using var board = new AvrBoard("uno");
        board.Must(BoardCommand.Hello);
        Assert.Equal(expected[3..], board.Must(BoardCommand.Describe));
        Assert.Equal(
            new BoardAbilities("Arduino Uno", new Version(0, 1), 5, 0b11000, 4000, 4, 1, 10),
            BoardAbilities.Parse(expected.AsSpan(4))
        );
    }

    [Fact]
    public void The_avr_binary_holds_the_conversation()
    {
        using var board = new AvrBoard("uno");
        Vector.Converse(line =>
        {
            if (line.Kind == "ask")
                board.Feed(line.Bytes);
            else if (line.Kind != "wait")
                board.Tell($"{line.Kind} {(line.Kind == "stop" ? line.Number : 0)}");
            board.Run(line.Kind == "wait" ? line.Number : 20);
            return board.TakeSent();
        });
    }

    private static IEnumerable<byte[]> Contents(byte[] wire) =>
        [
            .. wire.Select(new BoardFrame.Parser().Take)
                .OfType<BoardFrame>()
                .Select(frame => (byte[])[frame.Sequence, frame.Command, .. frame.Payload]),
        ];
}
