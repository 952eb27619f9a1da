using RaTestbed.Core;

namespace RaTestbed.Devices.Tests;

public class OwedRepliesTests
{
    /// <summary>The queue stands for the wire: what is in it is the truth about replies that may yet come.</summary>
    [Fact]
    public void Nothing_is_in_flight_when_nothing_is_owed_however_replies_are_lost_or_delayed()
    {
        Request[] markers =
        [
            new("STOP", "setting", line => line == "OK"),
            new("ROT? 1", "position", line => line == "1.5"),
        ];
        var rng = new Rng(1);
        for (int trial = 0; trial < 2000; trial++)
        {
            OwedReplies owed = new();
            Queue<string> inFlight = [];
            Send(markers[rng.Below(2)], 0.5);
            for (int round = 0; owed.Count > 0; round++)
            {
                Assert.InRange(round, 0, 14);
                bool stormy = round < 10;
                Send(owed.BestOf(markers)!, stormy ? 0.5 : 0);
                while ((!stormy || rng.Uniform() < 0.5) && inFlight.TryDequeue(out string? line))
                    Assert.True(owed.Settle(line));
            }

            Assert.Empty(inFlight);

            void Send(Request request, double lossRate)
            {
                owed.Add(request);
                if (rng.Uniform() >= lossRate)
                    inFlight.Enqueue(request.Kind == "setting" ? "OK" : "1.5");
            }
        }
    }
}
