using System.Text.RegularExpressions;

namespace RaTestbed.Files;

/// <summary>How far a column is to be believed, where several could have the same role.</summary>
internal enum Standing
{
    /// <summary>It is probably of something else, such as a reference channel.</summary>
    Doubtful,

    /// <summary>What was asked for.</summary>
    Nominal,
    Plain,

    /// <summary>What came of it.</summary>
    Measured,
}

/// <summary>What the words of a title suggest, for patterns and state tables alike.</summary>
internal static partial class Titles
{
    private static readonly string[] Forms =
    [
        "abs",
        "mag",
        "magnitude",
        "amplitude",
        "phase",
        "ph",
        "arg",
        "ang",
        "cang",
        "re",
        "real",
        "im",
        "imag",
        "imaginary",
    ];

    /// <summary>Why a column is of no use whatever else its title says, or null.</summary>
    public static string? Aside(this Heading title)
    {
        bool isSignal = title.IsDecibels || title.SaysPhase() || title.IsLoss() || title.IsGain();
        return title switch
        {
            _ when title.Has("s11", "s22", "s33", "s44", "rl", "swr")
                    || title.Starts("return", "vswr", "reflection", "impedance")
                    || (
                        title.IsLoss()
                        && title.Mentions(
                            "retour",
                            "retorno",
                            "ritorno",
                            "rückfl",
                            "rueckfl",
                            "reflex",
                            "réflex",
                            "возврат",
                            "回波",
                            "反射"
                        )
                    ) => "a reflection",
            _ when title.Starts("err", "uncert", "std", "sigma") || (title.Has("rms") && !title.IsReceived()) =>
                "an error or a spread",
            _ when title.Has("ax", "ar") || title.Starts("axial") => "an axial ratio",
            _ when !isSignal && title.Starts("temp", "time", "date", "humid", "tilt") => "a logged condition",
            _ when !isSignal
                    && (
                        title.Starts("supply", "vsup", "vdd", "vcc", "vss", "vee", "batt", "vbat", "psu", "versorg")
                        || title.Has("rail", "avdd", "dvdd")
                    ) => "a supply",
            _ => null,
        };
    }

    public static Standing StandingOf(this Heading title) =>
        title switch
        {
            _ when title.Has("ref", "reference", "cable", "noise", "deviation", "xpol", "cross") => Standing.Doubtful,
            _ when title.Starts(
                    "nominal",
                    "ideal",
                    "target",
                    "set",
                    "command",
                    "cmd",
                    "request",
                    "desired",
                    "expect",
                    "theor",
                    "planned",
                    "demand",
                    "soll"
                ) => Standing.Nominal,
            _ when title.Starts("actual", "meas", "encoder", "readback", "feedback", "reported", "achieved", "istw")
                    || title.Has("true", "read", "ist", "act") => Standing.Measured,
            _ => Standing.Plain,
        };

    public static bool IsFrequency(this Heading title) =>
        !title.IsDecibels
        && title.Words is [string first, ..]
        && (
            first == "f"
            || first.StartsWith("freq", StringComparison.Ordinal)
            || title.Mentions("frequen", "fréquen", "frecuen", "частот", "频率", "周波数")
        )
        && (title.TitleHz is null || !(title.IsGain() || title.SaysPhase()));

    /// <summary>The title has a word for phase.</summary>
    public static bool SaysPhase(this Heading title) =>
        title.Starts("phas") || title.Has("ph", "arg") || title.Words is ["ang" or "cang", "deg" or "rad", _, ..];

    /// <summary>A phase by any name, such as "S21 (deg)".</summary>
    public static bool IsPhase(this Heading title) =>
        title.SaysPhase()
        || title.Has("fase", "faza", "фаза", "pha", "phs")
        || title.Mentions("相位", "位相", "위상", "déphas")
        || (title.IsAngular && title.Has("shift"))
        || ((title.IsAngular || title.Has("angle", "ang")) && title.Has("s21", "s12"));

    public static bool IsReal(this Heading title) => title.Has("re", "real") && !title.IsAngular;

    public static bool IsImaginary(this Heading title) => title.Has("im", "imag", "imaginary");

    /// <summary>Decibels below something: a larger number is a weaker signal.</summary>
    public static bool IsLoss(this Heading title) =>
        title.SaysLoss() || (!title.IsGain() && title.Words.Any(word => LossWord().IsMatch(word)));

    /// <summary>The words for a loss that every version has known.</summary>
    public static bool SaysLoss(this Heading title) =>
        title.Has("loss", "il", "att", "dämpfung", "daempfung") || title.Starts("atten", "insertionloss");

    /// <summary>A phase that may grow with the length of the path, against the sense of S21.</summary>
    public static bool IsDelay(this Heading title) =>
        title.Has("lag")
        || title.Mentions("delay", "retard", "ritard", "retraso", "atraso", "verzöger")
        || title.Mentions("задержк", "延迟", "遅延");

    /// <summary>A field strength, as simulators title it.</summary>
    public static bool IsField(this Heading title) =>
        title.Starts("field") || title.Has("e", "abs") || title.Words.Any(word => FieldWord().IsMatch(word));

