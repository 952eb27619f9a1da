using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using RaTestbed.Core;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Cli.Tests;

public sealed class ReportTests
{
    private readonly Jobs jobs = new();

    [Theory]
    [InlineData("run", "elements pattern residuals")]
    [InlineData("sweep", "elements pattern residuals")]
    [InlineData("calibration", "channel-gains channel-phases element-patterns residuals rotators")]
    [InlineData("check", "residuals")]
    [InlineData("refused", "residuals")]
    [InlineData("unfinished", "readings")]
    public void A_report_needs_no_other_file_and_users_text_stays_text(string kind, string plots)
    {
        const string Awkward = "</title><script>alert(\"x\")</script> & 'ü'";
        using var scratch = new Scratch();
        var awkward = new Jobs(Awkward);
        string html = File.ReadAllText(JobReport.Write(awkward.Of(kind), awkward.Readings, scratch.Folder));

        Assert.Equal(Tags(JobReport.Html(jobs.Of(kind), jobs.Readings)), Tags(html));
        Assert.Contains(Awkward, Text(html));
        Assert.All(Regex.Matches(html, "(?:src|href)=\"([^\"]*)\""), link =>
            Assert.StartsWith("data:", link.Groups[1].Value)
        );
        Assert.Equal(
            plots.Split(' ').SelectMany(plot => new[] { $"{plot}.png", $"{plot}.svg" }).Append("report.html").Order(),
            Directory.GetFiles(scratch.Folder).Select(Path.GetFileName).Order()
        );
        Assert.All(plots.Split(' '), plot =>
            Assert.Contains("Simulated", PlotTests.Labels(File.ReadAllText(scratch.PathOf($"{plot}.svg"))))
        );
        Assert.All(plots.Split(' '), plot =>
            Assert.Contains(Convert.ToBase64String(File.ReadAllBytes(scratch.PathOf($"{plot}.svg"))), html)
        );
    }

