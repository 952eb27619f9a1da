using System.Collections.ObjectModel;
using RaTestbed.Core;
using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>What a finished job found. A kind overrides what it has.</summary>
internal abstract record JobResult
{
    public virtual Verdict? Verdict => null;

    /// <summary>Why the verdict is what it is, a sentence each.</summary>
    public virtual IReadOnlyList<string> Reasons => [];

    public virtual IReadOnlyList<Finding> Findings => [];

    public virtual IReadOnlyList<Notice> Notices => [];

    public IReadOnlyList<string> Warnings => [.. Notices.Texts()];

    /// <summary>The places of the readings that were set aside. Null where none was looked for.</summary>
    public virtual IReadOnlyList<int>? Outliers => null;

    /// <summary>The beam that the job leaves set. After a job without one, the rig is made safe.</summary>
    public virtual Beam? Beam => null;

    /// <summary>The calibration that later jobs are to use.</summary>
    public virtual Calibration? Calibration => null;

    public virtual IReadOnlyList<DirectionResult> Directions => [];

    public virtual IReadOnlyList<PatternPoint> Pattern => [];

    /// <summary>Single figures, by name.</summary>
    public virtual IReadOnlyDictionary<string, double> Values => ReadOnlyDictionary<string, double>.Empty;

    /// <summary>What the terminal shows before the verdict.</summary>
    public virtual void Print(ITerminal terminal) { }

    /// <summary>The middle of the report, between the verdict and the provenance.</summary>
    public abstract void Report(HtmlPage page, StoredJob job);

    /// <summary>The `results` export, as CSV.</summary>
    public abstract void WriteTable(Stream output, StoredJob job);
}
