namespace RaTestbed.Devices;

/// <summary>A port or socket cannot be opened. The cure is apart, since several links may have the same.</summary>
internal sealed class PortException(string problem, string cure, Exception cause)
    : IOException($"{problem}. {cure}", cause)
{
    public string Problem => problem;

    public string Cure => cure;
}
