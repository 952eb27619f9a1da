using RaTestbed.Routines;
using static RaTestbed.Records.Numbers;

namespace RaTestbed.Records;

/// <summary>The middle of a report on a calibration or a check.</summary>
internal static class CalibrationReport
{
    /// <summary>More lines than this cannot be matched to a legend by colour and dash.</summary>
    private const int LinesInAPlot = 8;

    private static readonly PictureSize Low = new(720, 280);

    public static void Calibration(HtmlPage page, CalibrationResult result, CalibrateOptions? options)
    {
        if (result.Calibration is not { } calibration)
        {
            page.Paragraph(
                "The fit was refused, so its estimates are not shown. "
                    + "An earlier calibration, if there is one, stays in use."
            );
            Validation(page, result.Validation);
            return;
        }

        if (options?.Parts is { } parts && parts != CalibrationParts.All)
        {
            string kept = (CalibrationParts.All & ~parts).Word();
            page.Paragraph($"Not measured this time: {kept}. Any figures for these are from the calibration before.");
        }

        if (result.Range is { } range)
            RangeSections.Range(page, range, calibration);
        Validation(page, result.Validation);
        Receiver(page, calibration.Receiver);
        Numbered[] elements = [.. calibration.Elements.Select((element, n) => new Numbered(n + 1, element))];
        Channels(page, elements);
        Rotators(page, [.. elements.Where(one => one.Element.Rotator is not null)], elements.Length);
        Patterns(page, elements, calibration.Misfit);
    }

    public static void Validation(HtmlPage page, IReadOnlyList<Residual> residuals)
    {
        if (residuals.Count == 0)
            return;
        Series errors = Series.Of(
            "",
            residuals.Select(one => (one.PredictedDbm, one.MeasuredDbm - one.PredictedDbm)),
            Drawn.Markers
        );
        page.Heading("Validation");
        page.Figure(
            "residuals",
            new Chart("Predicted power (dBm)", "Measured − predicted (dB)", [errors])
            {
                Guides = [Guide.AtY("", 0)],
                Size = Low,
            },
            $"Residuals of {Whole(residuals.Count)} readings that the fit did not use: "
                + $"{Fixed(Rms(errors.Y), 2)} dB rms, "
                + $"{Fixed(errors.Y.Max(Math.Abs), 2)} dB at worst."
        );
    }

    private static void Receiver(HtmlPage page, ReceiverCalibration receiver)
    {
        string source = receiver.IsotropicSource switch
        {
            IsotropicSource.RigFile => "from the rig file",
            IsotropicSource.KnownAntenna => "from a known antenna",
            _ =>
                "assumed from the pattern's peak gain and channels without loss; gains are relative to that assumption",
        };
        page.Heading("Receiver");
        page.Facts(
            ("Noise of one reading", $"{receiver.NoiseDb.Text(3)} dB rms"),
            (
                "Noise of its phase",
                receiver.Phase is { } phase
                    ? $"{Fixed(phase.NoiseDeg, 2)}° rms{(phase.Conjugated ? ", taken with the other sign" : "")}"
                    : null
            ),
            ("Noise floor", $"{receiver.FloorDbm.Text(1)} dBm"),
            ("Drift while calibrating", $"{receiver.DriftDb.Text(2)} dB"),
            ("Isotropic power", $"{receiver.IsotropicDbm.Text(2)} dBm, {source}")
        );
        if (receiver.Law is { } law)
            RangeSections.Law(page, law);
        page.Note("Every ± and every error bar in this report is a 95% interval.");
    }

