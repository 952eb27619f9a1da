namespace RaTestbed.Core;

/// <summary>
/// Input that cannot be used. The message is for the user: it names the file or option, the place and the cure.
/// </summary>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
