using System.CommandLine;
using RaTestbed.Core;
using RaTestbed.Lab;
using RaTestbed.Records;

namespace RaTestbed.Cli;

/// <summary>Gives a command its rig, with signals, progress, the operator and the trace attached.</summary>
internal static class RigSession
{
    /// <param name="parsed">The command's options.</param>
    /// <param name="work">What to do. The rig is let go when it returns.</param>
    /// <param name="listener">Told of events, besides the display.</param>
    /// <param name="resumedId">Opens the rig of this stored job.</param>
    /// <param name="showsNotices">The caller shows the rig file's notices with the result, if there is one.</param>
    public static T Use<T>(
        ParseResult parsed,
        Func<Testbed, CancellationToken, T> work,
        Action<LabEvent>? listener = null,
        string? resumedId = null,
        bool showsNotices = false
    )
    {
        using Interruption interruption = new();
        using ProgressDisplay display = new();
        using TraceFile? trace =
            parsed.GetValue(JobFlags.Trace) is { } path && !parsed.GetValue(JobFlags.DryRun)
                ? new(path, display.Say)
                : null;
        TestbedOptions options = Options(parsed) with
        {
            AskOperator = new ConsoleOperator(display.Say).Ask,
            Listener = display.Follow + listener,
            Trace = trace is null ? null : trace.Write,
            Interruption = interruption.Token,
        };
        string[] heldBack = [];
        try
        {
            using Testbed testbed = resumedId is null ? new(options) : Testbed.OpenFor(resumedId, options);
            heldBack = showsNotices ? [.. testbed.Loaded.Notices.Select(notice => notice.Text)] : [];
            Warn(testbed.Warnings.Except(heldBack));
            T result = work(testbed, interruption.Token);
            heldBack = [];
            return result;
        }
        catch (InputException refusal)
            when (interruption.Token.IsCancellationRequested && StoreWait.IsLock(refusal.InnerException))
        {
            throw new OperationCanceledException(null, refusal);
        }
        finally
        {
            Warn(heldBack);
        }

        void Warn(IEnumerable<string> warnings)
        {
            foreach (string warning in warnings)
                display.Say($"Warning: {warning}");
        }
    }

    public static TestbedOptions Options(ParseResult parsed) =>
        new()
        {
            RigFile = parsed.GetValue<string?>(CommonOptions.Rig.Name),
            DataFolder = parsed.GetValue(CommonOptions.Data)!,
        };
}
