using RaTestbed.Core;
using RaTestbed.Files;

namespace RaTestbed.Firmware.Tests;

public sealed class RigFileTests
{
    [Theory]
    [InlineData(AvrRig.Servos, "motor = \"servo\"", "motor = \"brushed\"", "give \"servo\" or \"stepper\"")]
    [InlineData(AvrRig.Servos, "channels = [5]", "", "motor 1 of this board is taken by rotators")]
    [InlineData(
        AvrRig.Servos,
        "channels = [1, 2, 3, 4]",
        "channels = [1, 2, 3]",
        "it lists 3, but this table drives 4"
    )]
    [InlineData(AvrRig.Servos, "max_pulse_us = 2500", "max_pulse_us = 450", "longer than min_pulse_us")]
    [InlineData(AvrRig.Servos, "max_deg = 80", "max_deg = 95", "reaches only -90 to 90")]
    [InlineData(AvrRig.Servos, "speed_deg_per_s = 180", "speed_deg_per_s = 9000", "the board takes at most")]
    [InlineData(AvrRig.Servos, "reference_v = 3.3", "", "AREF")]
    [InlineData(AvrRig.Steppers, "min_deg = -90", "min_deg = -94", "reaches only -92.9")]
    [InlineData(AvrRig.Steppers, "travel_deg = 190", "travel_deg = 1", "must exceed clearance_deg")]
    public void A_wrong_key_is_refused_before_any_port_opens(string file, string line, string wrong, string words)
    {
        string text = File.ReadAllText(Checkout.PathOf($"hil-configs/{file}"))
            .Replace(line, wrong, StringComparison.Ordinal);
        Assert.Contains(
            words,
            Assert.Throws<InputException>(() => RigFile.Load(RigSource.OfText(text), new())).Message,
            StringComparison.Ordinal
        );
    }
}
