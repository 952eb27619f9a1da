using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>
/// What a job is asked to do. Each kind derives from this in one file of Kinds/, which holds all that is special to it:
/// how it runs, is stored, and is shown.
/// </summary>
internal abstract record Job
{
    /// <summary>A label fits a list's column and a plot's legend.</summary>
    public const int LongestLabel = 80;

    public const int LongestNote = 4000;

    public abstract JobKind Kind { get; }

    /// <summary>The user's short name for it. Users' text comes in through <see cref="Labelled"/>.</summary>
    public string? Label { get; init; }

    /// <summary>What the user wants remembered with it. It may have several lines.</summary>
    public string? Note { get; init; }

    /// <summary>
    /// It goes up whenever the routine could choose other settings from the same seed and readings, so that a job of an
    /// earlier revision is not replayed.
    /// </summary>
    public abstract int Revision { get; }

    /// <summary>What it is for, in a few words.</summary>
    public abstract string Goal { get; }

    public virtual bool NeedsCalibration => true;

    /// <summary>Whether it is given the rig's calibration, where there is one.</summary>
    public virtual bool UsesCalibration => true;

    /// <summary>True where it makes or tests a calibration, so that a doubt about the last one is no news.</summary>
    public virtual bool JudgesCalibration => false;

    /// <summary>The scene that its beam is for, where it names one.</summary>
    public virtual Scene? Scene => null;

    /// <summary>The word for the scheme of the beam that it designs, such as "ra".</summary>
    public virtual string? Scheme => null;

    /// <summary>
    /// The word for the optimizer that designs its beam: "best" or "paper", or "given" for a user's design.
    /// </summary>
    public virtual string? Method => null;

    /// <summary>The run whose beam it measures.</summary>
    public string? BeamOf { get; init; }

    /// <summary>The campaign that it is part of.</summary>
    public CampaignPlace? Campaign { get; init; }

    /// <summary>The gain of the antenna that the operator will be asked to connect.</summary>
    public virtual double? KnownAntennaDbi => null;

    /// <summary>Why it cannot be run from what the store keeps of it, or null where it can.</summary>
    public virtual string? WhyNotRunnable => null;

    /// <summary>
    /// Refuses what the rig cannot serve, without touching it. Returns the job with all that it left open settled, as
    /// it is stored.
    /// </summary>
    public virtual Job Settle(RigLayout layout, IEarlierRuns earlier) => this;

    /// <summary>Runs the routine. The calibration is null only where none is needed.</summary>
    public abstract JobResult Run(Experiment experiment, Calibration? calibration, IEarlierRuns earlier);

    /// <summary>The same job with a user's label and note, which are checked. A blank one is none.</summary>
    public Job Labelled(string? label, string? note) =>
        this with
        {
            Label = Checked(label, "label", LongestLabel, allowedControls: ""),
            Note = Checked(note?.ReplaceLineEndings("\n"), "note", LongestNote, allowedControls: "\n\t"),
        };

    private static string? Checked(string? text, string what, int longest, string allowedControls)
    {
        if (string.IsNullOrWhiteSpace(text))
            return null;
        text = text.Trim();
        if (text.Length > longest)
        {
            throw new InputException(
                $"The {what} has {text.Length} characters, and the limit is {longest}. Shorten it."
            );
        }
        return text.Any(letter => char.IsControl(letter) && !allowedControls.Contains(letter))
            ? throw new InputException(
                $"The {what} holds a control character. Give plain text, and a label in one line."
            )
            : text;
    }
}

/// <summary>The finished runs of the rig at hand.</summary>
internal interface IEarlierRuns
{
    /// <summary>The latest of this scheme, or with null of any. Null where there is none.</summary>
    string? LatestRunId(Scheme? scheme);

    /// <summary>Refuses a job that is no finished run, or is of another rig.</summary>
    EarlierRun Run(string id);
}

internal sealed record EarlierRun(string Id, RunResult Result, Scheme Scheme);

/// <param name="Id">The campaign's.</param>
/// <param name="Place">A run's turn in it, from 0. Null for a calibration that it made.</param>
internal sealed record CampaignPlace(string Id, int? Place);
