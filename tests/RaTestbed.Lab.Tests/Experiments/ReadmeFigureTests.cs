using System.Text.Json;

namespace RaTestbed.Lab.Tests;

public sealed class ReadmeFigureTests
{
    /// <summary>15 elements of 8 dBi.</summary>
    private static readonly double FullGainDb = 8 + (10 * Math.Log10(15));

    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public void Rotatable_beside_fixed()
    {
        using Scratch scratch = new();
        string scenes = Checkout.PathOf("docs/examples/directions.json");
        string[] campaign = ["run", "--batch", scenes, "--scheme", "ra,foa", "--repeat", "3"];
        Assert.Equal(0, Tool.Finish(Tool.Start(Tool.Ratestbed, scratch.Folder, campaign), limitSeconds: 1800).Status);

        JsonElement[] rows =
        [
            .. Tool.Run(scratch.Folder, "compare", "campaign-1", "--json").Json.GetProperty("rows").EnumerateArray(),
        ];

        JsonElement Rotatable(double directionDeg) =>
            rows.Single(row =>
                Number(row, "direction_deg") == directionDeg && row.GetProperty("scheme").GetString() == "ra"
            );
        Assert.Equal(0, Number(Rotatable(90), "over_fixed_db"), 0.1);
        Published.Holds(
            "README.md",
            "and # ± # dB at 10 degrees from the axis",
            Number(Rotatable(10), "over_fixed_db"),
            1.96 * Number(Rotatable(10), "over_fixed_uncertainty_db")
        );

        // The cables differ from nominal by up to a decibel each, and the shifters' states by a few tenths.
        Assert.All(rows, row => Assert.InRange(Number(row, "measured_db"), -10, FullGainDb + 0.5));
    }

    private static double Number(JsonElement row, string key) => row.GetProperty(key).GetDouble();
}
