using System.Buffers.Binary;
using System.Xml.Linq;
using RaTestbed.Core;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Cli.Tests;

public sealed class ComparisonTests
{
    private const double NoiseDb = 0.1;
    private const double ReferenceDb = 0.3;

    private static readonly Jobs Samples = new();

    private int count;

    [Fact]
    public void Noise_averages_away_and_the_scale_does_not()
    {
        ComparisonRow row = Assert.Single(new JobComparison([Run(10), Run(10.02), Run(10.04), Run(10.06)]).Rows);
        Assert.Equal(10.03, row.Gain.Value, 1e-9);
        Assert.Equal(Math.Sqrt((0.01 / 4) + 0.09), row.Gain.Uncertainty, 1e-9);
    }

    [Fact]
    public void Scatter_beyond_the_budget_gives_students_interval()
    {
        // The standard deviation is 1 dB, and t for two degrees of freedom is 4.303.
        ComparisonRow row = Assert.Single(new JobComparison([Run(9), Run(10), Run(11)]).Rows);
        Assert.Equal(double.Hypot(4.303 / Math.Sqrt(3), 1.96 * ReferenceDb), row.Gain.HalfWidth(), 1e-3);
    }

    [Theory]
    [InlineData("calibration-6", 0.02)]
    [InlineData("calibration-9", 0.02 + 0.18)]
    public void The_scale_cancels_in_a_difference_only_on_one_calibration(string calibration, double variance)
    {
        StoredJob baseline = Run(7, Scheme.Fixed);
        baseline = baseline with { Origin = baseline.Origin with { CalibrationId = calibration } };
        Estimate gained = new JobComparison([baseline, Run(10)]).Rows[0].OverFixed!.Value;
        Assert.Equal(3, gained.Value, 1e-9);
        Assert.Equal(Math.Sqrt(variance), gained.Uncertainty, 1e-9);
    }

    [Fact]
    public void The_fixed_arrays_pointing_is_in_the_difference_and_does_not_average_away()
    {
        StoredJob Fixed(double gainDb)
        {
            StoredJob job = Run(gainDb, Scheme.Fixed);
            return job with
            {
                Result = new RunJobResult(((RunJobResult)job.Result!).Run with { PointingUncertaintyDb = 0.4 }),
            };
        }

        IReadOnlyList<ComparisonRow> rows = new JobComparison([Fixed(7), Fixed(7.02), Run(10)]).Rows;
        Assert.Equal(Math.Sqrt(0.01 + (0.01 / 2) + 0.16), rows[0].OverFixed!.Value.Uncertainty, 1e-9);
        Assert.Equal(Math.Sqrt((0.01 / 2) + 0.09), rows[1].Gain.Uncertainty, 1e-9);
    }

    [Theory]
    [InlineData(0, 0.93, 0.99)]
    [InlineData(1, 0.92, 0.99)]
    public void Intervals_of_three_repeats_hold_the_truth_19_times_in_20(double hiddenDb, double least, double most)
    {
        const int Trials = 600;
        Rng rng = new(5);
        int held = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            double sharedDb = rng.Normal(ReferenceDb);
            Estimate gain = new RepeatedGain(
                Enumerable
                    .Range(0, 3)
                    .Select(_ => ComparedJob.Of(Run(sharedDb + rng.Normal(double.Hypot(NoiseDb, hiddenDb))))!)
            ).Gain;
            held += Math.Abs(gain.Value) <= gain.HalfWidth() ? 1 : 0;
        }

