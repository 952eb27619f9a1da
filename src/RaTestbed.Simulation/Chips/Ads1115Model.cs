namespace RaTestbed.Simulation;

/// <summary>
/// The ADS1115 in single-shot mode. It samples as a conversion starts, and shows the previous result until that ends.
/// </summary>
/// <param name="pi">Its clock.</param>
/// <param name="volts">The voltage on an input, 0 to 3.</param>
internal sealed class Ads1115Model(SimulatedPi pi, Func<int, double> volts) : II2cModel
{
    private static readonly double[] FullScalesV = [6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256];
    private static readonly double[] Rates = [8, 16, 32, 64, 128, 250, 475, 860];

    private readonly int[] registers = [0, 0x0583, 0x8000, 0x7FFF];
    private Conversion? conversion;
    private int pointer;

    public void Write(ReadOnlySpan<byte> bytes)
    {
        Finish();
        pointer = bytes[0] & 3;
        if (bytes.Length < 3 || pointer == 0)
            return;
        int value = (256 * bytes[1]) + bytes[2];
        registers[pointer] = pointer == 1 ? value & 0x7FFF : value;
        if (pointer == 1)
            Configure(value);
    }

    public void Read(Span<byte> bytes)
    {
        Finish();
        int value = registers[pointer] | (pointer == 1 && conversion is null ? 0x8000 : 0);
        bytes[0] = (byte)(value >> 8);
        bytes[1] = (byte)value;
    }

    private void Configure(int config)
    {
        int multiplexer = (config >> 12) & 7;
        if ((config & 0x100) == 0 || multiplexer < 4)
            pi.Breaches.Add("The ADS1115 was set to continuous or differential conversion, which is not modelled.");
        if ((config & 0x8000) == 0 || conversion is not null)
            return;
        double counts = Math.Round(volts(multiplexer & 3) / FullScalesV[(config >> 9) & 7] * 32768);
        conversion = new(
            pi.Now + TimeSpan.FromSeconds(1 / Rates[(config >> 5) & 7]),
            (short)Math.Clamp(counts, short.MinValue, short.MaxValue)
        );
    }

    private void Finish()
    {
        if (conversion is { } running && pi.Now >= running.EndsAt)
        {
            registers[0] = (ushort)running.Result;
            conversion = null;
        }
    }

    private readonly record struct Conversion(TimeSpan EndsAt, short Result);
}
