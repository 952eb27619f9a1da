using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace RaTestbed.Simulation;

/// <summary>
/// A SCPI network analyser of the rig file's profile, as its last user left it: on S11, over a wide span, with
/// averaging and a correction on; a FieldFox as a spectrum analyser, and a PNA with port 1 switched off. Its trace
/// stays as it was until a sweep has been both started and waited for.
/// </summary>
internal sealed partial class VirtualAnalyser : VirtualLineDevice
{
    private const string Pna = "keysight-pna";
    private const string Ena = "keysight-ena";
    private const string FieldFox = "keysight-fieldfox";
    private const string Znb = "rs-znb";
    private const string Znle = "rs-znle";
    private const string CopperMountain = "copper-mountain";
    private const string LibreVna = "librevna";

    private const double HighestHz = 6e9;
    private const double HighestDbm = 0;

    /// <summary>LibreVNA's bit for a command error, in its event status register.</summary>
    private const int CommandError = 32;

    private static readonly Complex Correction = Complex.FromPolarCoordinates(1.5, 1);

    private static readonly Dictionary<string, string> AsLeft = new()
    {
        ["PAR"] = "S11",
        ["SWE:TYPE"] = "LIN",
        ["FREQ:STAR"] = "1e6",
        ["FREQ:STOP"] = "3e9",
        ["FREQ:CW"] = "1e9",
        ["POIN"] = "201",
        ["POW"] = "0",
        ["OUTP"] = "1",
        ["AVER"] = "16",
        ["CORR"] = "1",
        ["CALC:FORM"] = "MLOG",
        ["TRIG:SOUR"] = "INT",
        ["INST"] = "SA",
        ["POW:MODE"] = "OFF",
        ["TRIG:POIN"] = "ON",
    };

    private readonly SimulatedArray array;
    private readonly AnalyserPort port;
    private readonly string profile;
    private readonly string[] ownCommands;

    /// <summary>Each setting, by its header with no channel number.</summary>
    private Dictionary<string, string> settings = [];
    private Complex[] trace = [];
    private Sweep sweep;
    private int errors;

    public VirtualAnalyser(VirtualLink link)
        : base(link)
    {
        array = link.Array;
        port = new AnalyserPort(array);
        profile = ProfileOf(link);
        ownCommands = [.. (link.Jobs[0].Settings.Texts("extra_setup") ?? []).Select(HeaderOf)];
        Reset();
    }

    private enum Sweep
    {
        Held,
        Armed,
        Begun,
        NearlyOver,

        /// <summary>LibreVNA's program says that it has finished a moment before it stops.</summary>
        RunningOn,
    }

    /// <summary>Whether a program that serves an analyser has one plugged in.</summary>
    public bool IsPluggedIn { get; set; } = true;

    /// <summary>Given a trace as it would be sent, gives what is sent instead.</summary>
    public Func<string, string> Spoil { get; set; } = text => text;

    /// <summary>
    /// LibreVNA's tab that is in front. The generator's transmits, and keeps the VNA's from the device.
    /// </summary>
    public string Tab { get; set; } = "VNA";

    public bool HasVnaTab { get; set; } = true;

    public bool Transmits => profile == LibreVna ? Tab == "GEN" || sweep != Sweep.Held : IsOn("OUTP");

    private double CentreHz => (Setting("FREQ:STAR") + Setting("FREQ:STOP")) / 2;

    private double SpanHz => Setting("FREQ:STOP") - Setting("FREQ:STAR");

    private bool IsCw => settings["SWE:TYPE"] == (profile == Pna ? "CW" : "POIN");

    /// <summary>A PNA's port has a switch of its own, which OUTP? does not show.</summary>
    private bool HasStimulus => IsOn("OUTP") && (profile != Pna || settings["POW:MODE"] != "OFF");

    public static bool Serves(VirtualLink link) =>
        ProfileOf(link) is Pna or Ena or FieldFox or Znb or Znle or CopperMountain or LibreVna;

    public override void Reset()
    {
        settings = new(AsLeft);
        trace = [];
        sweep = profile == LibreVna ? Sweep.RunningOn : Sweep.Held;
        array.SourceOn = true;
    }

    protected override void Obey(string command)
    {
        foreach (string part in command.Split(';', StringSplitOptions.TrimEntries))
        {
            string value = part.Split(' ', 2).ElementAtOrDefault(1)?.ToUpperInvariant() ?? "";
            string header = HeaderOf(part);
            string? answer = (profile == LibreVna ? AnswerAsLibreVna(header, value) : AnswerAsBench(header, value))
                ?? AnswerAsAny(header);
            if (answer is { Length: > 0 })
                Send($"{answer}\n");
        }
    }

