using System.Numerics;
using System.Text;
using RaTestbed.Core;

namespace RaTestbed.Files.Tests;

/// <summary>Writes one made-up antenna and one made-up shifter in each format, from closed forms.</summary>
internal static class Samples
{
    public const double PeakDbi = 7.25;

    public const string Rig = """
        name = "test"
        frequency_hz = 2.4e9
        [array]
        elements = 4
        [[rotators]]
        driver = "sim"
        min_deg = -90
        max_deg = 90
        [[phase_shifters]]
        driver = "sim"
        bits = 6
        [[attenuators]]
        driver = "sim"
        bits = 5
        step_db = 1.0
        [probe]
        driver = "sim"
        [receiver]
        driver = "sim"
        isotropic_dbm = -45

        """;

    /// <summary>A beam that leans 10 degrees toward rising angles, so that a wrong sense of angle shows.</summary>
    public static double GainDbi(double angleDeg) => PeakDbi - (12 * (1 - double.CosPi((angleDeg - 10) / 180)));

    public static double PhaseDeg(double angleDeg) => 40 * double.SinPi(angleDeg / 180);

    /// <summary>
    /// The same antenna in space, facing near +z and polarised along x. Its cut phi=0 is <see cref="GainDbi"/>.
    /// </summary>
    public static (double Dbi, Complex Theta, Complex Phi) Field(double thetaDeg, double phiDeg)
    {
        double x = double.SinPi(thetaDeg / 180) * double.CosPi(phiDeg / 180);
        double z = double.CosPi(thetaDeg / 180);
        double dbi = PeakDbi - (12 * (1 - (x * double.SinPi(10.0 / 180)) - (z * double.CosPi(10.0 / 180))));
        Complex field = Complex.FromPolarCoordinates(Math.Pow(10, dbi / 20), double.DegreesToRadians(40 * x));
        return (dbi, field * double.CosPi(phiDeg / 180), -field * double.SinPi(phiDeg / 180));
    }

    public static IEnumerable<int> Steps(int from, int to, int step) =>
        Enumerable.Range(0, ((to - from) / step) + 1).Select(i => from + (i * step));

    public static string Lines(string header, IEnumerable<FormattableString> rows) =>
        $"{header}\n{string.Concat(rows.Select(row => FormattableString.Invariant(row) + "\n"))}";

    public static string Cut(string header, Func<int, FormattableString> row, int from = -180, int to = 180) =>
        Lines(header, Steps(from, to, 10).Select(row));

    public static string Grid(string header, Func<int, int, FormattableString> row) =>
        Lines(header, Steps(0, 330, 30).SelectMany(phi => Steps(0, 180, 10).Select(theta => row(theta, phi))));

    public static string Csv() => Cut("angle_deg,gain_dbi,phase_deg", a => $"{a},{GainDbi(a):F3},{PhaseDeg(a):F3}");

    public static string Msi(string gain = "5.10") =>
        Cut($"NAME made up\nFREQUENCY 2400\nGAIN {gain}\nHORIZONTAL 36", a => $"{a} {PeakDbi - GainDbi(-a):F3}", 0, 350)
        + Cut("VERTICAL 36", a => $"{a} {2 * (PeakDbi - GainDbi(-a)):F3}", 0, 350);

    public static string Cst() =>
        Grid(
            "Theta [deg.]  Phi   [deg.]  Abs(Gain)[dBi   ]   Abs(Theta)[dBi   ]  Phase(Theta)[deg.]  Abs(Phi "
                + " )[dBi   ]  Phase(Phi  )[deg.]  "
                + "Ax.Ratio[dB    ]\n"
                + new string('-', 120),
            (t, p) => $"{t, 8:F3} {p, 12:F3} {Field(t, p).Dbi, 14:0.0000e+00} {Both(Polar, t, p)}   4.000e+01"
        );

    public static string Ffd(bool frequencies = true) =>
        Lines(
            "0 180 19\n-180 180 13" + (frequencies ? "\nFrequencies 1\nFrequency 2.4e9" : ""),
            Steps(0, 180, 10)
                .SelectMany(t => Steps(-180, 180, 30).Select(p => Field(t, p)))
                .Select(f =>
                    (FormattableString)$"{f.Theta.Real:E6} {f.Theta.Imaginary:E6} {f.Phi.Real:E6} {f.Phi.Imaginary:E6}"
                )
        );

