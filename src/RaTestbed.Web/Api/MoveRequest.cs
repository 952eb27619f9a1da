using System.ComponentModel;
using System.Text.Json;
using RaTestbed.Core;
using RaTestbed.Lab;

namespace RaTestbed.Web;

[Description(
    "A change by hand. What is left out stays as it is. Angles are as commanded, with no correction from calibration. "
        + "An angle or a code is one value for all the elements named, or a list with one for each."
)]
internal sealed record MoveRequest
{
    [Description("The element, from 1, or a list of them. Left out, every element.")]
    public JsonElement? Element { get; init; }

    [Description("Turns the boresight to 90 degrees plus this.")]
    public JsonElement? RotationDeg { get; init; }

    [Description("An index into the element's phases_deg.")]
    public JsonElement? PhaseCode { get; init; }

    [Description("An index into the element's attenuations_db.")]
    public JsonElement? AttenuatorCode { get; init; }

    [Description("The id of a stored run, sweep or routine, whose beam is set again, by default with the RF on.")]
    public string? Run { get; init; }

    [Description("The probe's direction.")]
    public double? ProbeDeg { get; init; }

    [Description("Switch the source's RF on or off. A rig that cannot switch it off refuses false.")]
    public bool? SourceOn { get; init; }

    /// <summary>The change, apart from the beam of <see cref="Run"/>.</summary>
    public Jog ToJog()
    {
        Jog jog = new()
        {
            Elements = Listed<int>(Element, "element"),
            RotationsDeg = Listed<double>(RotationDeg, "rotation_deg"),
            PhaseCodes = Listed<int>(PhaseCode, "phase_code"),
            AttenuatorCodes = Listed<int>(AttenuatorCode, "attenuator_code"),
            ProbeDeg = ProbeDeg,
            SourceOn = SourceOn,
        };
        return Run is null || jog is { Elements: null, RotationsDeg: null, PhaseCodes: null, AttenuatorCodes: null }
            ? jog
            : throw new InputException("run sets every element, so it goes with no other change to them.");
    }

    private static T[]? Listed<T>(JsonElement? given, string key)
        where T : struct
    {
        try
        {
            return given switch
            {
                null => null,
                { ValueKind: JsonValueKind.Array } list when list.GetArrayLength() > 0 => list.Deserialize<T[]>(),
                { } one => [one.Deserialize<T>()],
            };
        }
        catch (JsonException misfit)
        {
            string kind = typeof(T) == typeof(int) ? "whole number" : "number";
            throw new InputException($"{key} takes a {kind}, or a list of one or more. Nothing was moved.", misfit);
        }
    }
}
