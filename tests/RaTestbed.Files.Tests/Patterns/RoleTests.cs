using RaTestbed.Core;
using static RaTestbed.Files.Tests.Samples;

namespace RaTestbed.Files.Tests;

/// <summary>Tables as labs save them. Each is read as the closed form, or asks.</summary>
public sealed class RoleTests
{
    private static readonly PatternOptions Scaled = new() { PeakGainDbi = PeakDbi };

    private static readonly Dictionary<string, LabTable> Tables = new()
    {
        ["S11's phase"] = new(Cut("Angle;S21 (dB);ang_deg(S(1,1))", a => $"{a};{GainDbi(a) - 40};{a / 2}"), Scaled),
        ["all S-parameters"] = new(
            Cut("Angle;S11 (dB);S11 (deg);S21 (dB);S21 (deg)", a => $"{a};-9;{a / 2};{GainDbi(a) - 40};{PhaseDeg(a)}"),
            Scaled
        )
        {
            HasPhase = true,
        },
        ["a reference's phase"] = new(
            Cut("Angle,Gain (dBi),Ref phase,Rx phase", a => $"{a},{GainDbi(a)},{a},{PhaseDeg(a)}"),
            new()
        )
        {
            HasPhase = true,
        },
        ["phase titled angle"] = new(
            Cut("Azimuth,Gain (dBi),Angle (deg)", a => $"{a},{GainDbi(a)},{PhaseDeg(a)}"),
            new() { PhaseColumn = "3" }
        )
        {
            HasPhase = true,
            Asks = "--phase-column",
        },
        ["radians"] = new(
            Cut("angle,gain_dbi,phase", a => $"{a},{GainDbi(a)},{PhaseDeg(a) * Math.PI / 180}"),
            new() { PhaseUnit = "rad" }
        )
        {
            HasPhase = true,
            Asks = "radians",
        },
        ["set and encoder"] = new(Cut("Set angle,Encoder,Gain (dBi)", a => $"{a - 3},{a},{GainDbi(a)}"), new()),
        ["two angles alike"] = new(
            Cut("Angle 1,Angle 2,Gain (dBi)", a => $"{a - 3},{a},{GainDbi(a)}"),
            new() { AngleColumn = "Angle 2" }
        )
        {
            Asks = "--angle-column",
        },
        ["a row number"] = new(Cut("No.,Angle,Gain (dBi)", a => $"{(a / 10) + 19},{a},{GainDbi(a)}"), new()),
        ["jitter in elevation"] = new(Cut("El,Az,Gain (dBi)", a => $"{0.4 * Math.Sin(a)},{a},{GainDbi(a)}"), new()),
        ["jitter in phi"] = new(
            Grid("theta,phi,gain_dbi", (t, p) => $"{t},{p + (0.05 * Math.Sin(t + p))},{Field(t, p).Dbi}"),
            new() { Cut = "phi=0" }
        ),
        ["jitter in frequency"] = new(Cut("Angle,Freq (Hz),Gain (dBi)", a => $"{a},{2.4e9 + a},{GainDbi(a)}"), new()),
        ["frequencies as titles"] = new(
            Cut("Angle,2.4 GHz,5.8 GHz", a => $"{a},{GainDbi(a)},{GainDbi(-a) + 1}"),
            new() { FrequencyHz = 2.41e9 }
        ),
        ["numbers as titles"] = new(
            Cut("Angle,2400,2450", a => $"{a},{GainDbi(-a)},{GainDbi(a)}"),
            new() { FrequencyHz = 2.45e9 }
        )
        {
            Asks = "--column",
        },
        ["a matrix"] = new(
            Cut("Theta/Phi,0,90", a => $"{a},{GainDbi(a)},{Field(a, 90).Dbi}"),
            new() { ThetaColumn = "1", Cut = "phi=0" }
        )
        {
            Asks = "matrix",
        },
        ["two polarisations"] = new(
            Cut("Pol,Angle,Gain (dBi)", a => $"H,{a},{GainDbi(-a) - 9}\nV,{a},{GainDbi(a)}"),
            new() { Where = "pol=v" }
        )
        {
            Asks = "--where",
        },
        ["each angle read twice"] = new(
            Cut("Angle,Gain (dBi)", a => $"{a},{GainDbi(a)}\n{a},{GainDbi(a) - 0.4}"),
            new()
        ),
        ["Finnish"] = new(
            Cut("Kulma;Vahvistus;Vaihe", a => $"{a};{GainDbi(a)};{PhaseDeg(a)}"),
            new()
            {
                AngleColumn = "kulma",
                Column = "2",
                PhaseColumn = "Vaihe",
            }
        )
        {
            HasPhase = true,
        },
        ["no header"] = new(
            Cut("", a => $"{PhaseDeg(a)} {a} {GainDbi(a)}"),
            new()
            {
                AngleColumn = "2",
                Column = "3",
                PhaseColumn = "1",
            }
        )
        {
            HasPhase = true,
        },
        ["settings above"] = new(
            Cut("Scan\t0\t350\t10\nStep\t0\t90\t10\nPosition\tGain (dBi)", a => $"{a}\t{GainDbi(a)}"),
            new() { AngleColumn = "1" }
        )
        {
            Asks = "--angle-column",
        },
    };

