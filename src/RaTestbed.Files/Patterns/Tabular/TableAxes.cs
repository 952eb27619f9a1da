using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>Where each row of a pattern table was taken: along one angle, or at a theta and a phi.</summary>
internal sealed class TableAxes
{
    // How far an axis may be from where it was sent.
    private const double LagDeg = 10;
    private const double SameDeg = 0.005;

    // A column without a known title passes for the angle if it sweeps this far.
    private const double SweepDeg = 170;

    private readonly ColumnRoles roles;
    private readonly int[] rows;
    private readonly Dictionary<Heading, Func<int, double>> degrees = [];

    public TableAxes(ColumnRoles roles, int[] rows)
    {
        this.roles = roles;
        this.rows = rows;
        Heading? theta = roles.Named(ColumnRole.Theta);
        Heading? phi = roles.Named(ColumnRole.Phi);
        if ((roles.Named(ColumnRole.Angle) ?? theta ?? phi) is { } named)
        {
            Along = named;
            Theta =
                theta is not null ? Degrees(theta)
                : phi is not null ? OfAxis(SphereAxis.Theta, ColumnRole.Theta)
                : null;
            Phi =
                phi is not null ? Degrees(phi)
                : theta is not null ? OfAxis(SphereAxis.Phi, ColumnRole.Phi)
                : null;
            Along = theta is not null && phi is not null && !Varies(named) ? phi : named;
            return;
        }

        Heading[] titled = [.. roles.Free.Where(Titles.IsAngle)];
        if (titled.Length == 0)
        {
            Along = Sweep();
            return;
        }

        Heading? Titled(SphereAxis axis) => titled.FirstOrDefault(heading => heading.AxisOf() == axis);
        Heading? Moving(SphereAxis axis) => Titled(axis) is { } heading && Varies(heading) ? heading : null;
        Heading? elevation = Moving(SphereAxis.Elevation);
        Heading? around = Moving(SphereAxis.Azimuth) ?? Moving(SphereAxis.Phi);
        if (
            elevation is not null
            && around is not null
            && (around.AxisOf() == SphereAxis.Azimuth || Titled(SphereAxis.Theta) is null)
            && !Follows(elevation, around)
        )
        {
            Along = Best(elevation, ColumnRole.Theta);
            Func<int, double> up = Degrees(Along);
            Theta = row => 90 - up(row);
            Phi = Degrees(Best(around, ColumnRole.Phi));
            roles.Give(Along, ColumnRole.Theta, "theta is 90 less this");
            if (
                rows.Max(up) > 90 + Jitter.WidestDeg
                && rows.Where(row => !double.IsNaN(up(row))).Min(up) > -Jitter.WidestDeg
            )
            {
                roles.Findings.Warnings.Add(
                    $"{Along.Quoted} runs from 0 past 90, and is counted from the horizon. "
                        + $"If it counts from the zenith, name it with {roles.Options.Name(ColumnRole.Theta)}."
                );
            }

            return;
        }

        // Ranges that log a level turn as theta = 0 mean the horizon by it, and no pole.
        theta = Titled(SphereAxis.Theta) is { } polar && (Varies(polar) || Aim(polar) != 0) ? polar : null;
        phi = Titled(SphereAxis.Phi)
            ?? (theta is not null && Varies(theta) && around is not null && !Follows(theta, around) ? around : null);
        Heading first = titled.FirstOrDefault(Varies, titled[0]);
        if (theta is not null && phi is not null)
        {
            Along = Best(theta, ColumnRole.Theta);
            Theta = Degrees(Along);
            Phi = Degrees(Best(phi, ColumnRole.Phi));
        }
        else
        {
            // HFSS's wide form has the other angle in its titles.
            Along = Best(first, ColumnRole.Angle);
            Theta = theta is null ? null : Degrees(theta == first ? Along : theta);
            Phi = phi is null ? null : Degrees(phi == first ? Along : phi);
        }

        foreach (Heading held in titled.Where(heading => roles.IsFree(heading) && !Varies(heading)))
        {
            roles.Give(held, ColumnRole.Unused, Invariant($"held at {Aim(held):0.###}"));
            if (held.AxisOf() is null || rows.All(row => Degrees(held)(row) == Aim(held)))
                continue;
            roles.Findings.Changes.Add(new($"took the jitter in {held.Quoted} for several cuts", "angle_column"));
            if (roles.Options is PatternOptions { Cut: not null } && (Theta is null || Phi is null))
                roles.Findings.Fallbacks.Add(new("cut", "") { Corrects = true });
        }
    }

    /// <summary>The angle of the only cut, where the rows are not on a sphere.</summary>
    public Heading Along { get; }

    public Func<int, double> AlongDeg => Degrees(Along);

    public Func<int, double>? Theta { get; }

    public Func<int, double>? Phi { get; }

    /// <summary>Asks about a second angle that moves, and is neither a copy of the first nor an axis.</summary>
    public void AskAboutOthers(int[] kept)
    {
        TableOptions options = roles.Options;
        if (options.NamedColumns.Any(column => column != options.Column))
            return;
        Heading? other = roles.Free.FirstOrDefault(heading =>
            heading.IsAngle()
            && roles.Uses[heading.Index].Note is null
            && Spread(kept, Degrees(heading)).Width > Jitter.WidestDeg
        );
        if (other is null)
            return;
        string doubt = $"{Along.Quoted} is taken as the angle, and {other.Quoted} is not read.";
        string cure =
            $"Say which is the angle with {options.Name(ColumnRole.Angle)}. "
            + $"If the other is the phase, name it with {options.Name(ColumnRole.Phase)}.";
        if (Follows(Along, other) || roles.Uses.Any(use => use.Role == ColumnRole.Phase))
            roles.Findings.Warnings.Add($"{doubt} {cure}");
        else
            roles.Ask(roles.Uses[Along.Index].Role, $"{doubt} {cure}");
    }

