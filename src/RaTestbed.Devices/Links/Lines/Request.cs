namespace RaTestbed.Devices;

/// <summary>One line to send, and what its reply looks like.</summary>
/// <param name="Text">The line, without its terminator.</param>
/// <param name="Kind">The same for all requests whose replies look alike.</param>
/// <param name="Fits">Whether a line could be its reply. Null where the device gives none.</param>
internal sealed record Request(string Text, string Kind = "", Func<string, bool>? Fits = null)
{
    /// <summary>How much longer than the link's timeout the reply may take. Negative for a request in haste.</summary>
    public TimeSpan Extra { get; init; }

    /// <summary>For a query to a board that acknowledges its settings, and so may acknowledge this too.</summary>
    public Acknowledgement? Acknowledgement { get; init; }

    /// <summary>What to try when the device keeps answering something else.</summary>
    public string Cure { get; init; } = "Check the command in the rig file against the device's manual.";

    /// <summary>It stands for the acknowledgement of a query, among that query's <see cref="Answers"/>.</summary>
    public bool IsAcknowledgement { get; private init; }

    /// <summary>A request for each line that answers this one, in their order.</summary>
    public Request[] Answers =>
        Acknowledgement?.Place switch
        {
            AcknowledgementPlace.BeforeReply => [ForAcknowledgement, this],
            AcknowledgementPlace.AfterReply => [this, ForAcknowledgement],
            _ => [this],
        };

    private Request ForAcknowledgement => this with { Fits = IsAcknowledgedBy, IsAcknowledgement = true };

    public bool IsAcknowledgedBy(string line) => Acknowledgement?.Fits(line) == true && !Fits!(line);
}
