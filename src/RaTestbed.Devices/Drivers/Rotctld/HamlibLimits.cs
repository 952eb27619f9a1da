namespace RaTestbed.Devices;

/// <summary>
/// The angles that a daemon takes from its clients. Hamlib adds its offsets to an order, then turns the azimuth by half
/// a turn under south_zero, and only then checks its limits (rot_set_position).
/// </summary>
/// <param name="Azimuths">The stretches within which the rotator follows the azimuth straight, lowest first.</param>
/// <param name="Elevations">The elevations that an order may name.</param>
internal sealed record HamlibLimits(IReadOnlyList<MotorRange> Azimuths, MotorRange Elevations)
{
    private const double HalfTurnDeg = 180;

    /// <summary>A controller may round to whole degrees, and would then report the far side of the seam.</summary>
    private const double SeamClearanceDeg = 1;

    /// <summary>A model's own limits are printed with two decimals.</summary>
    private const double RoundingDeg = 0.01;

    /// <summary>For a server that tells nothing of itself.</summary>
    public static HamlibLimits Unstated { get; } = new([MotorRange.Unlimited], MotorRange.Unlimited);

    /// <summary>Sentences on the daemon's settings that shape <see cref="Azimuths"/>. Null for none.</summary>
    public string? Cause { get; private init; }

    /// <summary>Whether the rotator has an elevation axis. Null where the daemon does not say.</summary>
    public bool? Tilts { get; private init; }

    public bool TakesWholeDegrees { get; private init; }

    /// <summary>Null where south_zero puts a seam in the azimuth, and an unknown offset hides its place.</summary>
    /// <param name="state">The reply to dump_state.</param>
    /// <param name="model">The reply to dump_caps, or null.</param>
    /// <param name="position">The reply to get_pos, or null.</param>
    /// <param name="givenOffsetDeg">The azimuth's offset, where the rig file has it.</param>
    public static HamlibLimits? Read(
        RotctldReply state,
        RotctldReply? model,
        RotctldReply? position,
        double? givenOffsetDeg
    )
    {
        bool southZero = state.Number(RotctldField.SouthZero) is not (null or 0);

        // The GS-232 family (6xx) and the Heathkit HD 1780 (801) state -180 degrees, but add 360 to a negative azimuth.
        bool wraps = state.Number(RotctldField.Model) is (> 600 and < 700) or 801;

        // The offsets came with south_zero, in Hamlib 4.0.
        double? OffsetOf(RotctldAxis axis, double? atDeg) =>
            state.Text(RotctldField.SouthZero) is null ? 0 : Offset(state.Range(axis), model?.Range(axis), atDeg);
        double? offset = givenOffsetDeg
            ?? OffsetOf(RotctldAxis.Azimuth, southZero ? null : position?.Number(RotctldField.Azimuth));
        if (southZero && offset is null)
            return null;
        double tiltOffset = OffsetOf(RotctldAxis.Elevation, position?.Number(RotctldField.Elevation)) ?? 0;

        return new(
            Stretches(state.Range(RotctldAxis.Azimuth), offset, southZero, wraps),
            Shifted(state.Range(RotctldAxis.Elevation), -2 * tiltOffset)
        )
        {
            Cause = CauseOf(offset, southZero, wraps),
            Tilts = (state.Text(RotctldField.Type) ?? model?.Text(RotctldField.Type)) switch
            {
                "AzEl" or "Az-El" => true,
                "Az" or "Azimuth" => false,
                _ => null,
            },
            TakesWholeDegrees = wraps,
        };
    }

    /// <summary>
    /// No command tells an offset. But dump_state adds it to both limits, where dump_caps gives the model's own. Limits
    /// that the user has set, as with max_az, differ from the model's too. Null where they hide the offset.
    /// </summary>
    private static double? Offset(MotorRange stated, MotorRange? own, double? atDeg)
    {
        double low = stated.MinDeg - own?.MinDeg ?? double.NaN;
        double high = stated.MaxDeg - own?.MaxDeg ?? double.NaN;
        if (Math.Abs(low) <= RoundingDeg || Math.Abs(high) <= RoundingDeg)
            return 0;
        if (!(Math.Abs(low - high) <= RoundingDeg))
            return null;

        // Limits of -180 to 180 on a model of 0 to 360 look like an offset, which would put the rotator out of range.
        bool contradicted =
            atDeg is { } at && stated.DistanceTo(at) == 0 && Shifted(stated, -2 * low).DistanceTo(at) > 0;
        return contradicted ? 0 : low;
    }

    private static MotorRange[] Stretches(MotorRange stated, double? offsetDeg, bool southZero, bool wraps)
    {
        // A controller whose own limit is negative has an offset above the stated limit.
        if (offsetDeg is not { } offset)
            return [wraps ? stated with { MinDeg = -stated.MinDeg } : stated];

        MotorRange shaft = Shifted(stated, -offset);
        if (wraps)
            shaft = shaft with { MinDeg = Math.Max(shaft.MinDeg, 0) };
        if (!southZero)
            return [Shifted(shaft, -offset)];
        MotorRange[] sides =
        [
            new(shaft.MinDeg - HalfTurnDeg, Math.Min(shaft.MaxDeg - HalfTurnDeg, HalfTurnDeg - SeamClearanceDeg)),
            new(Math.Max(shaft.MinDeg, 0) + HalfTurnDeg, shaft.MaxDeg + HalfTurnDeg),
        ];
        return [.. sides.Where(side => side.MinDeg <= side.MaxDeg).Select(side => Shifted(side, -offset))];
    }

    private static string? CauseOf(double? offsetDeg, bool southZero, bool wraps)
    {
        string?[] causes =
        [
            offsetDeg switch
            {
                null when wraps => "rotctld's limits may hide an offset: give azimuth_offset_deg, which is 0 for none.",
                null or 0 => null,
                { } offset => Invariant($"rotctld adds an offset of {offset:0.##} degrees."),
            },
            southZero
                ? Invariant($"With rotctld's south_zero, the azimuth has a seam at {HalfTurnDeg - offsetDeg:0.##}.")
            : wraps ? "Below that range this model turns the long way round."
            : null,
        ];
        return causes.Any(cause => cause is not null) ? string.Join(' ', causes.OfType<string>()) : null;
    }

    private static MotorRange Shifted(MotorRange range, double byDeg) =>
        new(range.MinDeg + byDeg, range.MaxDeg + byDeg);
}
