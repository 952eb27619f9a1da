using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Files;

/// <summary>
/// Reads `inverted`, for parts that count backward. Codes keep their meaning for the user, the routines and the store:
/// only what a driver sends is flipped.
/// </summary>
internal static class InvertedCodes
{
    public const string Key = "inverted";

    /// <summary>The bits to flip: all that the part has, even where the table uses fewer. Zero for none.</summary>
    public static int Read(DeviceTable device, IReadOnlyList<StateTable> tables, int? givenBits)
    {
        PartSize? part = device.Driver.Part?.Invoke(device.Table);
        if (!(device.Table.Flag(Key) ?? part?.Inverted ?? false))
            return 0;
        int count = tables[0].Count;
        int bits = part?.Bits
            ?? givenBits
            ?? (
                int.IsPow2(count) && tables.All(table => table.Count == count)
                    ? int.Log2(count)
                    : throw device.Table.Missing("bits", "the number of bits that `inverted` flips")
            );
        int highest = (1 << bits) - 1;
        foreach (StateTable table in tables)
        {
            double[] codes = [.. table.Controls ?? Enumerable.Range(0, table.Count).Select(state => (double)state)];
            if (!codes.All(code => double.IsInteger(code) && code >= 0 && code <= highest))
            {
                throw device.Table.Error(
                    Key,
                    $"only whole codes from 0 to {highest} can be inverted, and the states have others. "
                        + "Correct `bits`, or list the values as they are sent and set inverted = false."
                );
            }

            // Flipping such a table again would make the safe state the loudest.
            var levels = Channel.Nominal(StateTable.Absent, table);
            if (device.Job == "attenuators" && codes[levels.Quietest] < codes[levels.Loudest])
            {
                throw device.Table.Error(
                    "table",
                    "its attenuation falls as the code rises, so it lists the codes as they are sent. "
                        + "Set inverted = false."
                );
            }
        }

        return highest;
    }
}
