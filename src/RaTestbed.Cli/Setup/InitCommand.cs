using System.CommandLine;
using System.Text;
using RaTestbed.Core;
using RaTestbed.Files;

namespace RaTestbed.Cli;

internal static class InitCommand
{
    private static readonly Argument<string> Target = new("FILE")
    {
        Description = "The rig file to write.",
        DefaultValueFactory = _ => "rig.toml",
    };

    private static readonly Option<string?> Example = new("--example")
    {
        Description = "The rig to start from. By default, the simulated one.",
        HelpName = "NAME",
    };

    private static readonly Option<bool> List = new("--list") { Description = "List the examples, and write nothing." };

    public static Command Create()
    {
        Command command = new("init", "Write a commented rig file to start from. It never overwrites a file.")
        {
            Target,
            Example,
            List,
        };
        command.SetAction(parsed =>
            parsed.GetValue(List) ? ListExamples() : Write(parsed.GetRequiredValue(Target), parsed.GetValue(Example))
        );
        return command.WithExamples("init", "init --list", "init bench.toml --example raspberry-pi");
    }

    private static int ListExamples()
    {
        int width = RigExamples.Names.Max(name => name.Length) + 2;
        foreach (string name in RigExamples.Names)
        {
            // An example opens with a comment, whose first sentence says what it is.
            IEnumerable<string> comment = Encoding
                .UTF8.GetString(RigExamples.Get(name).Toml)
                .Split('\n')
                .TakeWhile(line => line.StartsWith("# ", StringComparison.Ordinal));
            Console.WriteLine(
                name.PadRight(width) + string.Join(' ', comment.Select(line => line[2..])).Split(". ")[0].TrimEnd('.')
            );
        }

        return ExitStatus.Done;
    }

    private static int Write(string path, string? example)
    {
        if (example is null && RigExamples.Names.Contains(path))
        {
            throw new InputException(
                $"{path} is the name of an example, not of a file to write. "
                    + $"Did you mean `ratestbed init --example {path}`?"
            );
        }

        RigSource source = RigExamples.Get(example ?? RigExamples.BuiltIn);
        if (Path.Exists(path))
        {
            throw new InputException(
                $"{path} already exists, and was left as it is. "
                    + "Name another file, as in `ratestbed init second-rig.toml`."
            );
        }

        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            using var file = new FileStream(path, FileMode.CreateNew);
            file.Write(source.Toml);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"\"{path}\" cannot be written: {problem.Message}", problem);
        }

        string shown = Shell.Printable(path.Contains(' ', StringComparison.Ordinal) ? $"\"{path}\"" : path);
        Console.WriteLine(
            $"""
            Wrote {shown} from the example {Path.GetFileNameWithoutExtension(source.Path)}.{(
                example is null ? " `ratestbed init --list` shows those for real hardware." : ""
            )}
            Edit it to match your rig, then:
              ratestbed inspect {shown}
              ratestbed doctor --rig {shown}
              ratestbed run --rig {shown} --signals 60
            """
        );
        return ExitStatus.Done;
    }
}
