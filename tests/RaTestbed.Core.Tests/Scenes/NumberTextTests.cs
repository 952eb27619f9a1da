using System.Globalization;

namespace RaTestbed.Core.Tests;

public class NumberTextTests
{
    [Theory]
    [InlineData("55,60.5")]
    [InlineData(" 55 , 60.5 ,")]
    [InlineData("55 60.5")]
    [InlineData("55°; 60.5 °")]
    [InlineData("55 deg,\u00a0+60.5 Degrees")]
    [InlineData("5.5e1,605e-1")]
    public void A_list_reads_as_people_type_it(string text) =>
        Assert.Equal([55, 60.5], NumberText.ParseAngles(text, "--signals"));

    [Theory]
    [InlineData("20,150..165")]
    [InlineData("20 150 .. 165")]
    [InlineData("20°, 150°..165°")]
    [InlineData("20;150…165")]
    public void Sectors_read_with_their_ends(string text) =>
        Assert.Equal([Sector.At(20), new Sector(150, 165)], NumberText.ParseSectors(text, "--interferers"));

    [Theory]
    [InlineData("−10")]
    [InlineData("– 10 dB")]
    [InlineData("-10db")]
    public void Any_minus_sign_is_a_minus(string text) => Assert.Equal(-10, NumberText.Parse(text, "--cap-db", "dB"));

    [Theory]
    [InlineData("NaN")]
    [InlineData("1e999")]
    [InlineData("sixty")]
    [InlineData("150-165")]
    [InlineData("150 – 165")]
    [InlineData("150...165")]
    [InlineData("150..")]
    [InlineData("1..2..3")]
    [InlineData("55,5; 60,5")]
    [InlineData("1 rad")]
    public void What_is_not_plain_is_refused_by_name(string text) =>
        Assert.StartsWith(
            "--interferers: ",
            Assert.Throws<InputException>(() => NumberText.ParseSectors(text, "--interferers")).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_decimal_comma_never_becomes_a_thousands_mark() =>
        Assert.Throws<InputException>(() => NumberText.Parse("10,5", "--cap-db"));

    [Fact]
    public void Printed_numbers_come_back_and_noise_is_read_or_refused()
    {
        var rng = new Rng(1);
        const string Letters = "0123456789..,; -−+e°d\t\u001b";
        for (int trial = 0; trial < 3000; trial++)
        {
            double[] values = Oracle.Times(1 + rng.Below(4), () => rng.Normal() * Math.Pow(10, rng.Below(20) - 10));
            Assert.Equal(
                values,
                NumberText.ParseAngles(
                    string.Join(", ", values.Select(value => value.ToString(CultureInfo.InvariantCulture))),
                    "x"
                )
            );
            string noise = new(Oracle.Times(rng.Below(9), () => Letters[rng.Below(Letters.Length)]));
            Exception? problem = Record.Exception(() =>
                Assert.All(NumberText.ParseSectors(noise, "x"), sector => Assert.True(double.IsFinite(sector.ToDeg)))
            );
            Assert.True(problem is null || (problem is InputException && !problem.Message.Any(char.IsControl)), noise);
        }
    }
}