    /// <summary>The lowest and the highest of some angles, which may lie on both sides of 360.</summary>
    private static AngleRange Spread(int[] among, Func<int, double> angle)
    {
        IEnumerable<double> known = among.Select(angle).Where(double.IsFinite).DefaultIfEmpty();
        double first = known.First();
        return new(
            first + known.Min(value => Units.WrapDeg(value - first)),
            first + known.Max(value => Units.WrapDeg(value - first))
        );
    }

    private Func<int, double> Degrees(Heading heading) =>
        degrees.GetValueOrDefault(heading) ?? (degrees[heading] = roles.Angles(heading));

    private Func<int, double>? OfAxis(SphereAxis axis, ColumnRole role) =>
        roles.Choose(role, heading =>
            heading.IsAngle()
            && (heading.AxisOf() == axis || (axis == SphereAxis.Phi && heading.AxisOf() == SphereAxis.Azimuth))
        )
            is { } found
            ? Degrees(found)
            : null;

    /// <summary>
    /// More than jitter. A narrow sweep in steps, with the same few values again and again, is not jitter.
    /// </summary>
    private bool Varies(Heading heading)
    {
        double width = Spread(rows, Degrees(heading)).Width;
        if (width is 0 or > Jitter.WidestDeg)
            return width > 0;
        Heading? wide = roles.Table.Headings.FirstOrDefault(other =>
            other != heading && other.IsAngle() && Spread(rows, Degrees(other)).Width > Jitter.WidestDeg
        );
        return wide is null
            || (
                width > LagDeg / 20
                && Count(wide) * 1.5 <= rows.Length
                && Count(heading) * (long)Count(wide) <= rows.Length
            );

        int Count(Heading angle) => RowSelection.CountDifferent(rows, row => roles.Table[row, angle].GetHashCode());
    }

    private double Aim(Heading heading) =>
        Spread(rows, Degrees(heading)) is var range ? Jitter.Aim(range.Low, range.High) : 0;

    /// <summary>One is the other with an offset, or counted the other way.</summary>
    private bool Follows(Heading one, Heading other) =>
        Spread(rows, row => Degrees(one)(row) - Degrees(other)(row)).Width <= 2 * LagDeg
        || Spread(rows, row => Degrees(one)(row) + Degrees(other)(row)).Width <= 2 * LagDeg;

    /// <summary>Of the columns that log the same axis, the one that says where it really was.</summary>
    private Heading Best(Heading first, ColumnRole role)
    {
        Func<int, double> angle = Degrees(first);
        double Apart(Heading other, int row) =>
            Math.Abs(Units.WrapDeg((other.IsAngle() ? Degrees(other)(row) : roles.Table[row, other]) - angle(row)));
        bool isWide = Spread(rows, angle).Width > 4 * LagDeg;
        bool IsTwin(Heading other) =>
            (
                other.IsAngle()
                || (isWide && !other.IsLevel() && !other.IsPhase() && !other.IsCode() && !roles.CountsRows(other))
            )
            && (isWide || other.AxisOf() == first.AxisOf())
            && rows.Any(row => Apart(other, row) <= LagDeg)
            && (
                !rows.Any(row => Apart(other, row) > LagDeg)
                || (other.IsAngle() && other.StandingOf() != first.StandingOf() && Follows(first, other))
            );

        Heading[] twins = [.. roles.Free.Where(other => other == first || IsTwin(other) || IsOffsetTwin(other))];
        Heading[] differing = [.. twins.Where(other => other == first || rows.Any(row => Apart(other, row) > SameDeg))];
        Heading best = roles.Choose(role, differing.Contains) ?? first;
        foreach (Heading copy in twins.Except(differing))
            roles.Give(copy, ColumnRole.Unused, $"the same as {first.Quoted}");
        return best;

        bool IsOffsetTwin(Heading other) =>
            isWide && other.IsAngle() && other.StandingOf() != first.StandingOf() && Follows(first, other);
    }

    /// <summary>No title says angle, so only the values can.</summary>
    private Heading Sweep()
    {
        Heading[] sweeps =
        [
            .. roles.Free.Where(heading =>
                !(
                    heading.MayBeLevel()
                    || heading.IsPhase()
                    || heading.IsFrequency()
                    || heading.IsCode()
                    || heading.IsVoltage()
                )
                && roles.Table.NumbersIn(heading).DefaultIfEmpty() is var values
                && values.Max(Math.Abs) <= 361
                && values.Max() - values.Min() >= SweepDeg
            ),
        ];
        string option = roles.Options.Name(ColumnRole.Angle);
        if (sweeps is not [Heading only])
        {
            string verdict =
                sweeps.Length > 0 ? ""
                : roles.Options.RigKey is null
                && roles.Table.Headings.Any(Titles.IsPhase)
                && !roles.Table.Headings.Any(Titles.IsCode)
                    ? "it may be a pattern or a table of states: "
                : "this is no antenna pattern as it stands: ";
            throw roles.Table.File.Error(
                $"{verdict}none of its titles, {roles.AllTitles}, says angle. "
                    + $"Two angles are named with {roles.Options.Name(ColumnRole.Theta)} "
                    + $"and {roles.Options.Name(ColumnRole.Phi)}."
            );
        }

        roles.Ask(
            ColumnRole.Angle,
            $"no title says angle. If {only.Quoted} is the angle in degrees, say so with {option}."
        );
        roles.Give(only, ColumnRole.Angle);
        return only;
    }

    private readonly record struct AngleRange(double Low, double High)
    {
        public double Width => High - Low;
    }
}