        Assert.InRange((double)held / Trials, least, most);
    }

    [Fact]
    public void Failed_unfinished_and_copied_runs_are_named_and_not_averaged()
    {
        StoredJob passed = Run(10);
        JobComparison comparison = new([
            passed,
            passed,
            Run(10),
            Run(2, verdict: Verdict.Fail),
            Run(3) with
            {
                Result = null,
            },
            Run(7, Scheme.Fixed),
        ]);
        Assert.Equal([10, 2, 7], comparison.Rows.Select(row => row.Gain.Value));
        Assert.Equal(1, comparison.Rows[0].Repeats!.Count);
        Assert.Null(comparison.Rows[1].OverFixed);
        string notes = string.Join('\n', ComparisonNotes.Of(comparison));
        Assert.All(
            ["repeat: run-2.", "Did not pass: run-3.", "left out: run-4.", "Simulated", "Warning of every job"],
            text => Assert.Contains(text, notes)
        );
        Chart chart = new ComparisonCharts(predicted: false).Gain(comparison.Rows);
        Assert.Equal([2], Assert.Single(chart.Series, series => series.Doubt == Doubt.NotPassed).Y);
        Assert.Contains("Simulated", chart.Remarks);
    }

    [Fact]
    public void Other_rigs_and_references_are_said_to_be_so_and_kept_apart()
    {
        StoredJob here = Run(10);
        StoredJob elsewhere = Run(11, Scheme.Fixed);
        elsewhere = elsewhere with
        {
            Origin = elsewhere.Origin with { Traits = new Dictionary<string, string> { ["text"] = "other" } },
        };
        JobComparison comparison = new([here, elsewhere, Run(12, isotropicDbm: -47)]);
        Assert.Equal(
            ["Rotatable, rig 1, reference 1", "Rotatable, rig 1, reference 2", "Fixed, rig 2"],
            comparison.Rows.Select(row => row.Name)
        );
        Assert.All(comparison.Rows, row => Assert.Null(row.OverFixed));
        string notes = string.Join('\n', ComparisonNotes.Of(comparison));
        Assert.Contains("different rigs", notes);
        Assert.Contains("different references", notes);
    }

    [Fact]
    public void A_note_names_the_repeats_whose_interval_is_widened()
    {
        JobComparison comparison = new([Run(10), Run(10.5), Run(7, Scheme.Fixed), Run(7.1, Scheme.Fixed)]);
        string note = Assert.Single(ComparisonNotes.Of(comparison), note => note.Contains("Student's t"));
        Assert.True(note.Contains("run-1") && !note.Contains("run-3") && note.Contains("More repeats"), note);
    }

    [Fact]
    public void Of_several_fixed_series_the_one_with_the_same_label_is_the_baseline_or_a_note_says_that_none_is()
    {
        StoredJob[] baselines = [Run(7, Scheme.Fixed, label: "open"), Run(6, Scheme.Fixed, label: "shut")];
        JobComparison matched = new([.. baselines, Run(10, label: "shut")]);
        Assert.Equal(4, matched.Rows[0].OverFixed!.Value.Value, 1e-9);
        Assert.DoesNotContain(ComparisonNotes.Of(matched), note => note.Contains("several fixed"));
        JobComparison unmatched = new([.. baselines, Run(10)]);
        Assert.Null(unmatched.Rows[0].OverFixed);
        Assert.Contains("run-4", Assert.Single(ComparisonNotes.Of(unmatched), note => note.Contains("several fixed")));
    }

    [Fact]
    public void Covered_markers_show_around_those_above_them_and_a_wide_axis_has_ticks_enough()
    {
        JobComparison comparison = new([
            Run(18, signalDeg: 90),
            Run(18.05, Scheme.Fixed, signalDeg: 90),
            Run(-8, Scheme.Fixed, signalDeg: 160),
            Run(-8.1, Scheme.Fixed, Verdict.Fail, signalDeg: 160),
        ]);
        using ScottPlot.Plot plot = ChartPlotter.Plot(new ComparisonCharts(predicted: false).Gain(comparison.Rows));
        ScottPlot.MarkerStyle[] upward =
        [
            .. plot.GetPlottables<ScottPlot.Plottables.Markers>().Select(one => one.MarkerStyle).TakeLast(3),
        ];
        Assert.Equal(["Asterisk", "FilledCircle", "FilledSquare"], upward.Select(style => $"{style.Shape}"));
        Assert.All(upward[..2], style => Assert.True(style.Size > Math.Sqrt(2) * upward[2].Size));
        plot.GetSvgXml(410, 320);
        Assert.Equal([-5, 0, 5, 10, 15], plot.Axes.Left.TickGenerator.Ticks.Select(tick => tick.Position));
    }

    [Fact]
    public void On_an_axis_of_scenes_no_two_points_share_a_place()
    {
        JobComparison comparison = new([
            Run(10),
            Run(10.1, verdict: Verdict.Fail),
            Run(10, Scheme.Fixed),
            Run(9, interferers: [Sector.At(150)]),
        ]);
        Chart chart = new ComparisonCharts(predicted: false).Gain(comparison.Rows);
        double[] places = [.. chart.Series.Where(one => one.Drawn == Drawn.Markers).SelectMany(one => one.X).Order()];
        Assert.Equal([1, 1, 1, 2], places.Select(place => Math.Round(place)));
        Assert.All(places.Zip(places.Skip(1)), pair => Assert.True(pair.Second - pair.First > 0.15));
    }

    [Fact]
    public void Labels_part_the_runs_of_one_scene_but_not_a_curve()
    {
        Assert.Equal(
            ["Rotatable, open", "Rotatable, shut"],
            new JobComparison([Run(10, label: "open"), Run(11, label: "shut")]).Rows.Select(row => row.Name)
        );
        JobComparison curve = new([Run(10, signalDeg: 80, label: "80"), Run(11, signalDeg: 30, label: "30")]);
        Series points = new ComparisonCharts(predicted: false).Gain(curve.Rows).Series[1];
        Assert.Equal([30, 80], points.X);
        Assert.Equal([11, 10], points.Y);
    }

    [Fact]
    public void Only_a_doubt_that_others_lack_makes_a_point_hollow()
    {
        Notice shared = Notice.UnconfirmedAngles(["probe"]);
        JobComparison comparison = new([
            Noticed(30, 2, shared),
            Noticed(30, 3, shared),
            Noticed(60, 0, shared, Notice.BelowModel(4)),
            Noticed(90, 30, shared),
        ]);
        Assert.Equal(["filled", "hollow", "hollow"], comparison.Rows.Select(ComparisonTable.MarkerOf));
        Assert.Single(comparison.Rows[0].Notices, notice => notice.Kind == "outliers");
        IReadOnlyList<string> notes = ComparisonNotes.Of(comparison);
        Assert.StartsWith("Of every job: In all, 35 of 400", Assert.Single(notes, note => note.Contains("Wi-Fi")));
        Assert.Single(notes, note => note.StartsWith("Warning of run-4: Over 10%", StringComparison.Ordinal));
        Assert.Equal(
            ["Simulated", "All have warnings", "Hollow: has further warnings"],
            new ComparisonCharts(predicted: false).Gain(comparison.Rows).Remarks
        );
    }

    [Fact]
    public void A_note_leaves_its_point_filled_and_neither_the_table_nor_the_legend_calls_it_a_warning()
    {
        JobComparison comparison = new([Noticed(30, 2), Noticed(60, 0, Notice.BelowModel(4)), Noticed(90, 0)]);
        Chart chart = new ComparisonCharts(predicted: false).Gain(comparison.Rows);
        Assert.Equal([60], Assert.Single(chart.Series, series => series.Doubt == Doubt.Warned).X);
        Assert.Equal(["Simulated", "Hollow: has warnings, not just notes"], chart.Remarks);
        Assert.Equal(["1 note", "1 warning"], comparison.Rows.SelectMany(ComparisonTable.Marks));
    }

    [Fact]
    public void A_hollow_marker_is_white_inside_although_its_error_bar_and_its_level_cross_it()
    {
        JobComparison comparison = new([Noticed(30, 0), Noticed(60, 0, Notice.BelowModel(4))]);
        using ScottPlot.Plot plot = ChartPlotter.Plot(new ComparisonCharts(predicted: true).Gain(comparison.Rows));
        using var image = SkiaSharp.SKBitmap.Decode(plot.GetImageBytes(410, 340, ScottPlot.ImageFormat.Png));
        Assert.Equal(
            [false, true],
            comparison.Rows.Select(row =>
                plot.GetPixel(new(row.DirectionDeg!.Value, row.Gain.Value)) is var centre
                && image.GetPixel((int)centre.X, (int)centre.Y) == SkiaSharp.SKColors.White
            )
        );
    }

    [Fact]
    public void A_beam_is_marked_by_the_run_that_is_drawn_and_not_by_its_repeats()
    {
        JobComparison comparison = new([Noticed(30, 0), Noticed(30, 0, Notice.BelowModel(4))]);
        ComparisonCharts charts = new(predicted: false);
        Assert.Contains("Hollow: has warnings", charts.Gain(comparison.Rows).Remarks);
        Chart beams = charts.Beams(comparison.Rows);
        Assert.All(beams.Series, series => Assert.Equal(Doubt.None, series.Doubt));
        Assert.Equal(["Simulated"], beams.Remarks);
    }

    [Fact]
    public void The_models_curve_is_the_elements_pattern_between_the_measured_directions()
    {
        JobComparison comparison = new([Run(5, Scheme.Fixed, signalDeg: 30.5), Run(12, Scheme.Fixed, signalDeg: 100)]);
        Series curve = new ComparisonCharts(predicted: false).Gain(comparison.Rows, Model().Of(comparison.Rows)).Series[
            0
        ];
        Assert.Equal([30.5, .. Enumerable.Range(31, 70)], curve.X);

        // Three 3GPP elements in phase: 8 dBi, less 12 dB times the square of the angle in beamwidths of 65 degrees.
        Assert.All(curve.X.Zip(curve.Y), point =>
            Assert.Equal((10 * Math.Log10(3)) + 8 - (12 * Math.Pow((point.First - 90) / 65, 2)), point.Second, 0.01)
        );
    }

    [Theory]
    [InlineData("differ in their interferers")]
    [InlineData("take too long")]
    [InlineData("cannot be read")]
    public void Without_a_curve_the_model_is_marked_at_the_points_and_a_note_says_why(string why)
    {
        Sector[] interferers = why.Contains("interferers") ? [Sector.At(150)] : [];
        JobComparison comparison = new([Run(5, signalDeg: 30), Run(12, signalDeg: 100, interferers: interferers)]);
        ModelCurves model =
            why.Contains("read") ? new(_ => throw new InputException("No such driver."), CancellationToken.None)
            : why.Contains("long") ? Model(TimeSpan.Zero)
            : Model();
        Dictionary<Condition, ModelCurve> curves = model.Of(comparison.Rows);
        Assert.Contains(why, Assert.Single(curves).Value.Note);
        Series marks = new ComparisonCharts(predicted: false).Gain(comparison.Rows, curves).Series[0];
        Assert.Equal(Drawn.Levels, marks.Drawn);
        Assert.Equal([12, 12], marks.Y);
    }

    [Fact]
    public void A_calibration_or_nothing_finished_is_refused()
    {
        Assert.Throws<InputException>(() => new JobComparison([Run(10), Samples.Of("calibration")]));
        Assert.Throws<InputException>(() => new JobComparison([Samples.Of("unfinished")]));
    }

    [Fact]
    public void Pictures_are_a_column_wide_at_600_dots_an_inch()
    {
        Picture picture = Picture.Of(new ComparisonCharts(predicted: false).Beams(new JobComparison([Run(10)]).Rows));
        Assert.Equal("3.5in", XElement.Parse(picture.Svg()).Attribute("width")!.Value);
        byte[] png = picture.Png();
        Assert.Equal(2100, BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(16)));
        int dotsAMetre = BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(png.AsSpan().IndexOf("pHYs"u8) + 4));
        Assert.Equal(600, dotsAMetre * 0.0254, 0.01);
    }

    private static ModelCurves Model(TimeSpan? limit = null) =>
        new(_ => ArrayModel.Uniform(3), TestContext.Current.CancellationToken)
        {
            TimeLimit = limit ?? TimeSpan.FromMinutes(5),
        };

    /// <summary>A run of 100 readings with no other notices.</summary>
    private StoredJob Noticed(double signalDeg, int outliers, params Notice[] notices)
    {
        StoredJob run = Run(10 + (0.01 * count), signalDeg: signalDeg);
        return run with
        {
            Summary = run.Summary with { Readings = 100 },
            Result = new RunJobResult(
                ((RunJobResult)run.Result!).Run with
                {
                    Findings = [],
                    Notices = outliers > 0 ? [.. notices, Notice.Outliers(outliers, 100)] : notices,
                    Outliers = [.. Enumerable.Range(0, outliers)],
                }
            ),
        };
    }

    private StoredJob Run(
        double gainDb,
        Scheme scheme = Scheme.Rotatable,
        Verdict verdict = Verdict.Pass,
        double signalDeg = 55,
        double isotropicDbm = -45,
        string? label = null,
        Sector[]? interferers = null
    )
    {
        Scene scene = new([signalDeg], interferers ?? []);
        UncertaintyBudget budget = new(NoiseDb, 0, 0, 0, 0, ReferenceDb);
        DirectionResult signal = new(signalDeg, Role.Signal, 12, gainDb, gainDb, budget.CombinedDb, verdict)
        {
            Budget = budget,
        };
        StoredJob sample = Samples.Of("run");
        return sample with
        {
            Summary = sample.Summary with
            {
                Id = $"run-{++count}",
                Verdict = verdict,
                Options = new RunJob(new RunOptions(scene) { Scheme = scheme }) { Label = label },
            },
            Result = new RunJobResult(
                Samples.Run with
                {
                    Verdict = verdict,
                    Scene = scene,
                    Directions = [signal],
                    IsotropicDbm = isotropicDbm,
                }
            ),
        };
    }
}
