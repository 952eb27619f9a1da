using System.Numerics;
using System.Text.Json;
using RaTestbed.Core;
using RaTestbed.Records;

namespace RaTestbed.Cli;

/// <summary>Writes designs as JSON by hand: the serializer's start-up would take longer than solving a scene.</summary>
internal static class DesignJson
{
    public static void Write(List<SolveJob> jobs, Design[] designs, SolveOptions options, bool asArray)
    {
        using Stream output = Console.OpenStandardOutput();
        using (var json = new Utf8JsonWriter(output, new JsonWriterOptions { Indented = true }))
        {
            if (asArray)
                json.WriteStartArray();
            for (int i = 0; i < designs.Length; i++)
            {
                Write(json, jobs[i], designs[i], options);
                json.Flush();
            }

            if (asArray)
                json.WriteEndArray();
        }

        output.WriteByte((byte)'\n');
    }

    private static void Write(Utf8JsonWriter json, SolveJob job, Design design, SolveOptions options)
    {
        json.WriteStartObject();
        json.WriteString("scheme", SolveFlags.SchemeNames[(int)options.Scheme]);
        json.WriteString("method", SolveFlags.MethodNames[(int)options.Method]);
        json.WriteNumber("min_gain_db", design.MinGainDb);
        json.WriteNumber("min_gain", Units.PowerOfDb(design.MinGainDb));
        json.WriteNumber("full_gain_db", Units.Db(design.Array.FullGain));
        if (design.UpperBoundDb is { } boundDb)
            json.WriteNumber("upper_bound_db", boundDb);
        if (design.MaxInterfererDb is { } leakDb)
            json.WriteNumber("max_interferer_db", leakDb);
        json.WriteNumber("cap_db", job.Scene.CapDb);
        json.WriteNumber("turn_down_db", design.TurnDownDb);
        json.WriteBoolean("stopped_early", design.StoppedEarly);
        int elements = design.Weights.Count;
        WriteArray(json, "rotations_deg", elements, n => json.WriteNumberValue(design.RotationsDeg[n]));
        if (job.Hardware.CommandsDeg(design) is { } commandsDeg)
        {
            json.WriteString("calibration_id", job.Hardware.CalibrationId);
            WriteArray(json, "commanded_deg", elements, n => json.WriteNumberValue(commandsDeg[n]));
        }

        if (job.Hardware.ForecastOf(design, job.Scene) is { } forecast)
        {
            json.WriteNumber("predicted_uncertainty_db", forecast.GainUncertaintyDb);
            if (forecast.InterfererBoundDb is { } mostDb)
                json.WriteNumber("interferer_bound_db", mostDb);
        }

        IReadOnlyList<Complex> weights = job.Hardware.Weights(design);
        WriteArray(json, "weights", elements, n =>
        {
            json.WriteStartObject();
            json.WriteNumber("re", weights[n].Real);
            json.WriteNumber("im", weights[n].Imaginary);
            json.WriteEndObject();
        });
        if (design.Codes is { } codes)
        {
            WriteArray(json, "phase_codes", elements, n => json.WriteNumberValue(codes.Phases[n]));
            WriteArray(json, "attenuator_codes", elements, n => json.WriteNumberValue(codes.Attenuations[n]));
        }

        List<Notice> notices = [.. design.Notices, .. Notice.Each(job.Hardware.Warnings, job.Hardware.Notices)];
        WriteArray(json, "warnings", notices.Count, i => json.WriteStringValue(notices[i].Text));
        WriteArray(json, "notices", notices.Count, i =>
            NoticeShapes.NoticeShape.Write(json, notices[i], Audience.Users)
        );
        json.WriteEndObject();
    }

    private static void WriteArray(Utf8JsonWriter json, string name, int count, Action<int> writeItem)
    {
        json.WriteStartArray(name);
        for (int i = 0; i < count; i++)
            writeItem(i);
        json.WriteEndArray();
    }
}
