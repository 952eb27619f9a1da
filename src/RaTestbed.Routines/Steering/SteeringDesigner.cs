using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// Designs from the calibration alone, in two parts: codes for the angles that the elements have now, which must be
/// quick, and the angles that they should have, which may take longer. The two may run at once.
/// </summary>
internal sealed class SteeringDesigner(CalibratedArray array)
{
    /// <summary>
    /// Codes aim this far under the cap, which costs little gain and absorbs some error of the model.
    /// </summary>
    private const double CapMarginDb = 3;

    /// <summary>A few rounds of the code search, of the 160 that a run gives to 15 elements.</summary>
    private const double CodeEffort = 0.02;

    /// <summary>
    /// The rotators stay put for less gain than this, so that they follow neither a camera's jitter nor a choice
    /// between equal designs. It is what a 3GPP element loses 4 degrees off its boresight.
    /// </summary>
    private const double WorthTurningDb = 0.05;

    /// <summary>Only scenes of many directions take this long.</summary>
    private static readonly TimeSpan CodeTimeLimit = TimeSpan.FromMilliseconds(100);

    /// <summary>One thread, so that a core is left for the codes and for a stop.</summary>
    private static readonly SolveOptions RotationLimits = new() { Threads = 1, TimeLimit = TimeSpan.FromSeconds(1) };

    /// <summary>Refuses a scene that no design could be made for.</summary>
    public static void Check(ArrayModel model, Scene scene) => Solver.Check(model, scene, RotationLimits);

    public SteeredBeam Codes(Scene scene, Pose pose, CancellationToken cancellation)
    {
        Deadline deadline = new(CodeTimeLimit, TimeProvider.System, cancellation);
        Responses responses = ResponsesAt(scene, pose);
        CodedBeam coded = new(array.Channels, [.. responses.Signals, .. responses.Interferers], responses.Caps, []);
        Complex[] Through(Complex[] row) => [.. row.Select((response, n) => response * coded.Books[n].Reach)];
        WeightDesign ideal = WeightSolver.LocalOptima(
            [.. responses.Signals.Select(Through)],
            [.. responses.Interferers.Select(Through)],
            responses.Caps,
            most: 1,
            deadline
        )[0];
        Codes codes = new CodeSearch(coded, new Rng(1), deadline).Run([new(ideal, [])], CodeEffort).Codes;
        cancellation.ThrowIfCancellationRequested();

        int[] attenuations =
        [
            .. codes.Attenuations.Select(
                (code, n) => array.Model.Elements[n].Failed ? array.Channels[n].Quietest : code
            ),
        ];
        Beam beam = array.Beam(pose, codes with { Attenuations = attenuations });
        double GainDb(double directionDeg) => array.GainDb(array.Responses(new(directionDeg), pose), beam.Codes);
        return new(
            scene,
            beam,
            scene.SignalsDeg.Min(GainDb),
            Guarded(scene).Max(angle => (double?)GainDb(angle)),
            Forecast.Of(array, scene, beam)
        );
    }

    /// <summary>Where to send the rotators: to the best angles, unless their present goal is nearly as good.</summary>
    public Pose Goal(Scene scene, Pose goal, CancellationToken cancellation)
    {
        Pose best = array.PoseFor(Solver.Solve(array.Model, scene, RotationLimits, cancellation).RotationsDeg);
        return IdealGainDb(best) > IdealGainDb(goal) + WorthTurningDb ? best : goal;

        double IdealGainDb(Pose pose)
        {
            Responses responses = ResponsesAt(scene, pose);
            return WeightSolver.Solve(responses.Signals, responses.Interferers, responses.Caps, cancellation).MinGainDb;
        }
    }

    private double[] Guarded(Scene scene) => Sectors.Directions(scene, array.Model);

    private Responses ResponsesAt(Scene scene, Pose pose)
    {
        Complex[][] Toward(double[] directionsDeg) =>
            Array.ConvertAll(directionsDeg, angle => array.AsGains(array.Responses(new(angle), pose)));
        double[] guarded = Guarded(scene);
        return new(
            Toward(Sectors.Distinct(scene.SignalsDeg)),
            Toward(guarded),
            [.. guarded.Select(_ => Units.PowerOfDb(scene.CapDb - CapMarginDb))]
        );
    }

    private sealed record Responses(Complex[][] Signals, Complex[][] Interferers, double[] Caps);
}
