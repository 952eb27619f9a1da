using System.IO.Ports;

namespace RaTestbed.Devices;

/// <summary>The keys of a link's table that only a serial port has.</summary>
internal sealed record SerialFormat(
    int Baud,
    int DataBits,
    Parity Parity,
    StopBits StopBits,
    Handshake Handshake,
    bool Dtr,
    bool Rts
)
{
    public static SerialFormat Read(ISettings settings, int defaultBaud)
    {
        string frame = settings.Text("frame")?.ToUpperInvariant() ?? "8N1";
        if (frame is not ['7' or '8', 'N' or 'O' or 'E', '1' or '2'])
        {
            throw settings.Error(
                "frame",
                "give the data bits (7 or 8), the parity (N, E or O) and the stop bits (1 or 2), such as \"8N1\"."
            );
        }
        Handshake handshake = settings.Text("flow_control")?.ToLowerInvariant() switch
        {
            null or "none" => Handshake.None,
            "rts-cts" => Handshake.RequestToSend,
            "xon-xoff" => Handshake.XOnXOff,
            _ => throw settings.Error("flow_control", "use \"none\", \"rts-cts\" or \"xon-xoff\"."),
        };
        return new(
            settings.Whole("baud", 50, 12_000_000) ?? defaultBaud,
            frame[0] - '0',
            frame[1] switch
            {
                'O' => Parity.Odd,
                'E' => Parity.Even,
                _ => Parity.None,
            },
            frame[2] == '2' ? StopBits.Two : StopBits.One,
            handshake,
            settings.Flag("dtr") ?? true,
            settings.Flag("rts") ?? true
        );
    }
}
