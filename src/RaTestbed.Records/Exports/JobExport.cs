using System.Text.Json;
using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Routines;

namespace RaTestbed.Records;

internal enum ExportFormat
{
    /// <summary>Every reading with its settings, as CSV.</summary>
    Csv,

    /// <summary>
    /// The result's table as CSV: a run's directions, a sweep's pattern, a calibration's elements or a check's
    /// residuals.
    /// </summary>
    Results,

    /// <summary>All that is stored of the job, apart from its files.</summary>
    Json,
}

/// <summary>
/// A job for other programs. Readings are streamed, so any number fits in memory. Column names and keys are promised.
/// </summary>
internal static class JobExport
{
    public const int JsonVersion = 1;

    public static void Write(StoredJob job, IEnumerable<Reading> readings, ExportFormat format, Stream output)
    {
        if (format == ExportFormat.Json)
            Json(job, readings, output);
        else if (format == ExportFormat.Csv)
            Readings(job.Origin.PositionsWavelengths.Count, readings, output);
        else
            Results(job, output);
    }

    private static void Json(StoredJob job, IEnumerable<Reading> readings, Stream output)
    {
        using (var writer = new Utf8JsonWriter(output, new JsonWriterOptions { Indented = true }))
        {
            writer.WriteStartObject();
            writer.WriteNumber("export_version", JsonVersion);
            JsonObject document = Documents.Job(job);
            document["calibration_used"] = Documents.Node(job.Calibration);
            foreach ((string key, JsonNode? value) in document)
            {
                writer.WritePropertyName(key);
                if (value is null)
                    writer.WriteNullValue();
                else
                    value.WriteTo(writer);
            }

            writer.WriteStartArray("measurements");
            foreach (Reading reading in readings)
            {
                writer.WriteRawValue("\n    " + Documents.Reading(reading).ToJsonString(), skipInputValidation: true);
                if (writer.BytesPending > 1 << 16)
                    writer.Flush();
            }

            writer.WriteEndArray();
            writer.WriteEndObject();
        }

        output.WriteByte((byte)'\n');
    }

    private static void Readings(int elements, IEnumerable<Reading> readings, Stream output)
    {
        IEnumerable<(string, Func<Reading, object?>)> Each(Func<int, string> name, Func<Setting, int, object> value) =>
            Enumerable
                .Range(0, elements)
                .Select(n => (name(n + 1), (Func<Reading, object?>)(reading => value(reading.Setting, n))));
        Csv.Write(
            output,
            readings,
            [
                ("index", reading => reading.Index),
                ("time", reading => reading.Time),
                ("stage", reading => reading.Stage.Label),
                ("power_dbm", reading => reading.PowerDbm),
                ("probe_deg", reading => reading.Setting.Pose.ProbeDeg),
                ("from_above", reading => reading.Setting.Pose.FromAbove),
                .. Each(n => $"rotation_{n}_deg", (setting, n) => setting.Pose.RotationsDeg[n]),
                .. Each(n => $"phase_code_{n}", (setting, n) => setting.PhaseCodes[n]),
                .. Each(n => $"attenuator_code_{n}", (setting, n) => setting.AttenuatorCodes[n]),
            ]
        );
    }

    private static void Results(StoredJob job, Stream output)
    {
        switch (job.Result)
        {
            case { Run: { } run }:
                Csv.Write(
                    output,
                    run.Directions,
                    ("angle_deg", one => one.AngleDeg),
                    ("role", one => one.Role),
                    ("model_db", one => one.ModelDb),
                    ("predicted_db", one => one.PredictedDb),
                    ("measured_db", one => one.MeasuredDb),
                    ("uncertainty_db", one => one.UncertaintyDb),
                    ("verdict", one => one.Verdict)
                );
                break;
            case { Sweep: { } sweep }:
                Csv.Write(
                    output,
                    sweep.Pattern,
                    ("angle_deg", point => point.AngleDeg),
                    ("model_db", point => point.ModelDb),
                    ("predicted_db", point => point.PredictedDb),
                    ("measured_db", point => point.MeasuredDb)
                );
                break;
            case { Calibration.Calibration: { } calibration }:
                Elements(calibration.Elements, output);
                break;
            case { Check: { } check }:
                Csv.Write(
                    output,
                    check.Validation,
                    ("predicted_dbm", one => one.PredictedDbm),
                    ("measured_dbm", one => one.MeasuredDbm)
                );
                break;
            default:
                throw new InputException(
                    $"{job.Id} has no table of results, "
                        + $"because {(job.Result is null ? "it has not finished" : "its fit was refused")}. "
                        + "Its readings can be exported as csv or json."
                );
        }
    }

    private static void Elements(IReadOnlyList<ElementCalibration> elements, Stream output)
    {
        (string, Func<int, object?>)[] Both(string name, string unit, Func<ElementCalibration, Estimate?> estimate) =>
            [
                (name + unit, n => estimate(elements[n])?.Value),
                ($"{name}_uncertainty{unit}", n => estimate(elements[n])?.Uncertainty),
            ];
        Csv.Write(
            output,
            Enumerable.Range(0, elements.Count),
            [
                ("element", n => n + 1),
                ("dead", n => elements[n].Dead),
                .. Both("gain", "_db", element => element.Dead ? null : element.GainDb),
                .. Both("phase", "_deg", element => element.Dead ? null : element.PhaseDeg),
                ("jammed", n => elements[n].Rotator?.Jammed),
                .. Both("zero", "_deg", element => element.Rotator?.ZeroDeg),
                .. Both("scale", "", element => element.Rotator?.Scale),
                .. Both("backlash", "_deg", element => element.Rotator?.BacklashDeg),
            ]
        );
    }
}
