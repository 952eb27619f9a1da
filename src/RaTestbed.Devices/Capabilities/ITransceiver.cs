namespace RaTestbed.Devices;

/// <summary>A receiver that may be the rig's source too, as a network analyser is.</summary>
internal interface ITransceiver : IReceiver
{
    /// <summary>False for one that only listens.</summary>
    bool Transmits => true;

    /// <summary>What switches its RF. Null where no command does.</summary>
    ISource? Output { get; }
}