    public static bool IsGain(this Heading title) => title.Words.Any(word => GainWord().IsMatch(word));

    public static bool IsReceived(this Heading title) =>
        title.Starts("level", "power", "pwr", "pegel", "rssi", "s21", "s12", "field", "signal", "ampl", "rx", "receiv")
        || title.Has("e", "retotal", "retheta", "rephi", "etheta", "ephi")
        || title.Unit is "v/m" or "mw" or "uw" or "nw";

    /// <summary>A level by its unit or by a word that means nothing else.</summary>
    public static bool IsLevel(this Heading title) =>
        !title.IsPhase()
        && !title.IsAngular
        && (title.IsDecibels || title.IsLoss() || title.Starts("gain", "mag", "ampl"));

    /// <summary>What may be a level beside a column of angles.</summary>
    public static bool MayBeLevel(this Heading title) =>
        !title.IsPhase()
        && !title.IsAngular
        && !title.IsFrequency()
        && !title.Starts("ratio", "angle")
        && (
            title.IsDecibels
            || title.IsLoss()
            || title.IsGain()
            || title.IsReceived()
            || title.Has(
                "abs",
                "mag",
                "magnitude",
                "pattern",
                "plane",
                "value",
                "measured",
                "simulated",
                "horizontal",
                "vertical"
            )
        );

    /// <summary>An angle that is not said to be a phase.</summary>
    public static bool IsAngle(this Heading title) =>
        !(title.MayBeLevel() || title.IsPhase() || title.IsReal() || title.IsImaginary())
        && !title.Title.Contains('=', StringComparison.Ordinal)
        && title.Aside() is null
        && (
            (title.IsAngular && !title.Has("c", "f"))
            || title.Starts("angle", "angul", "ángul", "ângul", "angolo", "bearing", "угол")
            || title.Mentions("winkel", "角度")
            || title.Has("psi", "ang", "direction")
            || title.AxisOf() is not null
        );

    /// <summary>The axis of a sphere that the title names.</summary>
    public static SphereAxis? AxisOf(this Heading title) =>
        title switch
        {
            _ when title.Has("theta", "zenith") => SphereAxis.Theta,
            _ when title.Has("phi") => SphereAxis.Phi,
            _ when title.Has("az") || title.Starts("azimut") => SphereAxis.Azimuth,
            _ when title.Has("el", "elev") || title.Starts("elevation") => SphereAxis.Elevation,
            _ => null,
        };

    public static bool IsCode(this Heading title) =>
        ((title.Has("code", "state") || title.Words.Any(word => StateWord().IsMatch(word))) && title.Unit is null)
        || (
            title.Has("code", "state", "index", "word", "setting", "step", "dac", "bits", "zustand", "hex", "binary")
            && title.IsPlain()
            && !title.Has("axis")
        );

    public static bool IsVoltage(this Heading title) =>
        (title.Starts("control", "volt", "bias", "ctrl", "vctl", "vctrl", "vtune", "spannung") || title.Words is ["v"])
        && title.IsPlain();

    /// <summary>What a pattern or a table of states has a row for.</summary>
    public static bool IsSwept(this Heading title) => title.IsAngle() || title.IsCode() || title.IsVoltage();

    /// <summary>The title without the words in which the parts of one quantity differ.</summary>
    public static string Stem(this Heading title) => title.Without(Forms);

    /// <summary>A word that is also used for a row's number.</summary>
    public static bool MayCountRows(this Heading title) =>
        title.Has("index", "step") && !title.Has("code", "state", "word");

    /// <summary>A voltage or a current that comes out of the set-up, and is not put in.</summary>
    public static bool IsOutput(this Heading title) =>
        title.Starts("det", "out", "monitor", "sense", "adc", "rssi", "current");

    private static bool IsPlain(this Heading title) => !title.SaysPhase() && !title.IsAngular && !title.IsDecibels;

    [GeneratedRegex(
        @"gain|gewinn|ganancia|guadagno|усилени|增益|利得|^grlz$|"
            + "^dir(ectivity|total|theta|phi|lhcp|rhcp|l3x|l3y)?$"
    )]
    private static partial Regex GainWord();

    [GeneratedRegex(
        "loss(es)?$|d(ä|ae)mpfung|verlust|^(affaibl|att?[eé]nua|pertes?$|p[eé]rdi[dt]|perdas?$|demping|verlies)"
            + "|tłumien|затухан|ослаблен|потер|损耗|衰减|損失|減衰|손실|감쇠"
    )]
    private static partial Regex LossWord();

    [GeneratedRegex("^(estado|[eé]tat|stato|c[oó]digo|codice|код|состояние|状态|状態)$")]
    private static partial Regex StateWord();

    [GeneratedRegex("^r?e(total|theta|phi|[xyz]|[lr]hcp|l3[xy])$")]
    private static partial Regex FieldWord();
}

internal enum SphereAxis
{
    Theta,
    Phi,
    Azimuth,
    Elevation,
}
