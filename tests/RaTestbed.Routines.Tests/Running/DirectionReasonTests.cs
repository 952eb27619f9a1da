using RaTestbed.Core;

namespace RaTestbed.Routines.Tests;

/// <summary>Each reason for an open verdict is true of the numbers beside it. The cap is -30 dB.</summary>
public sealed class DirectionReasonTests
{
    [Theory]
    [InlineData(-24, -70, 0.1, 3.0, 0.1, "6.00 dB over the cap. That is no sure failure", "repeatability")]
    [InlineData(-24, -70, 3.0, 0.1, 0.1, "6.00 dB over the cap. That is no sure failure", "noise")]
    [InlineData(-30.5, -70, 0.1, 0.1, 0.4, "0.50 dB under the cap. That is no sure pass", "the level's scale")]
    [InlineData(-15, -33, 0.1, 3.0, 0.1, "15.00 dB over the cap. That is no sure failure", "repeatability")]
    [InlineData(-29, -31, 0.5, 0.1, 0.1, "1.00 dB over the cap", "floor, -31.0 dB as gain, hides")]
    public void An_interferer_is_placed_against_the_cap_and_its_largest_uncertainty_is_named(
        double measuredDb,
        double floorDb,
        double noiseDb,
        double repeatabilityDb,
        double scaleDb,
        string place,
        string cause
    )
    {
        string reason = Reason(
            Role.Interferer,
            measuredDb,
            floorDb,
            new(noiseDb, 0.07, repeatabilityDb, 0, scaleDb, 0)
        );

        Assert.Contains(place, reason, StringComparison.Ordinal);
        Assert.Contains(cause, reason, StringComparison.Ordinal);
        Assert.DoesNotContain("near the cap", reason, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(-2, "is lost in the receiver's floor")]
    [InlineData(7, "is only 7 dB above the receiver's floor")]
    public void A_signal_under_the_floor_is_not_said_to_be_above_it(double measuredDb, string said) =>
        Assert.Contains(said, Reason(Role.Signal, measuredDb, 0, new(1, 1, 0, 0, 0, 0)), StringComparison.Ordinal);

    [Theory]
    [InlineData(16, -5, false)]
    [InlineData(-20, -21, true)]
    [InlineData(2, 8, true)]
    public void Separation_is_judged_against_the_interferers(double signalDb, double interfererDb, bool warned) =>
        Assert.Equal(warned, Caveats.OfSeparation(signalDb, interfererDb).Any());

    private static string Reason(Role role, double measuredDb, double floorDb, UncertaintyBudget budget) =>
        new DirectionReason(new RunOptions(new Scene([70], [Sector.At(20)], -30)), floorDb).Of(
            new(20, role, -30, -33, measuredDb, budget.CombinedDb, Verdict.Inconclusive) { Budget = budget }
        );
}
