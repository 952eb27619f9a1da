using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Tells whether a rig is still as it was when a job was interrupted, by reading some of the job's last settings again.
/// </summary>
internal static class Resumption
{
    public const string ConnectTheArray = "Connect the array to the receiver again.";

    private const int Settings = 10;
    private const int Recent = 200;
    private const int CheckRepeats = 6;

    /// <summary>How far the field may differ, as an rms share: about 0.4 dB, or 3 degrees in each channel.</summary>
    private const double AllowedShare = 0.05;

    public static void CheckUnchanged(Rig rig, IReadOnlyList<Reading> earlier, CancellationToken cancellation)
    {
        if (earlier[^1].Stage.Is(Stage.KnownAntenna))
            rig.Host.Environment.Operator?.Ask(ConnectTheArray, cancellation);
        Reading[] recent =
        [
            .. earlier
                .Where(reading => !reading.Stage.Is(Stage.KnownAntenna))
                .TakeLast(Recent)
                .Reverse()
                .DistinctBy(Key)
                .Reverse(),
        ];
        if (recent.Length == 0)
            return;

        // Weak readings are mostly noise. Of the rest the latest are taken, as they need the fewest moves.
        double median = recent.Select(reading => reading.PowerDbm).Median();
        (double Change, double Scatter)[] shares =
        [
            .. recent
                .Where(reading => reading.PowerDbm >= median)
                .TakeLast(Settings)
                .Select(reading =>
                {
                    double[] now =
                    [
                        .. Amplitudes(reading.Setting, 2)
                            .Select(amplitude => amplitude / Units.AmplitudeOfDb(reading.PowerDbm)),
                    ];
                    return (now.Average() - 1, now[0] - now[1]);
                }),
        ];

        // Noise alone makes the squared change 0.75 of the squared scatter, on average.
        double change = shares.Select(share => share.Change).RootMeanSquare();
        double scatter = shares.Select(share => share.Scatter).RootMeanSquare();
        if (change > double.Hypot(AllowedShare, 2.3 * scatter))
            throw Changed(change);

        // A change too small to show above can still fill a null, so each stored check is compared by itself.
        foreach (
            IGrouping<string, Reading> check in earlier
                .Where(reading => reading.Stage.Is(Stage.Verification))
                .GroupBy(Key)
        )
        {
            double[] then = [.. check.Select(reading => Units.AmplitudeOfDb(reading.PowerDbm))];
            double[] now = Amplitudes(check.First().Setting, CheckRepeats);
            double noise = now.StandardDeviation() * Math.Sqrt((1.0 / then.Length) + (1.0 / now.Length));
            if (Math.Abs(now.Average() - then.Average()) > (AllowedShare * then.Average()) + (6 * noise))
                throw Changed(Math.Abs((now.Average() / then.Average()) - 1));
        }

        double[] Amplitudes(Setting setting, int count) =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(_ => Units.AmplitudeOfDb(rig.Measure(setting, cancellation).LevelDbm)),
            ];
    }

    private static string Key(Reading reading) =>
        $"{reading.Setting.Pose.ProbeDeg} "
        + $"{string.Join(' ', reading.Setting.PhaseCodes.Concat(reading.Setting.AttenuatorCodes))}";

    private static InputException Changed(double share) =>
        new(
            Invariant(
                $"The rig has changed or drifted since this job stopped: "
                    + $"its last settings now give a field that differs by {100 * share:0}%. "
            ) + "Put the rig back as it was, or start the job afresh. Its readings are kept."
        );
}
