using RaTestbed.Records;

namespace RaTestbed.Cli.Tests;

public sealed class WarningGroupTests
{
    [Theory]
    [InlineData("It is 9.5 dB low (95%).", "It is 10.25 dB low (95%).", "It is between 9.5 and 10.25 dB low (95%).")]
    [InlineData("The floor is -9 dB.", "The floor is -41.5 dB.", "The floor is between -41.5 and -9 dB.")]
    [InlineData("At 20, 30 and 160 degrees.", "At 100 degrees.", "At between 20 and 160 degrees.")]
    [InlineData(
        "Elements 3 and 14 lose 2 dB.",
        "Elements 3 and 14 lose 3 dB.",
        "Elements 3 and 14 lose between 2 and 3 dB."
    )]
    [InlineData("The report has the budget.", "The report has the budget.", "Each run's own report has its budget.")]
    [InlineData(
        "1 of 100 readings are outliers.",
        "6 of 200 readings are outliers.",
        "In all, 7 of 300 readings are outliers. The most in one job is 3.0%."
    )]
    public void Warnings_that_differ_in_their_figures_are_one(string one, string other, string both)
    {
        WarningGroup group = Assert.Single(WarningGroup.Of([new("run-1", one), new("run-2", other)]));
        Assert.Equal(both, group.Text);
        Assert.Equal(["run-1", "run-2"], group.JobIds);
    }

    [Theory]
    [InlineData("Element 3 is dead.", "Element 5 is dead.")]
    [InlineData("The backlash of elements 1, 2 and 13.", "The backlash of elements 1, 2 and 14.")]
    [InlineData("check-3 found that.", "check-9 found that.")]
    [InlineData("It is 4 dB above.", "It is 4 dB below.")]
    public void Those_about_other_things_stay_apart(string one, string other) =>
        Assert.Equal(
            [one, other],
            WarningGroup.Of([new("run-1", one), new("run-2", other)]).Select(group => group.Text)
        );
}
