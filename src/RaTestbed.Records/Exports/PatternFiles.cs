using System.Text;
using RaTestbed.Core;
using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>
/// Measured element patterns as a rig file takes them: a table for each, and the keys that name them.
/// </summary>
/// <param name="Files">The tables, and the keys in a file of their own.</param>
/// <param name="RigLines">The keys, for the [array] table.</param>
internal sealed record PatternFiles(IReadOnlyList<OutputFile> Files, string RigLines)
{
    private const string KeysFile = "array-keys.toml";

    // A rig file refuses a pattern of fewer angles, or one so narrow that they could be radians.
    private const int FewestAngles = 4;
    private const double LeastSpanDeg = 7;

    /// <summary>A channel whose peak is under this gives only noise, and no lower gain is assumed anywhere.</summary>
    private const double LeastDbi = -60;

    /// <summary>Far finer than any measurement, in degrees and in dB.</summary>
    private const int Decimals = 4;

    /// <summary>Writes them into a folder, and returns the keys, with paths from the rig file's own folder.</summary>
    public static string Save(StoredJob job, string folder, bool replace)
    {
        string rigFolder = Path.GetDirectoryName(job.Origin.RigPath) ?? ".";
        PatternFiles patterns = Of(
            job,
            string.IsNullOrWhiteSpace(folder) ? "" : Path.GetRelativePath(rigFolder, folder)
        );
        OutputFolder.Write(folder, patterns.Files, replace);
        return patterns.RigLines;
    }

    /// <param name="job">A finished survey.</param>
    /// <param name="folder">Where the files will be, as seen from the rig file.</param>
    public static PatternFiles Of(StoredJob job, string folder)
    {
        if (job.Result is not PatternsJobResult { Survey.Elements: var elements })
            throw new InputException($"{job.Id} has no element patterns. Name a finished job of `ratestbed patterns`.");
        IReadOnlyList<ElementPoint> stops = elements[0].Points;
        if (stops.Count < FewestAngles || stops[^1].ProbeDeg - stops[0].ProbeDeg < LeastSpanDeg)
        {
            throw new InputException(
                Invariant(
                    $"{job.Id} is too short for a rig file, which needs {FewestAngles} directions over "
                        + $"{LeastSpanDeg} degrees or more. Measure more, or export it with --format results."
                )
            );
        }

        int[] all = [.. Enumerable.Range(0, elements.Count)];
        int[] live =
        [
            .. all.Where(n =>
                job.Calibration?.Elements[n].Dead != true && PatternsReport.Peak(elements[n]).GainDbi.Value > LeastDbi
            ),
        ];
        if (live.Length == 0)
            throw new InputException($"No element of {job.Id} gave a signal, so there is no pattern to export.");
        double lowestDbi = live.SelectMany(n => elements[n].Points).Min(point => point.GainDbi.Value);
        string? simulated = job.Origin.Simulated
            ? $"From {job.Id} on a simulated rig. No real array was measured."
            : null;
        string[] lines =
        [
            $"# {simulated ?? $"Measured by {job.Id}."} These keys go in [array]; then calibrate again.",
            "pattern = [",
            .. all.Select(n =>
                live.Contains(n)
                    ? $"  {Quoted(Path.Combine(folder, NameOf(n)))},"
                    : $"  \"3gpp\", # Element {n + 1} gave no signal, so this is not measured."
            ),
            "]",
            "pattern_boresight_deg = 0",
            Invariant(
                $"pattern_beyond_dbi = {Math.Floor(Math.Max(lowestDbi, LeastDbi))} "
                    + $"# Assumed where the probe did not go: the lowest gain that it saw."
            ),
        ];
        string keys = string.Join('\n', lines) + "\n";
        return new(
            [
                .. live.Select(n => Table(NameOf(n), elements[n], simulated)),
                new(KeysFile, Encoding.UTF8.GetBytes(keys)),
            ],
            keys
        );
    }

    private static string NameOf(int n) => $"element-{n + 1}.csv";

    /// <summary>The remark is a comment, since the reader of patterns would take one more column for a level.</summary>
    private static OutputFile Table(string name, EmbeddedPattern element, string? remark) =>
        OutputFile.Of(name, output =>
        {
            if (remark is not null)
                output.Write(Encoding.UTF8.GetBytes($"# {remark}\r\n"));
            Csv.Write(
                output,
                element.Points,
                new("angle_deg", point => Rounded(point.AngleDeg)),
                new("gain_dbi", point => Rounded(point.GainDbi.Value)),
                new("phase_deg", point => Rounded(point.PhaseDeg.Value))
            );
        });

    private static double Rounded(double value) => Math.Round(value, Decimals) + 0.0;

    /// <summary>A path as a TOML string, with the slashes that every system takes.</summary>
    private static string Quoted(string path)
    {
        IEnumerable<string> letters = path.Replace(Path.DirectorySeparatorChar, '/')
            .Select(letter => letter is '"' or '\\' || char.IsControl(letter) ? $"\\u{(int)letter:X4}" : $"{letter}");
        return $"\"{string.Concat(letters)}\"";
    }
}
