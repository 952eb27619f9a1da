namespace RaTestbed.Core;

// The kinds of notice about a scene and its design. A kind's key and the keys of its values never change.
public sealed partial class Notice
{
    internal static Notice RepeatedSignal() =>
        Note("repeated_signal", "A signal direction is given more than once. It counts once.");

    internal static Notice RepeatedInterferer() =>
        Note("repeated_interferer", "An interferer is given more than once. It counts once.");

    internal static Notice SignalOnInterferer(double signalDeg, double capDb) =>
        Warning(
            "signal_on_interferer",
            "The signal at {signal_deg} degrees lies on an interferer, "
                + "so its gain cannot exceed the cap of {cap_db} dB.",
            ("signal_deg", signalDeg),
            ("cap_db", capDb)
        );

    internal static Notice SignalNearInterferer(double signalDeg, double interfererDeg) =>
        Warning(
            "signal_near_interferer",
            "The array can barely tell the signal at {signal_deg} degrees from the interferer at {interferer_deg}, "
                + "which may cost gain.",
            ("signal_deg", signalDeg),
            ("interferer_deg", interfererDeg)
        );

    internal static Notice Endfire() =>
        Warning(
            "endfire",
            "0 and 180 degrees lie along the array's axis, where its beam is widest and tells directions apart least."
        );

    internal static Notice OneElement() =>
        Warning("one_element", "One element forms no beam: only its pattern tells directions apart.");

    internal static Notice TooManyInterferers(int working, int interferers) =>
        Warning(
            "too_many_interferers",
            "{working} elements can null at most {nulls} directions, and there are {interferers} interferers.",
            ("working", working),
            ("nulls", working - 1),
            ("interferers", interferers)
        );

    internal static Notice NoGain() => Warning("no_gain", "A signal gets no gain: no element responds toward it.");

    internal static Notice TurnedDown(double turnDownDb) =>
        Warning(
            "turned_down",
            "The cap is met only by turning the whole array down by {turn_down_db:0.00} dB. "
                + "The gains and weights include that.",
            ("turn_down_db", turnDownDb)
        );

    internal static Notice FixedOffZero() =>
        Warning("fixed_off_zero", "Some elements cannot turn to zero. They are fixed at their nearest angle.");

    internal static Notice StoppedEarly() =>
        Warning(
            "stopped_early",
            "The work was stopped early. This is the best design found so far, and it meets the cap."
        );

    /// <summary>For a run whose ideal design was turned down, as no rig's beam is.</summary>
    internal Notice OfIdealModel() => Prefixed("In the ideal model: ", "applies_to", "ideal_model");
}
