using System.Globalization;
using RaTestbed.Devices;

namespace RaTestbed.Simulation;

/// <summary>
/// A SCPI power meter, analyser or generator, after the rig file's profile. It keeps the traps of real ones: a fetch
/// gives the old result until a new one is triggered and finished, an untuned one reads wrong, and mistakes go to the
/// error queue in silence.
/// </summary>
internal sealed class VirtualInstrument : VirtualLineDevice
{
    private const string UnknownHeader = "-113,\"Undefined header\"";
    private const string OutOfRange = "-222,\"Data out of range\"";
    private const string Stale = "-230,\"Data corrupt or stale\"";
    private const double UntunedErrorDb = -3;
    private const double SweepS = 0.02;
    private const int QueueLength = 30;

    /// <summary>An N1914A makes 20 readings a second, and left to itself averages 128 of them at a low level.</summary>
    private const double AverageS = 0.05;
    private const int AutomaticAverages = 128;
    private const double LowLevelDbm = -50;

    private static readonly string[] PlainSettings =
    [
        "CONF",
        "MRAT",
        "ABOR",
        "AVER:SDET",
        "AVER:STAT",
        "AVER:TCON",
        "FORM",
        "FUNC",
        "FREQ:SPAN",
        "BWID",
        "BAND:RES",
        "CALC:MARK:STAT",
        "CALC:MARK:X",
        "CALC:MARK:CPE",
        "TRAC:MODE",
        "INIT:CONT",
        "TRIG:SOUR",
        "TRIG:SEQ:SOUR",
        "TRIG:DEL:AUTO",
        "DET:TRAC",
        "DET:FUNC",
        "BWID:VID:AUTO",
        "BAND:VID:AUTO",
        "SWE:TIME:AUTO",
        "CALC:MARK:MODE",
        "CALC:MARK:TRAC",
        "CALC:MARK:FUNC",
        "DISP:WIN:TRAC:Y:SCAL:RLEV:OFFS",
        "DISP:WIND:TRAC:Y:SCAL:RLEV:OFFS",
        "FREQ:MODE",
        "POW:MODE",
        "OUTP:MOD:STAT",
        "IQ:STAT",
        "PULM:STAT",
        "*WAI",
    ];

    private readonly SimulatedArray array;
    private readonly string profile;
    private readonly bool isSource;
    private readonly bool startsInWatts;
    private readonly Dictionary<string, string> aliases = [];
    private readonly Queue<string> errors = new();
    private double frequencyHz;
    private double powerDbm;
    private double? finishedDbm;
    private long? startedAt;
    private bool watts;
    private bool averagesAutomatically;

    public VirtualInstrument(VirtualLink link)
        : base(link)
    {
        ISettings settings = link.Jobs[0].Settings;
        array = link.Array;
        Baud = link.Settings.Whole("baud") ?? 9600;
        isSource = link.Jobs.Any(job => job.Kind == "source");
        profile = settings.Text("profile")?.Trim().ToLowerInvariant() ?? "";
        startsInWatts = settings.Text("unit") is { } unit
            ? unit.StartsWith("W", StringComparison.OrdinalIgnoreCase)
            : profile == "rs-nrp";
        HighestHz = profile switch
        {
            "siglent-ssa3000x" => 3.2e9,
            "keysight-u2000" => 6e9,
            "rigol-dsa800" => 7.5e9,
            _ => 110e9,
        };

        // A rig file may give commands of its own, for an instrument that no profile knows.
        Dictionary<string, string> keys = new()
        {
            ["setup"] = "*WAI",
            ["extra_setup"] = "*WAI",
            ["trigger"] = "*WAI",
            ["read"] = "READ?",
            ["identify"] = "*IDN?",
            ["errors"] = "SYST:ERR?",
            ["busy"] = "STAT:OPER:COND?",
            ["sweep_time"] = "SWE:TIME?",
            ["frequency"] = "FREQ",
            ["power"] = "POW",
            ["output"] = "OUTP",
        };
        foreach ((string key, string meaning) in keys)
        {
            foreach (
                string command in link
                    .Jobs.SelectMany(job => job.Settings.Texts(key) ?? [])
                    .SelectMany(text => text.Split(';'))
            )
            {
                aliases[Header(command)] = meaning;
                aliases[Header(command).TrimEnd('?') + "?"] = meaning.TrimEnd('?') + "?";
            }
        }

        Reset();
    }

    public double HighestHz { get; set; }

    /// <summary>Its answer when the error queue is empty.</summary>
    public string NoError { get; set; } = "+0,\"No error\"";

    /// <summary>It answers ON and OFF for 1 and 0.</summary>
    public bool AnswersInWords { get; set; }

    /// <summary>
    /// Settings that the last user left wrong, by short header, and the dB by which each spoils a reading until it is
    /// set.
    /// </summary>
    public Dictionary<string, double> LeftModes { get; } = [];

    /// <summary>The short headers of settings that this model lacks.</summary>
    public HashSet<string> Lacks { get; } = [];

    /// <summary>The count that it has been set to average.</summary>
    public int Averages { get; private set; } = 1;

    /// <summary>Given a reading as it would be sent, gives what is sent instead, such as 9.91E37.</summary>
    public Func<string, string> Spoil { get; set; } = reading => reading;

