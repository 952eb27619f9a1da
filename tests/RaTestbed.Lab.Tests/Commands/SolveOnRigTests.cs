using System.Numerics;
using System.Text.Json;
using RaTestbed.Core;

namespace RaTestbed.Lab.Tests;

public sealed class SolveOnRigTests
{
    [Fact]
    public void Its_codes_give_the_promised_gain_on_the_rig_or_it_says_that_no_calibration_is_used()
    {
        using Chamber chamber = new();
        JsonElement design = chamber.OnRig("solve", "--signals", "60", "--json").Json;
        T[] Each<T>(string key) => design.GetProperty(key).Deserialize<T[]>()!;
        using (Testbed testbed = chamber.Open())
        {
            testbed.Move(
                new()
                {
                    RotationsDeg = Each<double>("commanded_deg"),
                    PhaseCodes = Each<int>("phase_codes"),
                    AttenuatorCodes = Each<int>("attenuator_codes"),
                },
                TestContext.Current.CancellationToken
            );
        }

        double promisedDb = design.GetProperty("min_gain_db").GetDouble();
        Assert.Equal(promisedDb, chamber.Array.TrueGainDb(60), 0.5);
        Assert.Equal(
            promisedDb,
            chamber.Array.TrueGainDb(60),
            2 * design.GetProperty("predicted_uncertainty_db").GetDouble()
        );

        // The weights are those at the antennas, so they make the same beam on the array of the rig file.
        Complex[] weights =
        [
            .. Each<JsonElement>("weights")
                .Select(w => new Complex(w.GetProperty("re").GetDouble(), w.GetProperty("im").GetDouble())),
        ];
        ArrayModel nominal = chamber.Array.Layout.Array;
        Assert.Equal(promisedDb, nominal.GainDb(weights, Each<double>("rotations_deg"), 60), 0.5);

        foreach (string[] without in new string[][] { ["--nominal"], ["--data", "elsewhere"], ["--ideal-weights"] })
            Assert.Contains("nominal parts", chamber.OnRig(["solve", "--signals", "60", .. without]).Output);
    }
}