    private static void Channels(HtmlPage page, Numbered[] elements)
    {
        Column<Numbered> Live(string heading, Func<ElementCalibration, string> cell) =>
            new(heading, one => one.Element.Dead ? None : cell(one.Element));
        static string Errors(IReadOnlyList<Departure> states) =>
            states.Count < 2
                ? None
                : $"{Fixed(Rms(states.Select(state => state.PhaseDeg.Value)), 1)}°, "
                    + $"{Fixed(Rms(states.Select(state => state.GainDb.Value)), 2)} dB";
        Series Of(Func<ElementCalibration, Estimate> estimate) =>
            Intervals.Series(
                "",
                elements.Where(one => !one.Element.Dead).Select(one => ((double)one.Number, estimate(one.Element)))
            );

        page.Heading("Channels");
        page.Table(
            elements,
            new("Element", one => Whole(one.Number)),
            Live("Gain (dB)", element => element.GainDb.Text(2)),
            Live("Phase (°)", element => element.PhaseDeg.Text(1)),
            Live("Shifter errors, rms", element => Errors(element.ShifterErrors)),
            Live("Attenuator errors, rms", element => Errors(element.AttenuatorErrors)),
            new("State", one => one.Element.Dead ? "dead" : "live", Holds.Word)
        );
        page.Note(
            "Phase is relative to the first live element. Errors are the states' departures from the rig file's tables."
        );
        page.Figure(
            "channel-gains",
            ByElement("Gain (dB)", elements.Length, Of(one => one.GainDb)),
            "Gain over a nominal channel."
        );
        page.Figure(
            "channel-phases",
            ByElement("Phase (degrees)", elements.Length, Of(one => one.PhaseDeg)),
            "Each channel's phase."
        );
    }

    private static void Rotators(HtmlPage page, Numbered[] turning, int elements)
    {
        if (turning.Length == 0)
            return;
        Column<Numbered> Free(string heading, Func<RotatorCalibration, string> cell) =>
            new(heading, one => one.Rotator.Jammed ? None : cell(one.Rotator));
        Series Of(string name, double aside, Func<RotatorCalibration, Estimate> estimate) =>
            Intervals.Series(
                name,
                turning.Where(one => !one.Rotator.Jammed).Select(one => (one.Number + aside, estimate(one.Rotator)))
            );

        page.Heading("Rotators");
        page.Table(
            turning,
            new("Element", one => Whole(one.Number)),
            new("Zero (°)", one => one.Rotator.ZeroDeg.Text(2)),
            Free("Scale", rotator => rotator.Scale.Text(3)),
            Free("Backlash (°)", rotator => rotator.BacklashDeg.Text(2)),
            new(
                "State",
                one =>
                    one.Rotator.Jammed ? "jammed"
                    : one.Rotator.Scale.Value < 0 ? "reversed"
                    : "turns",
                Holds.Word
            )
        );
        page.Note("True rotation is zero + scale × commanded, coming from below, and backlash more from above.");
        page.Figure(
            "rotators",
            ByElement(
                "Angle (degrees)",
                elements,
                Of("Zero", -0.12, one => one.ZeroDeg),
                Of("Backlash", 0.12, one => one.BacklashDeg)
            ),
            "Each rotator's zero and backlash."
        );
    }

    private static void Patterns(HtmlPage page, Numbered[] elements, double misfit)
    {
        page.Heading("Element patterns");
        page.Paragraph(
            $"Responses lie {Fixed(100 * misfit, 1)}% of an element's peak, rms, "
                + "from the model of lone elements. "
                + "Coupling, reflections, a near probe and cables that bend all add to that."
        );
        Numbered[] measured = [.. elements.Where(one => one.Element is { Dead: false, Pattern.Count: > 0 })];
        foreach ((int part, Numbered[] some) in measured.Chunk(LinesInAPlot).Index())
        {
            double widestDb = some.SelectMany(one => one.Element.Pattern)
                .Max(sample => sample.Departure.GainDb.HalfWidth());
            page.Figure(
                part == 0 ? "element-patterns" : $"element-patterns-{some[0].Number}",
                new Chart("Angle off boresight (degrees)", "Measured − rig file (dB)", [.. some.Select(Line)])
                {
                    Size = new(720, 340),
                },
                "Each element's measured gain over that of the rig file's pattern. "
                    + $"The widest 95% interval of a point is ± {Fixed(widestDb, 2)} dB."
            );
        }

        static Series Line(Numbered one) =>
            Series.Of(
                $"Element {one.Number}",
                one.Element.Pattern.Select(sample => (sample.AngleDeg, sample.Departure.GainDb.Value))
            );
    }

    private static Chart ByElement(string quantity, int elements, params Series[] series) =>
        new("Element", quantity, series)
        {
            XRange = new(0.5, elements + 0.5),
            XTickStep = Math.Ceiling(elements / 20.0),
            Size = Low,
        };

    private static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));

    private sealed record Numbered(int Number, ElementCalibration Element)
    {
        public RotatorCalibration Rotator => Element.Rotator!;
    }
}
