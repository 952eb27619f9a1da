using System.Text.Json;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Routines;
using static RaTestbed.Records.BasicShapes;
using static RaTestbed.Records.CalibrationShapes;
using static RaTestbed.Records.ResultShapes;
using static RaTestbed.Records.TerminalText;

namespace RaTestbed.Records;

/// <summary>Measures the rig's channels, rotators and patterns, for later jobs to use.</summary>
internal sealed record CalibrationJob(CalibrateOptions Options) : Job
{
    private static readonly OrderedDictionary<string, CalibrationParts> PartsByWord = new()
    {
        ["receiver"] = CalibrationParts.Receiver,
        ["channels"] = CalibrationParts.Channels,
        ["rotators"] = CalibrationParts.Rotators,
        ["patterns"] = CalibrationParts.Patterns,
    };

    /// <summary>"all", a list such as "receiver, channels", or the number 0 for none.</summary>
    private static Shape<CalibrationParts> PartsShape { get; } = new(WriteParts, ReadParts);

    private static ObjectShape<CalibrateOptions> CalibrateShape { get; } =
        new(members =>
            new(
                members.Required("parts", calibrate => calibrate.Parts, PartsShape),
                members.Required("known_antenna_dbi", calibrate => calibrate.KnownAntennaDbi, NumberOrNull)
            )
        );

    private static ObjectShape<CalibrationJob> OptionsShape { get; } =
        new(members => new(members.Required("calibrate", job => job.Options, CalibrateShape)));

    public static JobKind Definition { get; } = JobKind.Of("calibration", OptionsShape, CalibrationJobResult.Shape);

    public override JobKind Kind => Definition;

    public override int Revision => 2;

    public override string Goal =>
        Options.Parts switch
        {
            CalibrationParts.All => "the whole rig",
            0 => "the known antenna",
            var parts => $"only {parts.Word()}",
        };

    /// <summary>The other parts are measured through the channels.</summary>
    public override bool NeedsCalibration => !Options.Parts.HasFlag(CalibrationParts.Channels);

    public override bool JudgesCalibration => true;

    public override double? KnownAntennaDbi => Options.KnownAntennaDbi;

    /// <summary>The job for the parts that a user names, or with null for all.</summary>
    /// <param name="words">Those of the stored parts, and "antenna".</param>
    /// <param name="knownDbi">The known antenna's gain.</param>
    /// <param name="wordsKey">How the user's interface names the words, for messages.</param>
    /// <param name="gainKey">And how it names the gain.</param>
    public static CalibrationJob OfParts(IEnumerable<string>? words, double? knownDbi, string wordsKey, string gainKey)
    {
        CalibrationParts parts = words is null ? CalibrationParts.All : 0;
        foreach (string word in (words ?? []).Select(word => $"{word}".Trim().ToLowerInvariant()))
        {
            if (PartsByWord.TryGetValue(word, out CalibrationParts part))
            {
                parts |= part;
            }
            else if (word != "antenna")
            {
                throw new InputException(
                    $"{wordsKey}: '{word}' is no part. Choose from {string.Join(", ", PartsByWord.Keys)} and antenna."
                );
            }
            else if (knownDbi is null)
            {
                throw new InputException($"{wordsKey} antenna needs the antenna's gain in {gainKey}.");
            }
        }

        return new(new CalibrateOptions(parts, knownDbi));
    }

    public override Job Settle(RigLayout layout, IEarlierRuns earlier)
    {
        if ((Options.Parts & ~CalibrationParts.All) != 0 || Options is { Parts: 0, KnownAntennaDbi: null })
            throw new InputException("Name a part to calibrate, or give a known antenna's gain.");

        // Whether the parts left out are at hand is for NeedsCalibration to tell.
        Calibrator.CheckInput(Options with { Parts = CalibrationParts.All }, null);
        return this;
    }

    public override JobResult Run(Experiment experiment, Calibration? calibration, IEarlierRuns earlier) =>
        new CalibrationJobResult(Calibrator.Calibrate(experiment, Options, calibration));

    private static void WriteParts(Utf8JsonWriter json, CalibrationParts parts, Audience audience)
    {
        IEnumerable<string> words = PartsByWord.Where(part => parts.HasFlag(part.Value)).Select(part => part.Key);
        if (parts == 0)
            json.WriteNumberValue(0);
        else
            json.WriteStringValue(parts == CalibrationParts.All ? "all" : string.Join(", ", words));
    }

    private static CalibrationParts ReadParts(JsonElement json) =>
        json.GetRawText() == "0" ? 0
        : PlainText.Read(json) == "all" ? CalibrationParts.All
        : PlainText
            .Read(json)
            .Split(", ")
            .Select(word =>
                PartsByWord.TryGetValue(word, out CalibrationParts part)
                    ? part
                    : throw new FormatException($"'{word}' is unknown")
            )
            .Aggregate((some, other) => some | other);
}