    [Theory]
    [InlineData(
        "run",
        "Verdict: fail",
        "55 signal 12.77 12.25 11.00 ± 0.10 predicted ± 0.5 fail",
        "20 interferer < −100 −20.00 −70.00 ± 1.96 ≤ −12.5 pass"
    )]
    [InlineData(
        "run",
        "Rotation gained 1.50 dB",
        "unrotated 0.0 10.75 readings",
        "2 0.500 0.0 1.0 17 0",
        "text −30.0 to 45.5 12.25 readings yes"
    )]
    [InlineData(
        "run",
        "2026-03-04 10:00:00 UTC · 5.8 GHz · 5 readings · simulated",
        "Seed 1234567890123",
        "RaTestbed 9.8.7",
        "UTC 3 text text"
    )]
    [InlineData("sweep", "11.25 dB at 52°", "0.40 dB rms", "54 – −30.00 –")]
    [InlineData(
        "calibration",
        "1 −1.25 ± 0.01 123.4 ± 1.0 3.0°, 0.30 dB –",
        "2 – – – – dead",
        "1 1.50 ± 0.20 −1.002 ± 0.002 0.40 ± 0.40 reversed"
    )]
    [InlineData("calibration", "−90.0 ± unknown dBm", "gains are relative to that assumption")]
    [InlineData("check", "Verdict: inconclusive", "2 readings that the fit did not use: 0.35 dB rms, 0.40 dB at worst")]
    [InlineData("refused", "Verdict: fail", "The fit was refused")]
    [InlineData("unfinished", "Not finished: failed", "ratestbed runs resume run-7")]
    public void A_report_gives_the_jobs_figures_with_decimal_points_in_any_culture(
        string kind,
        params string[] expected
    )
    {
        CultureInfo usual = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = "," } };
        try
        {
            string text = Text(JobReport.Html(jobs.Of(kind), jobs.Readings));
            Assert.All(expected, words => Assert.Contains(words, text));
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }

    [Fact]
    public void The_pattern_plot_has_all_three_gains_and_the_cap()
    {
        using var scratch = new Scratch();
        JobReport.Write(jobs.Of("unfinished"), jobs.Readings, scratch.Folder);
        JobReport.Write(jobs.Of("run"), jobs.Readings, scratch.Folder);
        Assert.Superset(
            new HashSet<string>
            {
                "Model",
                "Predicted",
                "Measured",
                "Cap, −12.5 dB",
                "Array gain (dB)",
                "Direction (degrees)",
            },
            PlotTests.Labels(File.ReadAllText(scratch.PathOf("pattern.svg")))
        );
        Assert.Empty(Directory.GetFiles(scratch.Folder, "readings.*"));
    }

    [Fact]
    public void A_real_rigs_pattern_plot_names_each_live_element_and_no_simulator()
    {
        using var scratch = new Scratch();
        StoredJob job = jobs.Of("calibration");
        JobReport.Write(job with { Origin = job.Origin with { Simulated = false } }, [], scratch.Folder);
        HashSet<string> labels = PlotTests.Labels(File.ReadAllText(scratch.PathOf("element-patterns.svg")));
        Assert.Equal(
            ["Element 1", "Element 3"],
            labels.Where(label => label.StartsWith("Element ", StringComparison.Ordinal)).Order()
        );
        Assert.DoesNotContain("Simulated", labels);
    }

    [Fact]
    public void A_sweeps_points_have_their_intervals_in_both_plots()
    {
        SweepResult sure = jobs.Sweep with { Pattern = [new(50, null, 10, 10.5), new(52, null, 11, 11.25)] };
        SweepResult unsure = sure with
        {
            Pattern = [.. sure.Pattern.Select(point => point with { UncertaintyDb = 1 })],
        };
        Assert.All(BeamCharts.Residuals(unsure).Series.Single().Errors!, barDb => Assert.Equal(1.96, barDb, 0.001));
        Assert.Contains("11.25 ± 1.96 dB at 52°", Text(Html(unsure)));

        // Each of the two bars is one path.
        Assert.Equal(Strokes(sure) + 2, Strokes(unsure));

        string Html(SweepResult sweep) =>
            JobReport.Html(jobs.Of("sweep") with { Result = new SweepJobResult(sweep) }, []);
        int Strokes(SweepResult sweep)
        {
            string svg = Regex.Match(Html(sweep), "Plot: pattern\" src=\"[^,]*,([^\"]*)").Groups[1].Value;
            return Regex.Count(
                System.Text.Encoding.UTF8.GetString(Convert.FromBase64String(svg)),
                "<path [^>]*stroke="
            );
        }
    }

    [Theory]
    [InlineData(2.5, 0)]
    [InlineData(-13, -15)]
    [InlineData(-300, -30)]
    public void The_axis_of_element_patterns_ends_under_the_lowest_point(double lowestDbi, double bottomDbi)
    {
        EmbeddedPattern element = new(
            0,
            [new(90, 0, new(8, 0.1), default), new(150, 60, new(lowestDbi, 0.1), default)]
        );
        Assert.Equal(new(bottomDbi, 10), PatternsReport.GainAxis([element]));
    }

    [Theory]
    [InlineData(Units.NoPowerDb)]
    [InlineData(double.NaN)]
    [InlineData(double.NegativeInfinity)]
    public void A_run_that_found_no_power_is_reported_without_a_nonsense_number(double db)
    {
        RunResult nothing = jobs.Run with
        {
            Directions = [new(0, Role.Signal, db, db, db, double.PositiveInfinity, Verdict.Inconclusive)],
            Pattern = [new(0, db, db), new(180, db, db)],
            RotationGainDb = db - db,
        };
        string text = Text(JobReport.Html(jobs.Of("run") with { Result = new RunJobResult(nothing) }, []));
        Assert.Contains("inconclusive", text);
        Assert.DoesNotMatch("NaN|Infinity|∞|−300", text);
    }

    [Fact]
    public void A_very_fine_sweep_makes_a_small_report_that_says_what_it_leaves_out()
    {
        PatternPoint[] pattern =
        [
            .. Enumerable.Range(0, 100_001).Select(i => new PatternPoint(0.0018 * i, null, 10, 10 + Math.Sin(i))),
        ];
        string html = JobReport.Html(
            jobs.Of("sweep") with
            {
                Result = new SweepJobResult(jobs.Sweep with { Pattern = pattern }),
            },
            []
        );
        Assert.InRange(html.Length, 0, 3_000_000);
        Assert.Contains("only the highest and lowest", html);
        Assert.Contains("too many directions", html);
    }

    private static string[] Tags(string html) => [.. Regex.Matches(html, @"</?\w+").Select(tag => tag.Value)];

    private static string Text(string html) =>
        WebUtility.HtmlDecode(Regex.Replace(Regex.Replace(html, "<[^>]*>", " "), @"\s+", " "));
}
