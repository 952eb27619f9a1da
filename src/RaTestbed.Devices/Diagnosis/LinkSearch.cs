namespace RaTestbed.Devices;

/// <summary>
/// Finds the terminator or baud rate that a silent device answers to. The link is of no other use afterwards.
/// </summary>
internal static class LinkSearch
{
    private static readonly (string Name, string Bytes)[] Terminators = [("LF", "\n"), ("CR", "\r"), ("CRLF", "\r\n")];
    private static readonly int[] Bauds =
    [
        115_200,
        9600,
        57_600,
        19_200,
        38_400,
        1_000_000,
        230_400,
        250_000,
        2_000_000,
    ];

    /// <summary>What is wrong and its cure, or null where nothing that was tried helps.</summary>
    public static string? Cure(Link link, IDevice device, CancellationToken cancellation)
    {
        int baud = link.Format.Baud;
        string? terminator = link.Terminator;
        foreach (
            (string name, string bytes) in Terminators.Where(other =>
                terminator is not null && other.Bytes != terminator
            )
        )
        {
            if (Answers(baud, bytes))
            {
                return $"it answers only when commands end in {name}. "
                    + $"Write terminator = \"{name}\" under [links.{link.Spec.Name}].";
            }
        }

        // CR LF ends a command for nearly any device.
        foreach (
            int other in Bauds.Where(other => link.Address.IsSerial && link.Defaults.ToleratesNoise && other != baud)
        )
        {
            if (Answers(other, terminator is null ? null : "\r\n"))
            {
                return $"it answers at {other} baud, not at {baud}. "
                    + $"Write baud = {other} under [links.{link.Spec.Name}].";
            }
        }

        return null;

        bool Answers(int atBaud, string? withTerminator)
        {
            try
            {
                link.Retune(atBaud, withTerminator, cancellation);
                device.Connect(cancellation);
                return true;
            }
            catch (DeviceException)
            {
                return false;
            }
        }
    }
}
