using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

/// <summary>One run, beside the true state that it left.</summary>
/// <param name="Result">What the run said.</param>
/// <param name="TrueGainDb">The weakest signal's.</param>
/// <param name="TrueLeakDb">The strongest interferer's.</param>
/// <param name="IsFalsePass">It passed, and the true state is outside what a pass claims.</param>
/// <param name="ErrorsDb">Each signal's measured gain less its true one, with the stated uncertainty.</param>
/// <param name="ResponseErrors">In each direction, the exported responses' rms error, with the stated one.</param>
/// <param name="ReadingsEach">For each element and direction.</param>
/// <param name="Poses">How often the rotators moved.</param>
/// <param name="ProbeMoves">How often the probe did.</param>
internal sealed record Judgement(
    RunResult Result,
    double TrueGainDb,
    double TrueLeakDb,
    bool IsFalsePass,
    Estimate[] ErrorsDb,
    Estimate[] ResponseErrors,
    double ReadingsEach,
    int Poses,
    int ProbeMoves
)
{
    public static Judgement Of(Bench bench, Calibration calibration, RunOptions options)
    {
        var journal = new Journal();
        RunResult run = BeamRun.Run(bench.Experiment(journal), calibration, options);
        Setting[] settings = [.. journal.Added.Select(reading => reading.Setting)];
        return new(
            run,
            options.Scene.SignalsDeg.Min(bench.Array.TrueGainDb),
            options.Scene.Interferers.Max(sector => bench.Array.TrueGainDb(sector.FromDeg)),
            run.Verdict == Verdict.Pass && bench.Falseness(run) > 0,
            [
                .. from row in run.Directions
                where row.Role == Role.Signal
                select new Estimate(row.MeasuredDb - bench.Array.TrueGainDb(row.AngleDeg), row.UncertaintyDb),
            ],
            [.. run.Responses!.Directions.Select(ResponseError)],
            (double)run.Readings / bench.Layout.Count / run.Directions.Count,
            settings.Zip(settings.Skip(1)).Count(pair => pair.First.Pose != pair.Second.Pose),
            settings.Zip(settings.Skip(1)).Count(pair => pair.First.Source != pair.Second.Source)
        );

        // An export is free in a common factor, and has the calibration's channels taken out.
        Estimate ResponseError(DirectionResponses toward)
        {
            Complex[] truth = TrueResponses(
                bench.Array,
                new CalibratedArray(bench.Layout, calibration).Channels,
                toward.AngleDeg
            );
            Complex[] said =
            [
                .. toward.Responses.Zip(calibration.Elements, (response, known) =>
                    response * Units.Phasor(known.GainDb.Value, known.PhaseDeg.Value)
                ),
            ];
            double overlap =
                Units.Power(Fields.Sum(said, [.. truth.Select(Complex.Conjugate)]))
                / said.Sum(Units.Power)
                / truth.Sum(Units.Power);
            return new(Math.Sqrt(Math.Max(1 - overlap, 0)), toward.RelativeUncertainty);
        }
    }

    /// <summary>
    /// What each channel really adds over what its calibrated table says, averaged over the shifter's states.
    /// </summary>
    private static Complex[] TrueResponses(SimulatedArray array, FrontEnd calibrated, double directionDeg)
    {
        (int[] phases, int[] attenuations) = ([.. array.PhaseCodes], [.. array.AttenuatorCodes]);
        var sums = new Complex[phases.Length];
        Array.Clear(array.AttenuatorCodes);
        for (int state = 0; state < calibrated[0].Shifter.Count; state++)
        {
            Array.Fill(array.PhaseCodes, state);
            sums =
            [
                .. array
                    .ChannelFields(directionDeg)
                    .Select((field, n) => sums[n] + (field / calibrated[n].Transfer(state, 0))),
            ];
        }

        phases.CopyTo(array.PhaseCodes, 0);
        attenuations.CopyTo(array.AttenuatorCodes, 0);
        return sums;
    }
}
