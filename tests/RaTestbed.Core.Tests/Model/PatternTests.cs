using System.Numerics;

namespace RaTestbed.Core.Tests;

public class PatternTests
{
    [Theory]
    [InlineData(0, 8)]
    [InlineData(32.5, 5)]
    [InlineData(-65, -4)]
    [InlineData(103, -22)]
    [InlineData(180, -22)]
    [InlineData(392.5, 5)]
    public void The_3GPP_element_follows_its_formula(double offDeg, double gainDbi) =>
        Assert.Equal(gainDbi, 20 * Math.Log10(ElementPattern.ThreeGpp.Response(offDeg).Magnitude), 1e-9);

    [Fact]
    public void A_response_turns_the_boresight_to_90_plus_theta_and_leads_with_position()
    {
        Complex response = new Element(0.5, ElementPattern.ThreeGpp).Response(60, -30);
        Assert.Equal(Math.Pow(10, 0.4), response.Imaginary, 1e-12);
        Assert.Equal(0, response.Real, 1e-12);
    }

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(60, 0.5, 0.5)]
    [InlineData(210, -0.5, 0.5)]
    [InlineData(-510, -0.5, 0.5)]
    public void A_table_is_joined_by_straight_lines_around_the_circle(double offDeg, double real, double imaginary)
    {
        Complex response = ElementPattern.Tabulated([-30, 30, 90], [-1, 1, Complex.ImaginaryOne]).Response(offDeg);
        Assert.Equal(0, (response - new Complex(real, imaginary)).Magnitude, 1e-12);
    }

    [Fact]
    public void No_pattern_strays_from_a_chord_by_more_than_it_claims()
    {
        var rng = new Rng(1);
        for (int trial = 0; trial < 2000; trial++)
        {
            ElementPattern pattern = trial % 2 == 0 ? ElementPattern.ThreeGpp : Oracle.RandomPattern(rng);
            double width = Math.Exp(rng.Uniform(-3, 6.3));
            double from = trial % 8 == 0 ? 102.774 - (width * rng.Uniform()) : rng.Uniform(-400, 400);
            Complex first = pattern.Response(from);
            Complex last = pattern.Response(from + width);
            double worst = Oracle
                .Steps(0, 1, 0.005)
                .Max(share => (pattern.Response(from + (share * width)) - first - (share * (last - first))).Magnitude);
            Assert.InRange(worst, 0, pattern.ChordError(from, from + width) + 1e-12);
        }
    }
}
