namespace RaTestbed.Web;

/// <summary>A request that is not carried out. The message is for the user.</summary>
internal sealed class RefusedRequestException(int status, string message) : Exception(message)
{
    public int Status { get; } = status;
}
