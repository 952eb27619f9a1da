using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Numbers the stretches of readings that share one common phase. A stretch ends with any move, since cables bend, and
/// after a few dozen readings, since the phase drifts. Each stretch costs a fit one unknown.
/// </summary>
internal sealed class PhaseGroups(int elements)
{
    /// <summary>Room for one orthogonal set of codes, and a few readings more.</summary>
    private readonly int longest = elements + 12;
    private Geometry? geometry;
    private int group;
    private int length;

    public int Of(Reading reading, int repeats)
    {
        if (reading.FollowsPause || geometry != reading.Setting.Geometry || length >= longest * repeats)
        {
            group++;
            length = 0;
        }

        geometry = reading.Setting.Geometry;
        length++;
        return group;
    }
}
