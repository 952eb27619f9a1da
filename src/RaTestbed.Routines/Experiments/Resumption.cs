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

    // Ten settings from the last few poses show a change of one element in fifteen.
    private const int Settings = 10;
    private const int Recent = 200;
    private const int CheckRepeats = 6;

    /// <summary>How far the field may differ, as an rms share: about 0.4 dB, or 3 degrees in each channel.</summary>
    private const double AllowedShare = 0.05;

    /// <summary>
    /// Noise alone makes the rms change 0.87 of the rms scatter. Ten settings pass this by chance once in 200.
    /// </summary>
    private const double ScatterRoom = 2.3;

    /// <summary>Standard deviations allowed to a stored check, whose own is known from few readings.</summary>
    private const double CheckRoom = 8;

    /// <param name="earlier">The stored readings.</param>
    /// <param name="readDbm">Takes a reading that is not stored.</param>
    /// <param name="capDbm">What the stored checks of nulls are judged against, if there are any.</param>
    public static void CheckUnchanged(
        IReadOnlyList<Reading> earlier,
        Func<Setting, double> readDbm,
        double? capDbm = null
    )
    {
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
        double medianDbm = recent.Select(reading => reading.Signal.LevelDbm).Median();
        double[][] ratios =
        [
            .. recent
                .Where(reading => reading.Signal.LevelDbm >= medianDbm)
                .TakeLast(Settings)
                .Select(reading =>
                    Amplitudes(reading.Setting, 2)
                        .Select(now => now / Units.AmplitudeOfDb(reading.Signal.LevelDbm))
                        .ToArray()
                ),
        ];

        // Another transmitter may have spoilt one reading, then or now.
        double[][] kept =
        [
            .. ratios.OrderBy(pair => Math.Abs(pair.Average() - 1)).SkipLast(ratios.Length > Settings / 2 ? 1 : 0),
        ];
        double change = kept.Select(pair => pair.Average() - 1).RootMeanSquare();
        double scatter = kept.Select(pair => pair[0] - pair[1]).RootMeanSquare();
        if (change > double.Hypot(AllowedShare, ScatterRoom * scatter))
            throw Changed(change);

        // A change too small to show above can still fill a null, so each stored check is compared by itself. A deep
        // null may use half its room under the cap, which leaves its verdict true.
        foreach (
            IGrouping<(Source, Codes), Reading> check in earlier
                .Where(reading => reading.Stage.Is(Stage.Verification))
                .GroupBy(Key)
        )
        {
            double then = check.Select(reading => Units.AmplitudeOfDb(reading.Signal.LevelDbm)).Median();
            double[] now = [.. Amplitudes(check.First().Setting, CheckRepeats).Order()];
            double noise = now[..^1].StandardDeviation() * Math.Sqrt((1.0 / check.Count()) + (1.0 / now.Length));
            double room = Math.Max(Units.AmplitudeOfDb(capDbm ?? Units.NoPowerDb) - then, 0);
            if (Math.Abs(now.Median() - then) > (AllowedShare * then) + (CheckRoom * noise) + (room / 2))
                throw Changed(Math.Abs((now.Median() / then) - 1));
        }

        IEnumerable<double> Amplitudes(Setting setting, int count) =>
            Enumerable.Range(0, count).Select(_ => Units.AmplitudeOfDb(readDbm(setting)));
    }

    private static (Source, Codes) Key(Reading reading) => (reading.Setting.Source, reading.Setting.Codes);

    private static InputException Changed(double share) =>
        new(
            Invariant(
                $"The rig has changed or drifted since this job stopped: "
                    + $"its last settings now give a field that differs by {100 * share:0}%. "
                    + $"Put the rig back as it was, or start the job afresh. Its readings are kept."
            )
        );
}
