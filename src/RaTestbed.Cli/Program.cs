using System.CommandLine;
using RaTestbed.Cli;

RootCommand root = new("Designs, sets and checks the beam of an array of rotatable antennas.")
{
    RunCommand.Create(),
    SolveCommand.Create(),
    CalibrateCommand.Create(),
    SweepCommand.Create(),
    PatternsCommand.Create(),
    CompareCommand.Create(),
    DoctorCommand.Create(),
    MoveCommand.Create(),
    SteerCommand.Create(),
    StopCommand.Create(),
    RunsCommand.Create(),
    SimulateCommand.Create(),
    InitCommand.Create(),
    InspectCommand.Create(),
    StudyCommand.Create(),
    ServeCommand.Create(),
};
root.WithExamples(
    "run --signals 55,60 --interferers 20,160",
    "solve --signals 60 --elements 15",
    "serve",
    "run --help"
);
return Shell.Invoke(root, args);

/// <summary>Declared here because ASP.NET Core would otherwise make it public.</summary>
internal static partial class Program;