    private static string ProfileOf(VirtualLink link) =>
        link.Jobs[0].Settings.Text("profile")?.Trim().ToLowerInvariant() ?? "";

    private static string HeaderOf(string command) =>
        OptionalParts().Replace(command.Trim().Split(' ')[0].ToUpperInvariant(), "");

    private static string Print(double value) =>
        value.ToString("+0.00000000000E+000;-0.00000000000E+000", CultureInfo.InvariantCulture);

    [GeneratedRegex("^:?(SENS[0-9]?|SOUR[0-9]?|VNA):|[0-9]|:STAT(?=$|[?])|:SEQ|:IMM")]
    private static partial Regex OptionalParts();

    /// <summary>Empty for a setting that was taken, and null for a header that the family does not know.</summary>
    private string? AnswerAsBench(string header, string value) =>
        (header, profile) switch
        {
            ("SYST:ERR?", _) => errors-- > 0 ? "-113,\"Undefined header\"" : Done(() => errors = 0) + "+0,\"No error\"",
            ("*OPC?", _) => Done(Finish) + "1",
            ("*WAI", _) => Done(Finish),
            ("ABOR", _) => Done(() => sweep = Sweep.Held),
            ("FORM" or "FORM:DATA" or "BWID" or "BAND" or "CALC:PAR:SEL" or "CALC:PAR:COUN" or "INIT:CONT", _) => "",
            ("CALC:PAR:DEL:ALL", Pna) or ("INIT:CONT:ALL" or "SWE:COUN", Znb or Znle) => "",
            ("CALC:MATH:FUNC" or "DISP:WIND:ACT", Ena or CopperMountain) or ("POW:ALC", FieldFox) => "",
            ("INST", FieldFox) or ("POW:MODE", Pna) or ("TRIG:POIN", Ena or CopperMountain) => Set(
                header,
                value.Trim('"')
            ),
            ("CALC:PAR:DEF", FieldFox) when settings["INST"] != "NA" => null,
            ("CORR:USER", FieldFox) => Set("CORR", value),
            ("CALC:PAR:EXT", Pna) or ("CALC:PAR:SDEF", Znb or Znle) => Set("PAR", value.Split(',')[^1].Trim('\'')),
            ("CALC:PAR:DEF", Ena or CopperMountain or FieldFox) => Set("PAR", value),
            ("CALC:FORM" or "CALC:TRAC:FORM", _) => Set("CALC:FORM", value),
            ("SWE:POIN", _) => Set("POIN", value),
            ("AVER", not FieldFox) => Set("AVER", value is "OFF" or "0" ? "1" : "16"),
            ("AVER:COUN", _) => Set("AVER", value),
            ("SWE:TYPE" or "CORR" or "TRIG:SOUR", _) => Set(header, value),
            ("FREQ:CW", Pna or Znb or Znle) => Clamp(header, value, HighestHz),
            ("FREQ:CENT", _) => Tune(Math.Min(NumberOf(value) ?? 0, HighestHz), SpanHz),
            ("FREQ:SPAN", _) => Tune(CentreHz, NumberOf(value) ?? 0),
            ("POW", _) => Clamp(header, value, HighestDbm),
            ("OUTP", not FieldFox) => Set(header, value) + Done(() => array.SourceOn = IsOn(header)),
            ("OUTP?", not FieldFox) => IsOn("OUTP") ? "1" : "0",
            ("FREQ:CW?" or "FREQ:STAR?" or "FREQ:STOP?" or "POW?", _) => Print(Setting(header.TrimEnd('?'))),
            ("SWE:MODE", Pna) => Done(() => sweep = value == "SING" ? Sweep.Begun : Sweep.Held),
            ("INIT", Ena or CopperMountain) => Done(() => sweep = Sweep.Armed),
            ("INIT", _) => Done(() => sweep = Sweep.Begun),
            ("TRIG:SING", Ena or CopperMountain) when sweep == Sweep.Armed && settings["TRIG:SOUR"] == "BUS" => Done(
                () =>
                    sweep = Sweep.Begun
            ),
            ("CALC:DATA?", Pna or Znb or Znle) or ("CALC:DATA:SDATA?", FieldFox) => Pairs(isPolar: true),
            ("CALC:DATA:SDAT?", Ena) or ("CALC:TRAC:DATA:SDAT?", CopperMountain) => Pairs(isPolar: true),
            ("CALC:DATA:FDAT?", Ena) or ("CALC:TRAC:DATA:FDAT?", CopperMountain) => Pairs(
                settings["CALC:FORM"] == "POL"
            ),
            _ => null,
        };

