using System.Globalization;
using RaTestbed.Core;
using RaTestbed.Records;

namespace RaTestbed.Cli;

/// <summary>A figure that the paper reports, and what each method gives for it here.</summary>
internal sealed record StudyRow(string Figure, double Reported, double PaperMethod, double BestMethod);

/// <summary>Writes each of the paper's figures as CSV, SVG and PNG.</summary>
internal sealed class StudyFigures(PaperStudy study, string folder, int scenes)
{
    private const int Seeds = 20;
    private const string DirectionLabel = "Direction (degrees)";

    private static readonly double[] DirectionsDeg = [.. Enumerable.Range(0, 721).Select(i => i / 4.0)];

    public List<StudyRow> WriteAll(Action<string> progress)
    {
        progress("The element pattern and three beams ...");
        ElementFigure();
        List<StudyRow> rows =
        [
            .. PaperStudy.Beams.Select(beam => BeamFigure(beam.Scene, beam.ReportedPercent)),
            .. SizeFigures(progress),
        ];
        WriteCsv(
            "summary",
            ["figure", "reported", "paper_method", "best_method"],
            rows.Select(row => $"\"{row.Figure}\",{Numbers([row.Reported, row.PaperMethod, row.BestMethod])}")
        );
        return rows;
    }

    private static string Key(Contender contender) =>
        $"{SolveFlags.SchemeNames[(int)contender.Scheme]}_{SolveFlags.MethodNames[(int)contender.Method]}_db";

    private static string Label(Contender contender) =>
        contender.Scheme + (contender.Method == SolveMethod.Paper ? ", paper's method" : "");

    private static string Numbers(IEnumerable<double> values) =>
        string.Join(',', values.Select(value => (Math.Round(value, 4) + 0.0).ToString(CultureInfo.InvariantCulture)));

    private void ElementFigure()
    {
        Series Curve(string name, ElementPattern pattern, double rotationDeg) =>
            Series.Of(
                name,
                DirectionsDeg.Select(deg => (deg, Units.Db(pattern.Response(deg - Units.BroadsideDeg - rotationDeg))))
            );
        Series[] curves =
        [
            Curve("3GPP", ElementPattern.ThreeGpp, 0),
            Curve("3GPP, turned by -30°", ElementPattern.ThreeGpp, -30),
            Curve("Isotropic", ElementPattern.Isotropic, 0),
        ];
        WriteColumns("element-pattern", ["direction_deg", "3gpp_dbi", "3gpp_turned_dbi", "isotropic_dbi"], curves);
        new Chart(DirectionLabel, "Element gain (dBi)", curves)
        {
            Title = "The element pattern",
            XRange = new(0, 180),
            XTickStep = 30,
        }.Save(Path.Combine(folder, "element-pattern"));
    }

    private StudyRow BeamFigure(Scene scene, double reportedPercent)
    {
        var designs = PaperStudy.Contenders.ToDictionary(
            one => one,
            one => study.Solve(PaperStudy.Elements, scene, one)
        );
        Series Curve(Contender contender) =>
            Series.Of(Label(contender), DirectionsDeg.Select(deg => (deg, designs[contender].GainDb(deg))));
        string[] signals = [.. scene.SignalsDeg.Select(TerminalText.Short)];
        string name = $"beam-{string.Join('-', signals)}";
        string title = $"{(signals.Length == 1 ? "Signal" : "Signals")} at {string.Join(" and ", signals)}°";
        WriteColumns(
            name,
            ["direction_deg", .. PaperStudy.Contenders.Select(Key)],
            [.. PaperStudy.Contenders.Select(Curve)]
        );
        Contender best = new(Scheme.Rotatable, SolveMethod.Best);
        Contender paper = best with { Method = SolveMethod.Paper };
        double reportedDb = Units.Db(reportedPercent / 100 * designs[best].Array.FullGain);
        Series reported = Series.Of("Paper's figure", scene.SignalsDeg.Select(deg => (deg, reportedDb)), Drawn.Markers);
        new Chart(
            DirectionLabel,
            "Array gain (dB)",
            [
                .. PaperStudy.Contenders.Where(one => one.Method == SolveMethod.Best || one == paper).Select(Curve),
                reported,
            ]
        )
        {
            Title = $"{title}, {PaperStudy.Elements} elements",
            XRange = new(0, 180),
            YRange = new(-30, 25),
            XTickStep = 30,
            Guides =
                scene.Interferers.Count == 0
                    ? []
                    :
                    [
                        .. scene.Interferers.Select(one => Guide.AtX("Interferer", one.FromDeg)),
                        Guide.AtY("Cap", scene.CapDb),
                    ],
        }.Save(Path.Combine(folder, name));
        double paperDb = study.OverSeeds(scene, paper, Math.Min(scenes, Seeds)).LinearMeanDb;
        return new(
            $"{title}: % of full gain",
            reportedPercent,
            PaperStudy.PercentOfFullGain(paperDb),
            PaperStudy.PercentOfFullGain(designs[best].MinGainDb)
        );
    }

    private List<StudyRow> SizeFigures(Action<string> progress)
    {
        var gains = new Dictionary<(int Elements, Contender Contender), MeanGain>();
        foreach (int elements in PaperStudy.Sizes)
        {
            progress($"{scenes} scenes with {elements} elements ...");
            foreach (Contender contender in PaperStudy.Contenders)
                gains[(elements, contender)] = study.OverScenes(elements, contender, scenes);
        }

        return
        [
            .. Figure("gain-against-elements", "mean of gains", mean => mean.LinearMeanDb),
            .. Figure("gain-against-elements-db-mean", "mean of dB", mean => mean.MeanOfDb),
        ];

        StudyRow[] Figure(string name, string kind, Func<MeanGain, double> pick)
        {
            Series[] curves =
            [
                .. PaperStudy.Contenders.Select(one =>
                    Series.Of(
                        Label(one),
                        PaperStudy.Sizes.Select(elements => ((double)elements, pick(gains[(elements, one)]))),
                        one.Method == SolveMethod.Best ? Drawn.Line : Drawn.Markers
                    ) with
                    {
                        Look = (int)one.Scheme,
                    }
                ),
            ];
            WriteColumns(name, ["elements", .. PaperStudy.Contenders.Select(Key)], curves);
            new Chart("Elements", "Weakest signal's gain (dB)", curves)
            {
                Title = $"{scenes} random scenes, {kind}",
                XTickStep = 5,
            }.Save(Path.Combine(folder, name));
            double Lead(Scheme baseline, SolveMethod method) =>
                pick(gains[(PaperStudy.Elements, new(Scheme.Rotatable, method))])
                - pick(gains[(PaperStudy.Elements, new(baseline, method))]);
            StudyRow Row(Scheme baseline, string array, double reportedDb) =>
                new(
                    $"dB over the {array} array, {kind}",
                    reportedDb,
                    Lead(baseline, SolveMethod.Paper),
                    Lead(baseline, SolveMethod.Best)
                );
            return [Row(Scheme.Fixed, "fixed", 6), Row(Scheme.Isotropic, "isotropic", 4)];
        }
    }

    private void WriteColumns(string name, string[] header, Series[] curves) =>
        WriteCsv(name, header, curves[0].X.Select((x, i) => Numbers([x, .. curves.Select(curve => curve.Y[i])])));

    private void WriteCsv(string name, string[] header, IEnumerable<string> lines) =>
        File.WriteAllLines(Path.Combine(folder, $"{name}.csv"), [string.Join(',', header), .. lines]);
}
