namespace RaTestbed.Routines;

/// <summary>How many samples each stage of a calibration gets. A reading with a phase counts for two without.</summary>
/// <param name="Elements">The number of elements.</param>
/// <param name="Poses">The number of poses after home.</param>
/// <param name="WithPhase">Whether the receiver's phases are used.</param>
/// <param name="WithChannels">Whether the channels are to be measured.</param>
internal sealed record SurveyBudget(int Elements, int Poses, bool WithPhase, bool WithChannels)
{
    /// <summary>Ten repeats give the noise to about a quarter, and later visits refine it.</summary>
    public const int FirstVisit = 10;
    public const int WeakRepeats = 6;

    /// <summary>
    /// Returns to the reference state: three among the channels' readings, three among the poses, and a last.
    /// </summary>
    public const int VisitsInStage = 3;

    /// <summary>A channel has about 26 unknowns, and the fit wants at least as many numbers.</summary>
    private const int LeastChannelReadings = 28;

    /// <summary>The first readings at home: a little over the least that gives every response.</summary>
    public int First => WithPhase ? Elements + 6 : AtPose;

    /// <summary>Phase retrieval needs about three powers for each response.</summary>
    public int AtPose => WithPhase ? Identification.OrthogonalReadings(Elements) : (3 * Elements) + 4;

    public int LaterVisit => WithPhase ? 2 : 4;

    /// <summary>For poses that do not fit at first, and for doubtful bits.</summary>
    public int Reserve => (WithPhase ? 6 : 8) * Elements;

    /// <summary>How often the validation leaves home and comes back.</summary>
    public int Returns => WithPhase ? 2 : 3;

    public int HeldOutAtHome => WithPhase ? (Elements / 2) + 4 : Elements + 8;

    public int HeldOutTurned => (Elements / (WithPhase ? 4 : 2)) + 4;

    /// <summary>Twice a channel's unknowns, or what the limit leaves of that.</summary>
    public int ForChannels =>
        !WithChannels ? 0
        : WithPhase ? 18 * Elements
        : Math.Clamp(
            (Limit * Elements) - Others - Reserve,
            LeastChannelReadings * Elements,
            2 * LeastChannelReadings * Elements
        );

    public int Total => Others + ForChannels;

    /// <summary>Readings for each element, as the manual promises them.</summary>
    private int Limit => WithPhase ? 60 : 150;

    private int Others =>
        First
        + (Poses * AtPose)
        + FirstVisit
        + WeakRepeats
        + FloorSurvey.Readings
        + (((2 * VisitsInStage) + 1) * LaterVisit)
        + HeldOutAtHome
        + HeldOutTurned
        + (WithChannels ? Sentinels.Settings * (1 + Returns) : 0);

    /// <summary>
    /// What a receiver that is clearly not linear may get besides, in all, while its law is poorly known. Only rough
    /// states, which blur the law, may take a calibration over the limit.
    /// </summary>
    public int ForLaw(bool rough) =>
        rough ? (WithPhase ? 24 : 44) * Elements : Math.Max((Limit * Elements) - Total - Reserve, 0);
}
