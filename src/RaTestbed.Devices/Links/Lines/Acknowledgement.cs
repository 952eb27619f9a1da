namespace RaTestbed.Devices;

/// <summary>The line with which a board accepts a command. G-code boards send it for a query too.</summary>
internal sealed record Acknowledgement(Func<string, bool> Fits)
{
    /// <summary>Where it comes in the answer to a query. Null until the board has been asked.</summary>
    public AcknowledgementPlace? Place { get; set; }
}

internal enum AcknowledgementPlace
{
    Nowhere,
    BeforeReply,
    AfterReply,
}
