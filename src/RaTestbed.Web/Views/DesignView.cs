using System.ComponentModel;
using RaTestbed.Core;

namespace RaTestbed.Web;

[Description("The best design for a scene on the rig's ideal model, beside the fixed array's.")]
internal sealed record DesignView(
    [property: Description("What it was designed for.")] Scene Scene,
    [property: Description("The weakest signal's gain.")] double MinGainDb,
    [property: Description("The same for the best design with no element turned.")] double FixedMinGainDb,
    [property: Description("Each element's rotation.")] IReadOnlyList<double> RotationsDeg,
    [property: Description("w, not its conjugate.")] IReadOnlyList<Weight> Weights,
    [property: Description("Both designs' gain from 0 to 180 degrees.")] DesignPattern Pattern,
    [property: Description("What else the reader must know, such as that the time limit ended the search.")]
        IReadOnlyList<NoticeView> Notices
)
{
    /// <summary>For each of the two solves. One core is left to the rig, STOP and the browser.</summary>
    private static readonly SolveOptions Limits = new()
    {
        TimeLimit = TimeSpan.FromSeconds(2),
        Threads = Math.Max(1, Environment.ProcessorCount - 1),
    };

    [Description("The text of each notice.")]
    public IReadOnlyList<string> Warnings => [.. Notices.Select(notice => notice.Text)];

    public static DesignView Solve(ArrayModel array, Scene scene, CancellationToken cancellation)
    {
        Design best = Solver.Solve(array, scene, Limits, cancellation);
        Design unturned = Solver.Solve(array, scene, Limits with { Scheme = Scheme.Fixed }, cancellation);
        cancellation.ThrowIfCancellationRequested();

        // The scene's own directions are sampled too, or the plot would step over a narrow null and seem to miss the
        // cap.
        int perDegree = array.ApertureWavelengths > 10 ? 4 : 2;
        double[] anglesDeg =
        [
            .. Enumerable
                .Range(0, (180 * perDegree) + 1)
                .Select(step => (double)step / perDegree)
                .Union(scene.SignalsDeg)
                .Union(scene.Interferers.SelectMany(sector => new[] { sector.FromDeg, sector.ToDeg }))
                .Order(),
        ];
        double[] Gains(Design design) => Array.ConvertAll(anglesDeg, angle => Math.Round(design.GainDb(angle), 2));
        Notice[] doubts = unturned.StoppedEarly ? [Notice.FixedStoppedEarly()] : [];
        return new(
            scene,
            best.MinGainDb,
            unturned.MinGainDb,
            best.RotationsDeg,
            [.. best.Weights.Select(weight => new Weight(weight.Real, weight.Imaginary))],
            new(anglesDeg, Gains(best), Gains(unturned)),
            NoticeView.Of([.. best.Notices, .. doubts])
        );
    }
}

[Description("A complex number.")]
internal sealed record Weight(double Re, double Im);

[Description("Array gain at each angle, to a hundredth of a dB.")]
internal sealed record DesignPattern(
    IReadOnlyList<double> AnglesDeg,
    IReadOnlyList<double> BestDb,
    IReadOnlyList<double> FixedDb
);
