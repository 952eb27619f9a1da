using System.CommandLine;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Lab;

namespace RaTestbed.Cli;

internal static class ExitStatus
{
    public const int Done = 0;
    public const int NotPassed = 1;
    public const int BadInput = 2;
    public const int DeviceFault = 3;
    public const int Defect = 70;
    public const int Interrupted = 130;
}

/// <summary>Runs a command, and turns what it throws into one message and an exit status.</summary>
internal static class Shell
{
    public static int Invoke(RootCommand root, string[] arguments)
    {
        Examples.AddToHelp(root);
        try
        {
            ParseResult parsed = root.Parse(
                arguments is [] ? ["--help"] : arguments,
                new ParserConfiguration { ResponseFileTokenReplacer = null }
            );
            return parsed.Errors.Count > 0
                ? Refuse($"{Complaint(parsed)} See --help.", ExitStatus.BadInput)
                : parsed.Invoke(
                    new InvocationConfiguration
                    {
                        EnableDefaultExceptionHandler = false,
                        ProcessTerminationTimeout = null,
                    }
                );
        }
        catch (Exception failure)
        {
            return Explain(failure);
        }
    }

    /// <summary>
    /// Writes a line to standard error. A terminal that has gone, or a full disk, must never keep a rig from being made
    /// safe.
    /// </summary>
    public static void Say(string line)
    {
        try
        {
            Console.Error.WriteLine(Printable(line));
        }
        catch (IOException)
        {
            // There is nobody left to tell.
        }
    }

    /// <summary>Text from a file or a device, with nothing in it that a terminal would obey.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? ' ' : c));

    // A misspelt word says more than the required one that it leaves missing.
    private static string Complaint(ParseResult parsed) =>
        parsed.UnmatchedTokens is [string word, ..]
            ? $"'{word}' is not a command or option here."
            : parsed.Errors[0].Message;

    // A method of its own, so that a command which succeeds never loads these types.
    private static int Explain(Exception failure) =>
        failure switch
        {
            InputException => Refuse(failure.Message, ExitStatus.BadInput),
            DeviceException => Refuse(failure.Message, ExitStatus.DeviceFault),
            StoppedException => Refuse(failure.Message, ExitStatus.Interrupted),
            OperationCanceledException => Refuse("interrupted.", ExitStatus.Interrupted),
            IOException or UnauthorizedAccessException => Refuse(
                $"the output could not be written: {failure.Message}",
                ExitStatus.BadInput
            ),
            _ => Refuse(
                $"this is a defect of the program. Please report it, with these lines:\n{failure}",
                ExitStatus.Defect
            ),
        };

    private static int Refuse(string message, int status)
    {
        Say($"ratestbed: {message}");
        return status;
    }
}
