using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// The gain-transfer method: an antenna of known gain, read in place of the array, gives the isotropic level.
/// </summary>
internal static class KnownAntennaSurvey
{
    private const int Readings = 16;

    /// <summary>Nearer to the floor than this, the floor would add over 0.1 dB.</summary>
    private const double HeadroomDb = 15;

    public static CalibrationResult Read(
        Experiment experiment,
        CalibrationResult result,
        Calibration calibration,
        double gainDbi
    )
    {
        experiment.Begin(Stage.KnownAntenna, Readings);
        Sampler sampler = new CalibratedArray(experiment.Layout, calibration).Sampler(experiment);
        var setting = new PosePlan(experiment.Layout, 0).Home.With(
            new(new int[experiment.Layout.Count], sampler.Picker.Open)
        );
        experiment.Ask(
            Invariant(
                $"Put the {gainDbi:0.##} dBi antenna at the array's centre, facing the probe at broadside, "
                    + $"and connect it to the receiver in place of the array."
            ),
            setting
        );
        double shownPower = sampler.MeanPower(sampler.Repeat(setting, Readings));
        double levelDbm = Units.Db(sampler.Linear(shownPower));
        experiment.Ask(Resumption.ConnectTheArray, setting);
        result = result with
        {
            Readings = experiment.Readings,
            Outliers = [.. result.Outliers ?? [], .. sampler.Outliers],
        };
        if (levelDbm < calibration.Receiver.FloorDbm.Value + HeadroomDb)
        {
            string reason = Invariant(
                $"The known antenna reads {levelDbm:0.0} dBm, within {HeadroomDb} dB of the floor, "
                    + $"so the reference was left as it was. Check its cable."
            );
            return result with { Verdict = Verdict.Fail, Reasons = [.. result.Reasons, reason] };
        }

        double noiseDb = calibration.Receiver.NoiseDb.Value / Math.Sqrt(Readings);
        double lawDb = sampler.Law?.At(Units.Db(shownPower)).UncertaintyDb ?? 0;
        var isotropic = new Estimate(levelDbm - gainDbi, double.Hypot(noiseDb, lawDb));
        double shiftDb = calibration.Receiver.IsotropicDbm.Value - isotropic.Value;
        return result with
        {
            Calibration = calibration with
            {
                Receiver = calibration.Receiver with
                {
                    IsotropicDbm = isotropic,
                    IsotropicSource = IsotropicSource.KnownAntenna,
                },
                Elements =
                [
                    .. calibration.Elements.Select(element =>
                        element with
                        {
                            GainDb = element.GainDb with { Value = element.GainDb.Value + shiftDb },
                        }
                    ),
                ],
            },
            Reasons =
            [
                .. result.Reasons,
                Invariant(
                    $"By the known antenna, a 0 dBi antenna reads {isotropic.Value:0.00} dBm. "
                        + $"Gains now count every loss in the array's channels."
                ),
            ],
        };
    }
}
