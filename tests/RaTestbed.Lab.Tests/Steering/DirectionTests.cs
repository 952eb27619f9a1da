using RaTestbed.Cli;
using RaTestbed.Core;

namespace RaTestbed.Lab.Tests;

/// <summary>From a line of input to the direction that is set.</summary>
public sealed class DirectionTests
{
    private static readonly Scene Usual = new([], [Sector.At(10)], -15);

    [Theory]
    [InlineData(" 57.5° ", "57.5 | 10..10 | -15")]
    [InlineData("55, 60 / 20, 150..165", "55 60 | 20..20 150..165 | -15")]
    [InlineData("55 /", "55 |  | -15")]
    [InlineData("""{"signals": 5.5e1, "interferers": [20, "150..165"], "cap_db": -20}""", "55 | 20..20 150..165 | -20")]
    public void Each_form_of_line_gives_its_scene(string line, string expected)
    {
        Scene scene = DirectionLines.Parse(line, Usual)!.Scene;
        string signals = string.Join(' ', scene.SignalsDeg.Select(angle => Invariant($"{angle}")));
        string sectors = string.Join(
            ' ',
            scene.Interferers.Select(sector => Invariant($"{sector.FromDeg}..{sector.ToDeg}"))
        );
        Assert.Equal(expected, Invariant($"{signals} | {sectors} | {scene.CapDb}"));
    }

    [Fact]
    public void Any_line_is_a_scene_within_range_or_is_refused()
    {
        string[] pieces =
        [
            "{",
            "}",
            "[",
            "]",
            "\"signals\":",
            "\"time\":",
            "\"\\ud800\"",
            "60",
            "1e999",
            "NaN",
            "-",
            "..",
            "/",
            ",",
            " ",
            "\0",
            "null",
        ];
        SteeringFeed feed = new(ArrayModel.Uniform(2), TimeProvider.System);
        Rng rng = new(3);
        for (int trial = 0; trial < 2000; trial++)
        {
            string line = string.Concat(
                Enumerable.Range(0, 1 + rng.Below(6)).Select(_ => pieces[rng.Below(pieces.Length)])
            );
            Exception? refusal = Record.Exception(() =>
            {
                if (DirectionLines.Parse(line, Usual) is not { } seen)
                    return;
                _ = feed.Offer(seen.Scene, seen.TimeS);
                Assert.InRange(seen.Scene.SignalsDeg.Min(), 0, 180);
            });
            Assert.True(refusal is null or InputException, $"{line}: {refusal}");
        }
    }

    [Fact]
    public void An_endless_line_is_cut_short_and_refused_and_the_next_is_whole()
    {
        string[] lines = [.. DirectionLines.Read(new StringReader(new string('6', 100_000) + "\r\n60\r70"))];
        Assert.Equal([DirectionLines.Longest + 1, 2, 2], lines.Select(line => line.Length));
        Assert.Throws<InputException>(() => DirectionLines.Parse(lines[0], Usual));
    }

    [Fact]
    public async Task Only_the_newest_direction_is_set()
    {
        Clock clock = new();
        SteeringFeed feed = new(ArrayModel.Uniform(2), clock);
        List<double> set = [];
        bool Deliver() => feed.Deliver(scene => set.Add(scene.SignalsDeg[0]), TimeSpan.Zero);

        Task<bool>[] offers =
        [
            feed.Offer(new([10], [])),
            feed.Offer(new([20], []), 99.9),
            feed.Offer(new([30], []), 99.8),
        ];
        Assert.True(Deliver());
        bool[] outcomes = await Task.WhenAll(offers);
        Assert.Equal([false, true, false], outcomes);

        // This one grows old while it waits. A time in milliseconds would put all later ones out of order.
        _ = feed.Offer(new([40], []), 100);
        clock.Seconds = 101.5;
        Assert.False(Deliver());
        Assert.Throws<InputException>(() =>
        {
            _ = feed.Offer(new([50], []), 101_500);
        });
        Assert.Equal([20], set);
        Assert.Equal(3, feed.Dropped);
    }

    private sealed class Clock : TimeProvider
    {
        public double Seconds { get; set; } = 100;

        public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch.AddSeconds(Seconds);
    }
}