internal sealed record CalibrationJobResult(CalibrationResult Fit) : JobResult
{
    private static ObjectShape<CalibrationResult> FitShape { get; } =
        new(members =>
            new(
                members.Required("verdict", fit => fit.Verdict, VerdictShape),
                members.Required("calibration", fit => fit.Calibration, CalibrationShape.OrNull()),
                members.Required("reasons", fit => fit.Reasons, PlainText.List()),
                members.Required("findings", fit => fit.Findings, FindingShape.List()),
                members.Required("validation", fit => fit.Validation, ResidualShape.List()),
                members.Required("readings", fit => fit.Readings, Integer)
            )
            {
                Outliers = members.Added("outliers", fit => fit.Outliers, Integer.List()),
                Range = members.Added("range", fit => fit.Range, RangeShapes.RangeShape),
            }
        );

    public static ObjectShape<CalibrationJobResult> Shape { get; } =
        new((writer, found) => FitShape.WriteMembers(writer, found.Fit), json => new(FitShape.Read(json)));

    public override Verdict? Verdict => Fit.Verdict;

    public override IReadOnlyList<string> Reasons => Fit.Reasons;

    public override IReadOnlyList<Finding> Findings => Fit.Findings;

    public override IReadOnlyList<int>? Outliers => Fit.Outliers;

    public override Calibration? Calibration => Fit.Calibration;

    public override IReadOnlyList<Notice> Notices => Calibration is null ? [Notice.CalibrationRefused()] : [];

    public override void Print(ITerminal terminal)
    {
        if (Calibration is not { } calibration)
            return;
        terminal.Table(
            ["Element>", "Gain dB>", "Phase deg>", "Zero deg>", "Scale>", "Backlash deg>"],
            calibration.Elements.Select(
                (element, n) =>
                    (string[])
                        [
                            $"{n + 1}",
                            .. element.Dead
                                ? ["dead", "-"]
                                : new[] { element.GainDb.TerminalForm(2), element.PhaseDeg.TerminalForm(1) },
                            .. element.Rotator switch
                            {
                                null => ["-", "-", "-"],
                                { Jammed: true } => ["jammed", "-", "-"],
                                var rotator => new[]
                                {
                                    rotator.ZeroDeg.TerminalForm(1),
                                    rotator.Scale.TerminalForm(3),
                                    rotator.BacklashDeg.TerminalForm(1),
                                },
                            },
                        ]
            )
        );
        terminal.Line("Each ± is a 95% interval.");
        ReceiverCalibration receiver = calibration.Receiver;
        string assumed = receiver.IsotropicSource == IsotropicSource.Assumed ? " (assumed, so gains are relative)" : "";
        terminal.Line(
            $"Receiver: noise {Fixed(receiver.NoiseDb.Value)} dB, floor {Fixed(receiver.FloorDbm.Value, 1)} dBm, "
                + $"drift {Fixed(receiver.DriftDb.Value)} dB, "
                + $"isotropic level {Fixed(receiver.IsotropicDbm.Value)} dBm{assumed}."
        );
    }

    public override void Report(HtmlPage page, StoredJob job) =>
        CalibrationReport.Calibration(page, Fit, ((CalibrationJob)job.Summary.Options).Options);

    public override void WriteTable(Stream output, StoredJob job)
    {
        IReadOnlyList<ElementCalibration> elements = Calibration?.Elements
            ?? throw new InputException(
                $"{job.Id} has no table of results, because its fit was refused. "
                    + "Its readings can be exported as csv or json."
            );
        CsvColumn<int>[] Both(string name, string unit, Func<ElementCalibration, Estimate?> estimate) =>
            [
                new(name + unit, n => estimate(elements[n])?.Value),
                new($"{name}_uncertainty{unit}", n => estimate(elements[n])?.Uncertainty),
            ];
        ResultTable.Write(
            output,
            job,
            Enumerable.Range(0, elements.Count),
            [
                new("element", n => n + 1),
                new("dead", n => elements[n].Dead),
                .. Both("gain", "_db", element => element.Dead ? null : element.GainDb),
                .. Both("phase", "_deg", element => element.Dead ? null : element.PhaseDeg),
                new("jammed", n => elements[n].Rotator?.Jammed),
                .. Both("zero", "_deg", element => element.Rotator?.ZeroDeg),
                .. Both("scale", "", element => element.Rotator?.Scale),
                .. Both("backlash", "_deg", element => element.Rotator?.BacklashDeg),
            ]
        );
    }
}