    private bool IsMeasuring =>
        startedAt is { } start
        && array.Time.GetElapsedTime(start).TotalSeconds < (profile is "rs-nrp" or "siglent-ssa3000x" ? SweepS : 0);

    public override void Reset()
    {
        frequencyHz = profile == "" && !isSource ? array.Layout.FrequencyHz : 50e6;
        powerDbm = -135;
        finishedDbm = null;
        startedAt = null;
        watts = startsInWatts;
        averagesAutomatically = true;
        array.SourceOn &= !isSource;
    }

    protected override void Obey(string command)
    {
        string[] answers =
        [
            .. command
                .Split(';')
                .Select(part => Answer(Header(part), part.Trim().Split(' ', 2).ElementAtOrDefault(1)?.Trim()))
                .OfType<string>(),
        ];
        if (answers.Length > 0)
            Send(string.Join(';', answers) + "\n");
    }

    /// <summary>The short form, without numeric suffixes and optional nodes: SENSe1:FREQuency is FREQ.</summary>
    private static string Header(string command)
    {
        string header = command.Trim().Split(' ')[0].Split('\\')[0].ToUpperInvariant();
        IEnumerable<string> nodes = header
            .TrimEnd('?')
            .Split(':', StringSplitOptions.RemoveEmptyEntries)
            .Select(node => node.TrimEnd([.. "0123456789"]))
            .Select(node => node.Length <= 4 ? node : node[..("AEIOU".Contains(node[3]) ? 3 : 4)])
            .Where((node, place) => node != "IMM" && !(place == 0 && node is ("SENS" or "SOUR")));
        return string.Join(':', nodes).Replace("OUTP:STAT", "OUTP", StringComparison.Ordinal)
            + (header.EndsWith('?') ? "?" : "");
    }

    private static string Print(double value) =>
        value.ToString("+0.00000000E+00;-0.00000000E+00", CultureInfo.InvariantCulture);

    private static string? Do(Action act)
    {
        act();
        return null;
    }

    private string? Answer(string header, string? value) =>
        header switch
        {
            _ when Lacks.Contains(header) => Refuse(UnknownHeader),
            "*IDN?" =>
                $"RaTestbed,Virtual {(profile.Length > 0 ? profile : isSource ? "generator" : "power meter")},0,1.0",
            "*OPC?" => "1",
            "*CLS" => Do(errors.Clear),
            "*RST" => Do(Reset),
            "SYST:ERR?" => errors.TryDequeue(out string? error) ? error : NoError,
            "FREQ" or "FREQ:CENT" => NumberOf(value) is > 0 and double hertz && hertz <= HighestHz
                ? Do(() => frequencyHz = hertz)
                : Refuse(OutOfRange),
            "FREQ?" => frequencyHz.ToString("E12", CultureInfo.InvariantCulture),
            "POW" when isSource => NumberOf(value) is >= -135 and <= 20 and double level
                ? Do(() => powerDbm = level)
                : Refuse(OutOfRange),
            "POW?" when isSource => Print(powerDbm),
            "OUTP" when isSource => Do(() => array.SourceOn = value?.ToUpperInvariant() is "1" or "ON"),
            "OUTP?" when isSource && AnswersInWords => array.SourceOn ? "ON" : "OFF",
            "OUTP?" when isSource => array.SourceOn ? "1" : "0",
            "UNIT:POW" => Do(() => watts = value?.ToUpperInvariant() == "W"),
            "AVER:COUN:AUTO" => Do(() => averagesAutomatically = value?.ToUpperInvariant() is "1" or "ON"),
            "AVER:COUN" => Do(() => Averages = (int)(NumberOf(value) ?? 1)),
            "INIT" => Do(() => startedAt = array.Time.GetTimestamp()),
            "STAT:OPER:COND?" => IsMeasuring ? "16" : "0",
            "SWE:TIME?" => Print(SweepS),
            "READ?" or "MEAS?" => Report(Measure()),
            "FETC?" or "CALC:MARK:Y?" => Fetch(),
            _ when PlainSettings.Contains(header) => Do(() => LeftModes.Remove(header)),
            _ => aliases.TryGetValue(header, out string? meaning) && meaning != header
                ? Answer(meaning, value)
                : Refuse(UnknownHeader),
        };

    private string? Fetch()
    {
        if (profile is "" or "rigol-dsa800" || (startedAt is not null && !IsMeasuring))
        {
            finishedDbm = Measure();
            startedAt = null;
        }
        return finishedDbm is { } level ? Report(level) : Refuse(Stale);
    }

    private double Measure()
    {
        array.Time.Sleep(TimeSpan.FromMilliseconds(array.Settings.ReadingTimeMs), CancellationToken.None);
        double dbm = array.ReadDbm() + LeftModes.Values.Sum();
        if (profile == "keysight-n1914a" && averagesAutomatically && dbm < LowLevelDbm)
            array.Time.Sleep(TimeSpan.FromSeconds(AutomaticAverages * AverageS), CancellationToken.None);
        return dbm + (Math.Abs(frequencyHz - array.Layout.FrequencyHz) > 1 ? UntunedErrorDb : 0);
    }

    private string Report(double dbm) => Spoil(Print(watts ? Math.Pow(10, dbm / 10) / 1000 : dbm));

    private string? Refuse(string error)
    {
        Refused++;
        if (errors.Count < QueueLength)
            errors.Enqueue(error);
        return null;
    }
}