    private string? AnswerAsLibreVna(string header, string value) =>
        header switch
        {
            "*ESR?" => $"{(errors > 0 ? CommandError : 0)}" + Done(() => errors = 0),
            "DEV:CONN?" => IsPluggedIn ? "206039903350" : "Not connected",
            "DEV:MODE" => value == "VNA" && !HasVnaTab ? null : Done(() => Tab = value),
            "DEV:MODE?" => Tab,
            "SWEEP" or "ACQ:IFBW" or "TRACE:RESUME" or "TRACE:TYPE" => "",
            "TRACE:PARAM" => Set("PAR", value.Split(' ')[^1]),
            "FREQ:START" or "FREQ:STOP" => Clamp(header[..9], value, HighestHz),
            "FREQ:START?" or "FREQ:STOP?" => Setting(header[..9]).ToString("0", CultureInfo.InvariantCulture),
            "ACQ:POINTS" => Set("POIN", value),
            "ACQ:AVG" => Set("AVER", value),
            "STIM:LVL" => Clamp("POW", value, HighestDbm),
            "STIM:LVL?" => settings["POW"],
            "ACQ:STOP" => Done(() => sweep = Sweep.Held),
            "ACQ:RUN?" => sweep == Sweep.Held ? "FALSE" : "TRUE",
            "ACQ:SINGLE" => Done(() => sweep = sweep == Sweep.Held ? Sweep.Begun : sweep),
            "ACQ:FIN?" when sweep == Sweep.Begun => Done(() => sweep = Sweep.NearlyOver) + "FALSE",
            "ACQ:FIN?" => Done(Finish) + "TRUE",
            "TRACE:DATA?" => Spoil(
                trace is []
                    ? "EMPTY"
                    : string.Join(
                        ',',
                        trace.Select(
                            (point, n) =>
                                string.Create(
                                    CultureInfo.InvariantCulture,
                                    $"[{n * 1e-3:0.0000},{point.Real:g6},{point.Imaginary:g6}]"
                                )
                        )
                    )
            ),
            _ => null,
        };

    private string? AnswerAsAny(string header)
    {
        if (header == "*IDN?")
            return $"RaTestbed,Virtual {profile},0,1.0";
        if (!ownCommands.Contains(header))
        {
            Refused++;
            errors++;
        }

        return null;
    }

    private void Finish()
    {
        if (sweep is not (Sweep.Begun or Sweep.NearlyOver))
            return;
        sweep = profile == LibreVna ? Sweep.RunningOn : Sweep.Held;
        Complex earlier = port.Latest;
        double frequencyHz =
            IsCw ? Setting("FREQ:CW")
            : SpanHz <= 1 ? CentreHz
            : 0;
        double share = 1 / Setting("AVER");
        Complex correction = IsOn("CORR") && profile != LibreVna ? Correction : 1;

        // With no stimulus the ratio is noise over noise.
        Complex[] swept =
        [
            .. port.Sweep(frequencyHz, (int)Setting("POIN"))
                .Select(s21 =>
                    !HasStimulus ? Complex.ImaginaryOne
                    : settings["PAR"] != "S21" ? 0.1
                    : correction * ((share * s21) + ((1 - share) * earlier))
                ),
        ];

        // A point trigger measures one point, and leaves the others as they were.
        bool isOnePoint = profile == Ena && IsOn("TRIG:POIN");
        trace = isOnePoint ? [swept[0], .. swept[1..].Select(_ => earlier)] : swept;
    }

    private string Pairs(bool isPolar) =>
        Spoil(
            string.Join(
                ',',
                (trace is [] ? new Complex[(int)Setting("POIN")] : trace)
                    .Select(point => isPolar ? point : 20 * Math.Log10(point.Magnitude))
                    .Select(point => $"{Print(point.Real)},{Print(point.Imaginary)}")
            )
        );

    private static string Done(Action act)
    {
        act();
        return "";
    }

    private double Setting(string header) => NumberOf(settings[header]) ?? 0;

    private bool IsOn(string header) => settings[header] is "1" or "ON";

    private string Set(string header, string value) => Done(() => settings[header] = value);

    /// <summary>A value beyond its range is taken as the limit, with no error.</summary>
    private string Clamp(string header, string value, double highest) =>
        Set(header, Math.Min(NumberOf(value) ?? 0, highest).ToString(CultureInfo.InvariantCulture));

    private string Tune(double centreHz, double spanHz) =>
        Set("FREQ:STAR", Print(centreHz - (spanHz / 2))) + Set("FREQ:STOP", Print(centreHz + (spanHz / 2)));
}
