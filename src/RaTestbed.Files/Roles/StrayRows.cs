namespace RaTestbed.Files;

internal enum RowLook
{
    Reading,
    Doubtful,
    Titles,
}

/// <summary>Finds numbers at either end of a table that may be no readings, so that the user can be asked.</summary>
internal static class StrayRows
{
    private const int FewestRows = 5;
    private const int MostColumns = 32;
    private const int Neighbours = 3;

    // Noise may move a reading by this share of its column's range.
    private const double Noise = 0.05;

    // A frequency in MHz is at least so many times any level.
    private const double FarAbove = 30;

    /// <summary>How many rows at the end follow a gap and do not go on with the sweep, as a sum does.</summary>
    public static int AtEnd(Columns table, Heading swept) =>
        Enumerable
            .Range(1, Math.Clamp(table.Count - FewestRows, 0, Neighbours))
            .FirstOrDefault(count =>
                table.Count - count is var row
                && table.LineOf(row) > table.LineOf(row - 1) + 1
                && table.LineOf(row - 1) == table.LineOf(row - FewestRows) + FewestRows - 1
                && double.IsFinite(table[row, swept] + table[row - 1, swept])
                && table[row - 1, swept] - table[row - 2, swept] is not 0 and var step
                && !Curve.GoesOn(table[row, swept] - table[row - 1, swept], step)
            );

    /// <summary>
    /// Ranges head their columns with numbers, as in "0, 2.3, 2.4, 2.5" over an angle and a level for each frequency.
    /// Only the rows under such a row can tell it from a reading.
    /// </summary>
    /// <param name="table">The rows, with the one in doubt.</param>
    /// <param name="swept">The angle or the control value.</param>
    /// <param name="named">The other columns that the user has named, if any.</param>
    /// <param name="isControl">It holds states, which may lie anywhere, but never share a code.</param>
    /// <param name="hasHeader">The table has titles already.</param>
    public static RowLook First(Columns table, Heading swept, Heading[] named, bool isControl, bool hasHeader)
    {
        double key = table[0, swept];
        int[] rest =
        [
            .. table
                .Rows.Where(row => double.IsFinite(table[row, swept]))
                .SkipWhile(row => row == 0 || (row < Neighbours && table[row, swept] == key)),
        ];
        if (
            double.IsNaN(key)
            || rest.Length < Neighbours
            || table.Count < FewestRows
            || 2 * RowSelection.CountDifferent(rest, row => table[row, swept].GetHashCode()) <= rest.Length
        )
        {
            return RowLook.Reading;
        }

        Heading[] others = [.. table.Headings.Where(other => other != swept && IsNumber(0, other)).Take(MostColumns)];
        Heading[] judged = named.Length > 0 ? [.. named.Where(other => IsNumber(0, other))] : others;
        int[] nearest = [.. rest.OrderBy(row => Math.Abs(table[row, swept] - key)).Take(Neighbours)];
        double step = table[rest[1], swept] - table[rest[0], swept];
        double firstStep = (table[1, swept] - key) / step;
        bool isOutOfTurn =
            step * (table[rest[2], swept] - table[rest[1], swept]) > 0 && (firstStep <= 0 || firstStep > Neighbours);
        bool isPositive = others.All(other => table[0, other] >= 0) && others.Any(other => table[0, other] > 0);
        bool isSeries = IsSeries(0) && !IsSeries(rest[0]);
        bool misfits = Most(Misfits);
        bool areTitles = isControl
            ? isOutOfTurn && isPositive && !hasHeader && table.Rows.Count(row => table[row, swept] == key) == 2
            : (misfits && isPositive && (isOutOfTurn || Most(IsFarAbove))) || (isSeries && (misfits || isOutOfTurn));
        bool isDoubtful = hasHeader
            ? misfits && (isOutOfTurn || isSeries)
            : isSeries || (misfits && (isOutOfTurn || (isPositive && key == 0)));
        return areTitles ? RowLook.Titles
            : isDoubtful ? RowLook.Doubtful
            : RowLook.Reading;

        bool IsNumber(int row, Heading column) => double.IsFinite(table[row, column]) && !table.IsMissed(row, column);
        bool Most(Func<Heading, bool> hold) => 2 * judged.Count(hold) > judged.Length;
        IEnumerable<double> Under(Heading column) =>
            rest.Where(row => IsNumber(row, column)).Select(row => table[row, column]).DefaultIfEmpty();

        // It is further from the nearest row than twice the widest step between the rows around it.
        bool Misfits(Heading column) =>
            Math.Abs(table[0, column] - table[nearest[0], column])
            > (2 * nearest.Zip(nearest[1..], (one, other) => Math.Abs(table[one, column] - table[other, column])).Max())
                + (Noise * (Under(column).Max() - Under(column).Min()));

        bool IsFarAbove(Heading column) => table[0, column] > Math.Max(0, FarAbove * Under(column).Max());

        // Three positive numbers or more, in even steps.
        bool IsSeries(int row) =>
            others.Length >= 3
            && table[row, others[0]] > 0
            && others.Zip(others[1..], (one, next) => table[row, next] - table[row, one]).ToArray() is var steps
            && steps[0] > 0
            && steps.All(each => Math.Abs((each / steps[0]) - 1) < 1e-6);
    }
}
