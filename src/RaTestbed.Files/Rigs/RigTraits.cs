using System.Globalization;
using System.Numerics;
using System.Security.Cryptography;
using System.Text;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Files;

/// <summary>
/// Collects what a calibration depends on. Values are those in force, so writing out a default changes nothing.
/// </summary>
internal sealed class RigTraits
{
    private readonly SortedDictionary<string, Trait> traits = new(StringComparer.Ordinal);

    public TraitSet ToSet() => new([.. traits.Values]);

    public void Add(Trait trait)
    {
        if (
            trait.Key.EndsWith(DeviceIdentities.TraitSuffix, StringComparison.Ordinal)
            || !traits.TryAdd(trait.Key, trait)
        )
        {
            throw new InputException(
                $"The trait {trait.Key} is the rig's own, or is declared twice. Give the driver's another key."
            );
        }
    }

    public void Add(string name, string value) => Add(new Trait(name, value));

    /// <summary>
    /// A trait that is absent from a rig without it, so that a job which lacks it was made without it.
    /// </summary>
    public void AddOptional(string name, object? value) =>
        Add(Trait.Of(name, value is double number ? Text(number) : value, earlier: null));

    /// <summary>One number for each element or motor, written once where all are alike.</summary>
    public void Add(string name, params IEnumerable<double> values) => AddEach(name, values.Select(Text));

    public void Add(string name, IEnumerable<ElementPattern> patterns) =>
        AddEach(
            name,
            patterns.Select(pattern =>
                pattern switch
                {
                    TabulatedPattern table => Digest(
                        table.AnglesDeg.ToArray().SelectMany(angle => new[] { angle, table.Response(angle) })
                    ),
                    _ => pattern == ElementPattern.ThreeGpp ? "3gpp" : "isotropic",
                }
            )
        );

    public void Add(string name, IEnumerable<StateTable> tables) =>
        AddEach(
            name,
            tables.Select(table =>
                $"{table.Count} states, "
                + $"{Digest(table.Transfers.Concat(table.Controls?.Select(control => (Complex)control) ?? []))}"
            )
        );

    /// <summary>The traits that a table's driver has declared.</summary>
    public void AddDeclared(DeviceTable device, IEnumerable<Trait> declared)
    {
        foreach (Trait trait in declared)
        {
            bool isWritten = device.Table.Keys.Contains(trait.Key, StringComparer.OrdinalIgnoreCase);
            bool mayBeRespelt = isWritten && !device.Driver.IsOutside;
            Add(
                trait with
                {
                    Key = $"{device.Key}.{trait.Key}",
                    Spellings = mayBeRespelt ? [.. trait.Spellings, device.Table.Show(trait.Key)] : trait.Spellings,
                }
            );
        }
    }

    private static string Text(double value) => (value + 0.0).ToString("G12", CultureInfo.InvariantCulture);

    /// <summary>Rounded first, so that the last bit of a sine on another processor changes nothing.</summary>
    private static string Digest(IEnumerable<Complex> values)
    {
        string text = string.Join(
            ' ',
            values.Select(value =>
                Invariant($"{Math.Round(value.Real, 6) + 0.0} {Math.Round(value.Imaginary, 6) + 0.0}")
            )
        );
        return $"digest {Convert.ToHexStringLower(SHA256.HashData(Encoding.ASCII.GetBytes(text)), 0, 6)}";
    }

    private void AddEach(string name, IEnumerable<string> values)
    {
        string[] each = [.. values];
        Add(name, each.Distinct().Count() == 1 ? each[0] : $"[{string.Join(", ", each)}]");
    }
}
