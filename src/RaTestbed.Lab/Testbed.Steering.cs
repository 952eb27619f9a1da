using RaTestbed.Devices;

namespace RaTestbed.Lab;

// Steering, which is not stored.
public sealed partial class Testbed
{
    internal SteeringFeed NewFeed() => new(Layout.Array, TimeProvider.System);

    /// <summary>
    /// Follows the feed until it ends, and then makes the rig safe, unless the feed asks to hold its last beam. A
    /// simulated rig is calibrated on first use.
    /// </summary>
    internal void Steer(SteeringFeed feed, Action<SteeringStatus> show, CancellationToken cancellation)
    {
        try
        {
            using RigControl.Lease lease = control.Take("steering", brief: false, cancellation);
            using CancellationTokenRegistration onStop = lease.Token.Register(feed.Abandon);
            CalibrationStatus calibration = jobs.ConnectCalibrated(Seed, lease.Token);
            try
            {
                new SteeringLoop(Loaded.Rig, feed, show).Run(calibration, lease.Token);
            }
            catch (Exception failure)
            {
                // A stop closes links under the work that it ends, which is no fault of theirs.
                Exception cause = lease.Token.IsCancellationRequested
                    ? new OperationCanceledException(null, failure)
                    : failure;
                throw cause.With(control.Secure(cause));
            }

            if (!feed.Holds && control.EnterSafeState() is { Failures.Count: > 0 } safety)
                throw new DeviceException("rig", safety.Words());
        }
        finally
        {
            feed.Abandon();
        }
    }
}
