using System.Diagnostics;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>Drives a <see cref="Steerer"/> from a feed, in real time, until the feed ends.</summary>
/// <param name="rig">Connected, and held by the caller.</param>
/// <param name="feed">The directions.</param>
/// <param name="show">Told of each change, on this thread. It must be quick.</param>
internal sealed class SteeringLoop(Rig rig, SteeringFeed feed, Action<SteeringStatus> show)
{
    /// <summary>How often the rotators are looked at. A direction does not wait for it.</summary>
    private static readonly TimeSpan StepPeriod = TimeSpan.FromMilliseconds(20);

    public void Run(CalibrationStatus calibration, CancellationToken cancellation)
    {
        CalibratedArray array = new(rig.Layout, calibration.Calibration!);
        SteeringStatus status = new(calibration.Id!, [.. Doubts(calibration, array)]);
        using SimulatedPace pace = new(rig.Time as VirtualTime);
        using Steerer steerer = new(rig, array, TaskScheduler.Default, cancellation);
        show(status);

        long steppedAt = Stopwatch.GetTimestamp();
        for (bool over = false; !over; )
        {
            // Asked first, so that a direction which came just before the end is still set.
            bool ended = feed.HasEnded;
            feed.Deliver(Follow, StepPeriod);
            if (ended || Stopwatch.GetElapsedTime(steppedAt) >= StepPeriod / 2)
            {
                pace.Pass(Stopwatch.GetElapsedTime(steppedAt));
                steppedAt = Stopwatch.GetTimestamp();
                steerer.Step();
                Show(status.Followed);
            }

            over = ended && (!feed.Holds || steerer.IsAtRest);
        }

        cancellation.ThrowIfCancellationRequested();
        rig.Confirm(cancellation);

        void Follow(Scene scene)
        {
            steerer.Aim(scene);
            Show(status.Followed + 1);
        }

        void Show(int followed)
        {
            SteeringStatus now = status with { Beam = steerer.Beam, Followed = followed, Turning = !steerer.IsAtRest };
            if (now != status)
                show(status = now);
        }
    }

    private static IEnumerable<Notice> Doubts(CalibrationStatus calibration, CalibratedArray array)
    {
        if (calibration.Problem is { } doubt)
            yield return Notice.CalibrationDoubt(doubt);
        foreach (Finding finding in array.Calibration.Findings)
            yield return finding.AsNotice();
        if (array.GainsAreRelative)
            yield return Notice.RelativeGains();
    }

    /// <summary>
    /// A simulated rig's clock moves only when someone sleeps on it, and steering never does. So it is moved on by the
    /// real time that passes: at its own pace where it has one, or else as fast as life.
    /// </summary>
    private sealed class SimulatedPace : IDisposable
    {
        private readonly VirtualTime? clock;
        private readonly double speed;

        public SimulatedPace(VirtualTime? clock)
        {
            this.clock = clock;
            speed = clock?.Speed ?? 1;
            clock?.Speed = double.PositiveInfinity;
        }

        public void Pass(TimeSpan real) => clock?.Advance(double.IsFinite(speed) ? speed * real : real);

        public void Dispose() => clock?.Speed = speed;
    }
}
