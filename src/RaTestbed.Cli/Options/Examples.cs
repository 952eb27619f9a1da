using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace RaTestbed.Cli;

/// <summary>Examples at the end of a command's help.</summary>
internal static class Examples
{
    private static readonly Dictionary<Command, string[]> ByCommand = [];

    /// <summary>Each example is the words after "ratestbed".</summary>
    public static T WithExamples<T>(this T command, params string[] examples)
        where T : Command
    {
        ByCommand[command] = examples;
        return command;
    }

    public static void AddToHelp(RootCommand root)
    {
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpThenExamples((HelpAction)help.Action!);
    }

    private sealed class HelpThenExamples(HelpAction help) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int status = help.Invoke(parseResult);
            if (ByCommand.TryGetValue(parseResult.CommandResult.Command, out string[]? examples))
            {
                parseResult.InvocationConfiguration.Output.WriteLine(
                    $"Examples:\n{string.Join('\n', examples.Select(words => $"  ratestbed {words}"))}"
                );
            }
            return status;
        }
    }
}
