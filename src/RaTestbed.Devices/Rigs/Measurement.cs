namespace RaTestbed.Devices;

/// <summary>What the rig read at one setting, after every device had vouched for its state.</summary>
internal sealed record Measurement(ReceivedSignal Signal)
{
    public double LevelDbm => Signal.LevelDbm;
}
