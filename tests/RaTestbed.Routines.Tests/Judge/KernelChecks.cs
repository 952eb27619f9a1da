using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;

namespace RaTestbed.Routines.Tests;

/// <summary>
/// Measures the constants of a run's prior on full-wave antennas, whose responses it is told exactly.
/// </summary>
[Trait("Category", "Long")]
public class KernelChecks
{
    private const int Rigs = 30;
    private const int Poses = 4;

    private static readonly CouplingKernel Usual = CouplingKernel.Usual;
    private static readonly CouplingKernel[] Kernels =
    [
        Usual,
        .. new[] { 1 / 1.5, 1.5 }.Select(factor => Usual with { CorrelationDeg = factor * Usual.CorrelationDeg }),
        .. new[] { 0.25, 4 }.SelectMany(factor =>
            new[]
            {
                Usual with
                {
                    FarShare = factor * Usual.FarShare,
                },
                Usual with
                {
                    NearShare = factor * Usual.NearShare,
                },
                Usual with
                {
                    PatternShare = factor * Usual.PatternShare,
                },
            }
        ),
    ];

    [Fact(Explicit = true)]
    public void No_nearby_kernel_predicts_other_poses_much_better()
    {
        (double Misfit, Learnt[] ByKernel)[] rigs = FreshSeeds.Each(Rigs, seed =>
        {
            var rig = new Calibrated(RigKind.Clean, seed);
            var rng = new Rng(seed);
            var source = new Source(rig.Scene.SignalsDeg[0]);
            Pose Near() =>
                rig.Array.PoseFor([
                    .. rig.Array.Channels.Select(_ => (source.OffBoresightDeg(0) / 2) + rng.Normal(30)),
                ]);
            Told[] told =
            [
                .. Enumerable
                    .Range(0, 2 * Poses)
                    .Select(_ => Near())
                    .Select(pose => new Told(pose, rig.Truth(source, pose))),
            ];
            return (
                rig.Array.Calibration.Misfit,
                Kernels.Select(kernel => Learn(rig.Array, source, kernel, told)).ToArray()
            );
        });
        double[] errors = [.. Kernels.Select((_, k) => rigs.Select(rig => rig.ByKernel[k].Error).RootMeanSquare())];

        Bench.Say(
            $"lone elements are {100 * rigs.Select(rig => rig.ByKernel[0].PriorError).RootMeanSquare():0.0}% "
                + $"off. After {Poses} poses:"
        );
        foreach ((CouplingKernel kernel, double error) in Kernels.Zip(errors))
        {
            Bench.Say(
                $"  {100 * error:0.0}% with {kernel.CorrelationDeg:0} degrees, and shares of "
                    + $"{kernel.FarShare:0.00}, {kernel.NearShare:0.00} and {kernel.PatternShare:0.00}"
            );
        }

        foreach (ResponseTerm term in new[] { ResponseTerm.Coupling, ResponseTerm.Own, ResponseTerm.Visit })
        {
            Bench.Say(
                $"{term}: a median size of "
                    + $"{rigs.Select(rig => rig.ByKernel[0].Sizes[(int)term] / rig.Misfit).Median():0.00} times "
                    + $"the misfit"
            );
        }

        Assert.InRange(errors[0], 0, 1.15 * errors.Min());
        Assert.InRange(errors[0], 0, rigs.Select(rig => rig.ByKernel[0].PriorError).RootMeanSquare() / 2);
    }

    [Fact(Explicit = true)]
    public void Responses_between_a_sectors_samples_are_interpolated_well()
    {
        double[] shares = FreshSeeds.Each(Rigs, seed =>
        {
            var rig = new Calibrated(RigKind.Troubled, seed);
            Pose pose = rig.Array.PoseFor([.. rig.Array.Channels.Select(_ => rig.Scene.SignalsDeg[0] / 2 - 45)]);
            double[] samplesDeg = [.. Sectors.Sample(new Sector(30, 150), rig.Array.Model.ApertureWavelengths)];
            ResponsesToward joined = ResponseMap.Through(
                direction => rig.Array.Responses(direction, pose),
                samplesDeg
                    .Select(Source.At)
                    .ToDictionary(direction => direction, direction => rig.Truth(direction, pose)),
                rig.Array.Model
            );
            return samplesDeg
                    .Zip(samplesDeg.Skip(1), (one, next) => new Source((one + next) / 2))
                    .Select(between => Error(joined(between), rig.Truth(between, pose)))
                    .RootMeanSquare() / rig.Array.Calibration.Misfit;
        });

        Bench.Say(
            $"in a room with reflections, interpolation errs by a median of {shares.Median():0.00} times the misfit"
        );
        Assert.InRange(shares.Median(), 0.05, 0.2);
    }

    /// <summary>As a share of the rms response. A common phase does not count.</summary>
    private static double Error(Complex[] said, Complex[] truth) => Fields.Apart(Fields.Aligned(said, truth), truth);

    /// <summary>Learns from the first poses, and predicts the others.</summary>
    private static Learnt Learn(CalibratedArray array, Source source, CouplingKernel kernel, Told[] told)
    {
        var model = new ResponseModel(ModelPrior.Toward(array, source, 0, _ => 0).Elements, source, kernel);
        var posterior = new FieldPosterior(
            array.Noise with
            {
                PhaseNoise = array.Noise.LevelNoise,
            },
            ModelPrior.Terms(array),
            CancellationToken.None
        );
        foreach (ResponseTerm term in model.Terms)
            posterior.AddUnknown(term, 1);
        double priorError = HeldOutError();
        foreach ((int group, Told pose) in told[..Poses].Index())
        {
            foreach ((int n, LinearField response) in model.At(pose.Pose).Index())
            {
                posterior.Add(
                    LinearField.Sum([response, posterior.AddUnknown(ResponseTerm.Visit, model.Elements[n].Peak)]),
                    new Sample(new([], []), Units.Power(pose.Responses[n]))
                    {
                        Phase = new(pose.Responses[n].Phase, group),
                    }
                );
            }

            posterior.Update();
        }

        return new(priorError, HeldOutError(), [.. Enum.GetValues<ResponseTerm>().Select(posterior.SizeOf)]);

        double HeldOutError() =>
            told[Poses..]
                .Select(pose => Error([.. model.At(pose.Pose).Select(one => one.At(posterior.Mean))], pose.Responses))
                .RootMeanSquare();
    }

    private sealed record Told(Pose Pose, Complex[] Responses);

    private sealed record Learnt(double PriorError, double Error, IReadOnlyList<double> Sizes);

    private sealed class Calibrated
    {
        private readonly Bench bench;

        public Calibrated(RigKind kind, int seed)
        {
            (bench, Scene, _) = JudgedRig.Draw(kind, seed);
            Array = new(bench.Layout, bench.Calibrated());
        }

        public Scene Scene { get; }

        public CalibratedArray Array { get; }

        /// <summary>At the receiver, in root milliwatts.</summary>
        public Complex[] Truth(Source source, Pose pose) =>
            [
                .. bench
                    .Array.Responses(
                        source.AzimuthDeg,
                        [
                            .. bench.Array.Rotators.Zip(pose.RotationsDeg, (axis, command) =>
                                axis.ZeroDeg + (axis.Scale * command)
                            ),
                        ]
                    )
                    .Zip(bench.Array.Channels, (response, channel) =>
                        response * channel.Cable * Units.AmplitudeOfDb(bench.Array.IsotropicDbm)
                    ),
            ];
    }
}