    public static string Hfss() =>
        Grid("\"Freq [GHz]\",\"Phi [deg]\",\"Theta [deg]\",\"dB(GainTotal) []\"", (t, p) =>
            $"2.4,{p},{t},{Field(t, p).Dbi:F4}"
        );

    public static string Nec() =>
        Grid(
            "                                    FREQUENCY= 2.4000E+03 MHZ\n"
                + "                           - - - RADIATION PATTERNS - - -\n\n"
                + "  - - ANGLES - -           - POWER GAINS -       - - - POLARIZATION - - -"
                + "    - - - E(THETA) - - -    - - - E(PHI) - - -\n"
                + "  THETA     PHI        VERT.   HOR.    TOTAL      AXIAL     TILT   SENSE "
                + "    MAGNITUDE    PHASE      MAGNITUDE    PHASE\n"
                + " DEGREES  DEGREES       DB      DB      DB        RATIO     DEG.         "
                + "     VOLTS/M    DEGREES      VOLTS/M    DEGREES",
            (t, p) =>
                $"{t, 8:F2}{p, 9:F2}   -999.99-999.99{Field(t, p).Dbi, 9:F3}  .00000  0.00  LINEAR {Both(Volts, t, p)}"
        );

    /// <summary>
    /// An analogue shifter: 264 degrees along an S curve from 0 to 22 V, with 7.7 dB of loss at the ends and 10.9 in
    /// the middle.
    /// </summary>
    public static (double LossDb, double PhaseDeg) Shifter(double volts) =>
        (7.7 + (3.2 * double.SinPi(volts / 22)), 132 * (1 - double.CosPi(volts / 22)));

    public static string States() =>
        Lines(
            "code,phase_deg,loss_db",
            Steps(0, 22, 1).Select(v => (FormattableString)$"{v},{Shifter(v).PhaseDeg:F3},{Shifter(v).LossDb:F3}")
        );

    /// <summary>
    /// The shifter behind a cable that turns its phase by a degree for each MHz from 2.4 GHz, which is off the grid.
    /// </summary>
    public static string Touchstone(double volts, string form = "RI", string unit = "Hz", double unitHz = 1) =>
        Lines(
            $"! made up\n# {unit} S {form} R 50",
            Steps(2310, 2490, 60)
                .Select(mhz =>
                {
                    double loss = Shifter(volts).LossDb;
                    double phase = Shifter(volts).PhaseDeg - (mhz - 2400);
                    double size = Math.Pow(10, -loss / 20);
                    (double a, double b) =
                        form == "DB" ? (-loss, phase)
                        : form == "MA" ? (size, phase)
                        : (size * double.CosPi(phase / 180), size * double.SinPi(phase / 180));
                    return (FormattableString)$"  {mhz * 1e6 / unitHz} 0.1 0.2 {a:F7} {b:F7} 0.3 0.4 0.5 0.6";
                })
        );

    public static void WriteShifter(Scratch scratch, string folder)
    {
        foreach (double volts in Steps(0, 44, 1).Select(half => half / 2.0))
            scratch.Write(Invariant($"{folder}/V{volts}.s2p"), Touchstone(volts));
    }

    public static TextFile File(string text) => TextFile.Decode("file", Encoding.UTF8.GetBytes(text));

    public static PatternReading Pattern(string text, PatternOptions? options = null) =>
        PatternReader.Read(Data(text, options), options ?? new());

    public static DataFile Data(string text, TableOptions? options = null) =>
        DataFile.Open("file", Encoding.UTF8.GetBytes(text), options ?? new());

    public static StateReading StatesIn(string text, TableOptions? options = null) =>
        StateCsv.Read(Data(text, options), options ?? new());

    public static string Refusal(Func<object> read) => Assert.Throws<InputException>(read).Message;

    private static string Polar(Complex field) =>
        Invariant($"{Math.Max(20 * Math.Log10(field.Magnitude), -200), 14:0.0000e+00} ")
        + Invariant($"{(double.RadiansToDegrees(field.Phase) + 360) % 360, 12:F3}");

    private static string Volts(Complex field) =>
        Invariant($"{field.Magnitude:E5} {double.RadiansToDegrees(field.Phase), 9:F3}");

    private static string Both(Func<Complex, string> show, int theta, int phi) =>
        $"{show(Field(theta, phi).Theta)} {show(Field(theta, phi).Phi)}";
}
