using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>The pulses at a hobby servo's two ends, and how far it turns between them.</summary>
internal sealed record ServoTravel(double ShortestUs, double LongestUs, double TravelDeg)
{
    /// <summary>One for each servo of a table, within the pulses that its controller can make.</summary>
    public static ServoTravel[] Read(DriverContext context, double leastPulseUs, double mostPulseUs)
    {
        IReadOnlyList<double> shortest = Pulses("min_pulse_us", "the pulse at one end of travel, such as 500");
        IReadOnlyList<double> longest = Pulses("max_pulse_us", "the pulse at the other end, such as 2500");
        IReadOnlyList<double> travels = PerChannel.Numbers(
            context,
            "travel_deg",
            1,
            3600,
            "how far the servo turns between the two pulses"
        );
        ServoTravel[] servos = [.. travels.Select((travel, n) => new ServoTravel(shortest[n], longest[n], travel))];
        return servos.Any(servo => servo.LongestUs <= servo.ShortestUs) ? throw PulsesOutOfOrder(context) : servos;

        IReadOnlyList<double> Pulses(string key, string whatItIs) =>
            PerChannel.Numbers(context, key, leastPulseUs, mostPulseUs, whatItIs);
    }

    public static InputException PulsesOutOfOrder(DriverContext context) =>
        context.Settings.Error(
            "max_pulse_us",
            "it must be longer than min_pulse_us. For a servo that turns the other way, set direction = -1."
        );
}
