using System.ComponentModel;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Lab;

namespace RaTestbed.Web;

[Description("Everything that the console shows, apart from stored runs.")]
internal sealed record State(
    [property: Description("The server's clock, in whole seconds.")] DateTimeOffset Time,
    [property: Description("The rig as its file describes it.")] RigView Rig,
    [property: Description("The devices as they were last seen.")] HealthView Health,
    [property: Description("The calibration that the next job would use.")] CalibrationView Calibration,
    [property: Description("What the rig is set to now.")] LiveView Live,
    [property: Description("The latest design that anyone asked for.")] DesignView? Design,
    [property: Description("This server's latest job. Null before the first.")] JobView? Job,
    [property: Description("That job's prediction and the points measured so far. Null until the prediction is fixed.")]
        TraceView? Trace,
    [property: Description("What the operator is asked to do. The job waits until it is answered.")]
        OperatorRequest? Request,
    [property: Description("Whether the rig follows directions, and the latest beam that it set for one.")]
        SteeringView Steering
);

[Description(
    "A rig. Its full_gain_db is the array gain with every element at its peak and in phase. "
        + "One that calibrates itself needs no calibration before its first job."
)]
internal sealed record RigView(
    string Name,
    double FrequencyHz,
    bool Simulated,
    bool CalibratesItself,
    double FullGainDb,
    double ProbeMinDeg,
    double ProbeMaxDeg,
    IReadOnlyList<ElementView> Elements,
    [property: Description("What is doubtful in its file.")] IReadOnlyList<NoticeView> Notices,
    [property: Description("A sentence on a transmitter that no stop switches off. Null where there is none.")]
        string? RfLeftOn
)
{
    [Description("The text of each notice.")]
    public IReadOnlyList<string> Warnings => [.. Notices.Select(notice => notice.Text)];

    public static RigView Of(Testbed testbed)
    {
        RigLayout layout = testbed.Layout;
        return new(
            layout.Name,
            layout.FrequencyHz,
            testbed.Loaded.ReadingsAreSimulated,
            testbed.Loaded.IsSimulated,
            Units.Db(layout.Array.Elements.Sum(element => Units.PowerOfDb(element.Pattern.PeakGainDbi))),
            layout.ProbeMinDeg,
            layout.ProbeMaxDeg,
            [.. layout.Array.Elements.Zip(layout.Channels, ElementView.Of)],
            NoticeView.Of(Notice.Each(testbed.Warnings, testbed.Loaded.Notices)),
            testbed.RfLeftOn
        );
    }
}

[Description("An element's rotation limits, and the nominal phase and attenuation that each code gives.")]
internal sealed record ElementView(
    double MinDeg,
    double MaxDeg,
    IReadOnlyList<double> PhasesDeg,
    IReadOnlyList<double> AttenuationsDb
)
{
    public static ElementView Of(Element element, Channel channel) =>
        new(
            element.MinDeg,
            element.MaxDeg,
            [.. channel.Shifter.Transfers.Select(transfer => Tidy(Units.PhaseDeg(transfer)))],
            [.. channel.NominalPowers.Select(power => Tidy(-Units.Db(power)))]
        );

    // Adding zero turns -0 into 0.
    private static double Tidy(double value) => Math.Round(value, 6) + 0.0;
}

[Description("A calibration.")]
internal sealed record CalibrationView(
    [property: Description("The job that made it. Null where none is usable.")] string? Id,
    [property: Description("When it was made.")] DateTimeOffset? Date,
    [property: Description("Why none is usable, or a doubt about this one.")] string? Problem,
    [property: Description("Faults that it works around.")] IReadOnlyList<FindingView> Findings
);

[Description("What the rig is set to. A null is not known: most parts cannot be read back.")]
internal sealed record LiveView(
    [property: Description("Each rotator's angle, during a move too, with no correction from calibration.")]
        IReadOnlyList<double?> RotationsDeg,
    [property: Description("Each shifter's state.")] IReadOnlyList<int?> PhaseCodes,
    [property: Description("Each attenuator's state.")] IReadOnlyList<int?> AttenuatorCodes,
    [property: Description("The probe's direction.")] double? ProbeDeg,
    [property: Description("Whether this server has switched the source's RF on.")] bool SourceOn,
    [property: Description("False until this server switches the RF: an earlier command may have left it on.")]
        bool SourceKnown,
    [property: Description("Every device obeyed a stop, and nothing has been asked since. See rig.rf_left_on.")]
        bool Stopped,
    [property: Description("Whether power is being read several times a second.")] bool Watching,
    [property: Description("The latest readings of the watch or the job, oldest first.")]
        IReadOnlyList<double> RecentDbm,
    [property: Description("When the last of them was taken.")] DateTimeOffset? ReadAt,
    [property: Description("The median time between them. A reading that is much older is stale.")]
        double? ReadingIntervalS
);

[Description("One reading. Its phase is null where the receiver reads none.")]
internal sealed record ReadingView(double PowerDbm, double? PhaseDeg);

[Description("How far a job has come. Its expected_readings and remaining_s are estimates.")]
internal sealed record JobView(
    string Id,
    string Kind,
    [property: Description("running, finished, interrupted or failed.")] string Status,
    [property: Description("pass, fail or inconclusive.")] string? Verdict,
    string Stage,
    int Readings,
    int ExpectedReadings,
    double? RemainingS
)
{
    [Description("The campaign that has the rig, also between two of its jobs. Null once that has ended.")]
    public CampaignView? Campaign { get; init; }
}

[Description("A campaign in progress. Its run is the one in hand, from 1, and is 0 before the first.")]
internal sealed record CampaignView(string Id, int Run, long Runs);

[Description("A job's predicted pattern, and the points measured against it.")]
internal sealed record TraceView(
    Scene? Scene,
    IReadOnlyList<PatternPointView> Pattern,
    IReadOnlyList<MeasuredGainView> Measured
);

[Description("Something that a person must do at the rig, such as moving the probe.")]
internal sealed record OperatorRequest(int Number, string Text);
