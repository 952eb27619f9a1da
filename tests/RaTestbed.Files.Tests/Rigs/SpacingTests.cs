using RaTestbed.Core;

namespace RaTestbed.Files.Tests;

/// <summary>At 2.4 GHz a wavelength is 124.9 mm.</summary>
public sealed class SpacingTests
{
    [Theory]
    [InlineData("spacing_mm = 0.06", 0.00048)]
    [InlineData("spacing_mm = 6", 0.048)]
    [InlineData("spacing_wavelengths = 62.5", 62.5)]
    [InlineData("spacing_wavelengths = 0.0625", 0.0625)]
    [InlineData("positions_mm = [0, 0.06, 0.12, 0.18]", 0.00048)]
    [InlineData("positions_wavelengths = [0, 0.5, 1, 150]", 149)]
    public void A_spacing_that_no_array_has_is_questioned(string key, double wavelengths)
    {
        using LoadedRig rig = Rigs.Load(Samples.Rig.With("[array]", key));

        Notice notice = Assert.Single(rig.Notices);
        Assert.Equal(key.Split(' ')[0], notice.Values["key"]);
        Assert.Equal(wavelengths, notice.Number("wavelengths"), wavelengths / 100);
    }

    [Theory]
    [InlineData("spacing_mm = 31")]
    [InlineData("spacing_wavelengths = 3")]
    [InlineData("positions_wavelengths = [9, 0.5, 0, 8.5]")]
    public void Close_wide_and_uneven_arrays_are_not(string key)
    {
        using LoadedRig rig = Rigs.Load(Samples.Rig.With("[array]", key));

        Assert.Empty(rig.Warnings);
    }
}
