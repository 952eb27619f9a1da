using System.Numerics;
using RaTestbed.Core;
using static RaTestbed.Files.Tests.Samples;

namespace RaTestbed.Files.Tests;

public sealed class FormatTests
{
    private static readonly PatternOptions Plane = new() { Cut = "phi=0" };
    private static readonly PatternOptions Scaled = Plane with { PeakGainDbi = PeakDbi };

    private static readonly Dictionary<string, (Func<string> Text, PatternOptions Options, bool HasPhase)> Forms = new()
    {
        ["csv"] = (Csv, new(), true),
        ["no header, 0 to 360"] = (() => Cut("", a => $"{a},{GainDbi(a):F3}", 0, 360), new(), false),
        ["columns in another order"] = (
            () => Cut("Phase (°),Note,Gain (dBi),Azimuth", a => $"{PhaseDeg(a)},ok,{GainDbi(a)},{a}"),
            new(),
            true
        ),
        ["units on a row of their own"] = (() => Cut("Angle,Level\ndeg,dBi", a => $"{a},{GainDbi(a)}"), new(), false),
        ["radians, dBd, header in a comment"] = (
            () => Cut("# angle_rad gain_dbd", a => $"{a * Math.PI / 180} {GainDbi(a) - 2.15}"),
            new(),
            false
        ),
        ["units alone, under a title"] = (() => Cut("Horn 2\ndeg,dBi", a => $"{a},{GainDbi(a)}"), new(), false),
        ["a level turn at theta 0"] = (
            () => Cut("theta,phi,Gain (dBi) at 2.4 GHz", a => $"0,{a},{GainDbi(a)}"),
            new(),
            false
        ),
        ["azimuth and elevation"] = (
            () => Grid("az,el,gain_dbi", (t, p) => $"{p},{90 - t},{Field(t, p).Dbi}"),
            Plane,
            false
        ),
        ["received power"] = (
            () => Cut("Winkel;Pegel (dBm)", a => $"{a};{GainDbi(a) - 50}"),
            new() { PeakGainDbi = PeakDbi },
            false
        ),
        ["loss below the peak"] = (
            () => Cut("angle,attenuation_db", a => $"{a},{PeakDbi - GainDbi(a)}"),
            new() { PeakGainDbi = PeakDbi },
            false
        ),
        ["linear field"] = (
            () => Cut("", a => $"{a},{Math.Pow(10, GainDbi(a) / 20)}"),
            new() { Scale = Scale.Field, PeakGainDbi = PeakDbi },
            false
        ),
        ["second column"] = (
            () => Cut("angle,E-plane (dBi),H-plane (dBi)", a => $"{a},{a / 90.0},{GainDbi(a)}"),
            new() { Column = "h-plane (dBi)" },
            false
        ),
        ["a title that is a word of msi"] = (() => "Horizontal\n" + Csv(), new(), true),
        ["msi without counts"] = (() => Msi().Replace("AL 36", "AL", StringComparison.Ordinal), new(), false),
        ["msi in dBd"] = (() => Msi(), new(), false),
        ["msi in dBi"] = (() => Msi("7.25dBi"), new(), false),
        ["msi with its unit first"] = (() => Msi("(dBi) 7.25"), new(), false),
        ["cst"] = (Cst, Plane, true),
        ["cst, linear, in Ludwig's components"] = (
            () =>
                Grid(
                    "Theta [deg.]  Phi   [deg.]  Abs(Dir.)[      ]  Abs(Cross)[      ]  Phase(Cross)[deg.]  "
                        + "Abs(Copol)[      ]  Phase(Copol)[deg.]",
                    (t, p) => $"{t} {p} {Linear(t, p)} 0 0 {Linear(t, p)} {PhaseDeg(p == 0 ? t : -t)}"
                ),
            Plane,
            true
        ),
        ["cst in dB(V/m)"] = (
            () =>
                Cst()
                    .Replace("Gain", "E   ", StringComparison.Ordinal)
                    .Replace("dBi   ", "dB(V/m)", StringComparison.Ordinal),
            Scaled,
            true
        ),
        ["ffd"] = (() => Ffd(), Scaled, true),
        ["ffd without frequencies"] = (() => Ffd(frequencies: false), Scaled, true),
        ["hfss, long"] = (Hfss, Plane, false),
        ["hfss, linear"] = (
            () => Grid("Phi[deg],Theta[deg],GainTotal", (t, p) => $"{p},{t},{Linear(t, p)}"),
            Plane,
            false
        ),
        ["hfss, wide"] = (
            () =>
                Cut(
                    "\"Theta [deg]\",\"dB(GainTotal) [] - Freq='2.4GHz' Phi='90deg'\",\"dB(GainTotal)_1 [] - "
                        + "Freq='2.4GHz' Phi='0deg'\"",
                    a => $"{a},{Field(a, 90).Dbi},{GainDbi(a)}"
                ),
            Plane,
            false
        ),
        ["hfss, fields in two units"] = (
            () =>
                Cut("Phi [deg],Theta [deg],re(rETheta) [mV],im(rETheta) [V],re(rEPhi) [V],im(rEPhi) [V]", a =>
                    $"0,{a},{1000 * Field(a, 0).Theta.Real},{Field(a, 0).Theta.Imaginary},0,0"
                ),
            Scaled,
            true
        ),
        ["ffd with short keywords"] = (
            () =>
                Ffd()
                    .Replace("Frequencies", "Freq", StringComparison.Ordinal)
                    .Replace("Frequency 2.4e9", "freq 2.4GHz", StringComparison.Ordinal),
            Scaled,
            true
        ),
        ["ffs"] = (() => SolverFiles.Ffs(), Plane, true),
        ["ffe"] = (SolverFiles.Ffe, Plane, true),
        ["grasp, theta and phi"] = (() => SolverFiles.Grasp(1), Plane, true),
        ["grasp, circular"] = (() => SolverFiles.Grasp(2), Plane, true),
        ["grasp, Ludwig"] = (() => SolverFiles.Grasp(3), Plane, true),
        ["nec"] = (Nec, Plane, true),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Every_form_of_one_antenna_gives_its_closed_form(string form)
    {
        (Func<string> text, PatternOptions options, bool hasPhase) = Forms[form];

        PatternReading reading = Pattern(text(), options);

        Assert.Empty(reading.Questions);
        Assert.Equal(PeakDbi, reading.PeakGainDbi, 0.002);
        Assert.Equal(hasPhase, reading.HasPhase);
        foreach (int angle in Steps(-180, 180, 10))
        {
            Complex response = reading.Pattern.Response(angle);
            Assert.Equal(GainDbi(angle), 20 * Math.Log10(response.Magnitude), 0.005);
            Assert.Equal(hasPhase ? PhaseDeg(angle) : 0, double.RadiansToDegrees(response.Phase), 0.01);
        }
    }

    [Fact]
    public void The_vertical_cut_of_an_msi_file_counts_upward()
    {
        PatternReading reading = Pattern(Msi(), new() { Cut = "Vertical" });

        // The file's angle 350 is 10 degrees above the horizon.
        Assert.Equal(10, reading.Peak.AngleDeg);
        Assert.Equal(PeakDbi - 24, Units.Db(reading.Pattern.Response(100)), 0.005);
    }

    [Fact]
    public void The_peak_gain_is_the_whole_files_even_where_the_cut_misses_it()
    {
        PatternReading reading = Pattern(Cst(), new() { Cut = "theta = 90°", BoresightDeg = 0 });

        Assert.Equal(PeakDbi, reading.PeakGainDbi, 0.001);
        Assert.Equal(GainDbi(90), reading.Peak.GainDbi, 0.001);
        Assert.Contains(reading.Warnings, warning =>
            warning.Contains("misses the main beam", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void The_nearest_frequency_is_taken_and_a_far_one_is_doubted()
    {
        string text = Lines(
            "freq_ghz,angle_deg,gain_dbi",
            Steps(2, 4, 1)
                .SelectMany(ghz => Steps(0, 350, 10).Select(a => (FormattableString)$"{ghz},{a},{GainDbi(a) + ghz}"))
        );

        Assert.Equal(PeakDbi + 4, Pattern(text).PeakGainDbi, 1e-9);
        Assert.Equal(PeakDbi + 3, Pattern(text, new() { FrequencyHz = 3.1e9 }).PeakGainDbi, 1e-9);
        Assert.Empty(Pattern(text, new() { FrequencyHz = 3.1e9 }).Warnings);
        Assert.Contains(
            "is for 2 GHz, not 2.4 GHz",
            Assert.Single(Pattern(text, new() { FrequencyHz = 2.4e9 }).Warnings),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_dipole_from_nec2c_has_the_textbook_pattern_and_the_phase_of_its_offset()
    {
        string nec2c = Outside.Require("nec2c", "nec2c");
        using var scratch = new Scratch();

        // A half-wave dipole along z at a wavelength of 1 m, 0.1 m from the origin along x.
        scratch.Write(
            "dipole.nec",
            "CM dipole\nCE\nGW 1 21 0.1 0 -0.24 0.1 0 0.24 0.0005\nGE 0\nFR 0 1 0 0 299.8 0\nEX 0 1 11 0 "
                + "1\nRP 0 37 72 1000 0 0 5 5\nEN\n"
        );
        Assert.Equal(0, Tool.Finish(Tool.Start(nec2c, scratch.Folder, "-i", "dipole.nec", "-o", "dipole.out")).Status);
        string listing = System.IO.File.ReadAllText(scratch.PathOf("dipole.out"));
        PatternReading ePlane = Pattern(listing, new() { Cut = "phi=0", BoresightDeg = 90 });
        PatternReading hPlane = Pattern(listing, new() { Cut = "theta=90" });

        Assert.Equal(2.15, ePlane.PeakGainDbi, 0.05);
        foreach (int off in Steps(-60, 60, 15))
        {
            double textbook = double.CosPi(double.SinPi(off / 180.0) / 2) / double.CosPi(off / 180.0);
            Assert.Equal(2.15 + (20 * Math.Log10(textbook)), Units.Db(ePlane.Pattern.Response(off)), 0.15);
            Assert.Equal(
                36 * (double.CosPi(off / 180.0) - 1),
                Units.PhaseDeg(hPlane.Pattern.Response(off) / hPlane.Pattern.Response(0)),
                0.05
            );
        }

        // Turned half a turn in its E plane, a dipole is upside down.
        Assert.Equal(180 - 72, Units.PhaseDeg(ePlane.Pattern.Response(180) / ePlane.Pattern.Response(0)), 0.05);
        Assert.Contains(
            "input deck",
            Refusal(() => AnyFile.Read(scratch.PathOf("dipole.nec"), new())),
            StringComparison.Ordinal
        );
    }

    private static double Linear(double thetaDeg, double phiDeg) => Math.Pow(10, Field(thetaDeg, phiDeg).Dbi / 10);
}