    public static TheoryData<string> Names => [.. Tables.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_labs_table_gives_the_closed_form(string name)
    {
        LabTable table = Tables[name];

        PatternReading reading = Pattern(table.Text, table.Options);

        Assert.Empty(reading.Questions);
        Assert.Equal(table.HasPhase, reading.HasPhase);
        foreach (int angle in Steps(-180, 180, 10))
        {
            Assert.Equal(GainDbi(angle), Units.Db(reading.Pattern.Response(angle)), 0.005);
            Assert.Equal(table.HasPhase ? PhaseDeg(angle) : 0, Units.PhaseDeg(reading.Pattern.Response(angle)), 0.01);
        }

        if (table.Asks is not null)
        {
            Assert.Contains(Pattern(table.Text).Questions, question =>
                question.Contains(table.Asks, StringComparison.Ordinal)
            );
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("NaN")]
    [InlineData("#N/A")]
    [InlineData("timeout")]
    [InlineData("9.91E37")]
    [InlineData("-999")]
    [InlineData("0")]
    public void A_missed_reading_is_dropped_and_named(string cell)
    {
        PatternReading reading = Pattern(
            Cut("angle,level_dbm", a => $"{a},{(a == 20 ? cell : Invariant($"{GainDbi(a) - 50}"))}"),
            Scaled
        );

        Assert.Equal(35, reading.Points.Count);
        Assert.Equal(GainDbi(20), Units.Db(reading.Pattern.Response(20)), 0.2);
        Assert.Contains("line 22", Assert.Single(reading.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_peak_near_zero_is_no_gain_unless_it_says_so()
    {
        static string Headed(string title) => Cut($"angle,{title}", a => $"{a},{GainDbi(a) - PeakDbi - 0.2}");

        Assert.Contains("normalised", Refusal(() => Pattern(Headed("Gain (dB)"))), StringComparison.Ordinal);
        Assert.Equal(-0.2, Pattern(Headed("Gain (dBi)")).PeakGainDbi, 1e-9);
    }

    [Fact]
    public void A_measured_front_half_under_our_own_header_asks_nothing()
    {
        PatternReading reading = Pattern(
            Cut("angle_deg,gain_dbi,phase_deg", a => $"{a},{GainDbi(a)},{PhaseDeg(a)}", -90, 90)
        );

        Assert.Empty(reading.Questions);
        Assert.Equal(GainDbi(-90), Units.Db(reading.Pattern.Response(100)), 1e-9);
        Assert.Equal(PhaseDeg(90), Units.PhaseDeg(reading.Pattern.Response(90)), 1e-9);
    }

    [Fact]
    public void Every_column_has_a_role() =>
        Assert.Equal(
            [ColumnRole.Unused, ColumnRole.Angle, ColumnRole.Unused, ColumnRole.Level, ColumnRole.Phase],
            Pattern(
                Cut("Commanded (deg),Actual (deg),S11 (dB),Gain (dBi),Phase", a =>
                    $"{a + 1},{a},-9,{GainDbi(a)},{PhaseDeg(a)}"
                )
            )
                .Columns.Select(use => use.Role)
        );

    /// <summary>
    /// With its options it asks nothing. Without them, a question has the words of <see cref="Asks"/>.
    /// </summary>
    private sealed record LabTable(string Text, PatternOptions Options)
    {
        public bool HasPhase { get; init; }

        public string? Asks { get; init; }
    }
}
