using RaTestbed.Core;

namespace RaTestbed.Devices.Tests;

public class ArrivalWatchTests
{
    private const double SettlingS = 0.05;

    [Fact]
    public void Any_mix_of_habits_ends_at_rest_on_the_target()
    {
        var rng = new Rng(1);
        List<string> wrong = [];
        for (int trial = 0; trial < 1000; trial++)
        {
            Rotator rotator = new(
                SpeedDegPerS: Math.Pow(10, rng.Uniform(0.3, 2)),
                RampS: rng.Below(2) * rng.Uniform(0, 0.3),
                DelayS: rng.Below(2) * rng.Uniform(0, 2),
                StepDeg: new[] { 0.01, 0.1, 1 }[rng.Below(3)],
                PollS: new[] { 0.011, 0.04, 0.15 }[rng.Below(3)]
            );
            MotorProfile profile = new(rng.Uniform(1, 3), rotator.StepDeg, HasFeedback: true, TellsMotion: false);
            double from = 90;
            for (int move = 0; move < 4; move++)
            {
                double to = from + ((rng.Below(2) == 0 ? -1 : 1) * Math.Round(Math.Pow(10, rng.Uniform(0, 1.5))));
                var watch = new ArrivalWatch(profile, from, to, TimeSpan.FromSeconds(SettlingS));
                double readAt = Follow(watch, rotator, from, to, wildPoll: rng.Below(60), wildDeg: rng.Below(2) * to);
                if (watch.Stalled || Math.Abs(rotator.Angle(from, to, readAt) - to) > 0.1)
                {
                    wrong.Add(
                        $"{trial}/{move} {rotator}: "
                            + $"{from} to {to}, stalled {watch.Stalled}, at {rotator.Angle(from, to, readAt)}"
                    );
                }
                profile = watch.Learnt;
                from = to;
            }
        }

        Assert.True(wrong.Count == 0, $"{wrong.Count} wrong:\n{string.Join('\n', wrong.Take(15))}");
    }

    /// <summary>It turns at 20 degrees a second, then swings 2 degrees past its target and back in 2 s.</summary>
    [Theory]
    [InlineData(30, 1, 0.5, SettlingS)]
    [InlineData(30, 1, 1, SettlingS)]
    [InlineData(30, 0, 0.5, SettlingS)]
    [InlineData(4, 1, 1, 0.3)]
    public void A_slow_overshoot_in_whole_degrees_is_waited_out(
        double travelDeg,
        double statedStepDeg,
        double toleranceDeg,
        double settlingS
    )
    {
        double travelS = travelDeg / 20;
        MotorProfile profile = new(toleranceDeg, statedStepDeg, HasFeedback: true, TellsMotion: false);
        var watch = new ArrivalWatch(profile, 0, travelDeg, TimeSpan.FromSeconds(settlingS));
        double now = 0;
        for (; watch is { RestingSince: null, Stalled: false }; now += 0.01)
        {
            double angle = now < travelS ? 20 * now : travelDeg + (2 * double.SinPi(Math.Min(now - travelS, 2) / 2));
            watch.See(new(Math.Round(angle), false, TimeSpan.FromSeconds(now), TimeSpan.FromSeconds(now + 0.001)));
        }

        Assert.False(watch.Stalled);
        Assert.InRange(now, travelS + 2, travelS + 3);
    }

    /// <summary>The time at which a reading would be taken.</summary>
    private static double Follow(
        ArrivalWatch watch,
        Rotator rotator,
        double from,
        double to,
        int wildPoll,
        double wildDeg
    )
    {
        for (int poll = 0; ; poll++)
        {
            double now = poll * rotator.PollS;
            double reported = rotator.StepDeg * Math.Round(rotator.Angle(from, to, now) / rotator.StepDeg);
            watch.See(
                new(
                    poll == wildPoll ? wildDeg : reported,
                    false,
                    TimeSpan.FromSeconds(now),
                    TimeSpan.FromSeconds(now + 0.001)
                )
            );
            if (watch.Stalled || watch.RestingSince is not null)
                return Math.Max(now, (watch.RestingSince?.TotalSeconds ?? 0) + SettlingS);
        }
    }

    private sealed record Rotator(double SpeedDegPerS, double RampS, double DelayS, double StepDeg, double PollS)
    {
        /// <summary>A trapezoid of speed is a move at full speed, averaged over the time of the ramp.</summary>
        public double Angle(double from, double to, double seconds) =>
            from
            + (
                Math.Sign(to - from)
                * Enumerable
                    .Range(0, 16)
                    .Average(i =>
                        Math.Clamp(SpeedDegPerS * (seconds - DelayS - (RampS * i / 16)), 0, Math.Abs(to - from))
                    )
            );
    }
}
