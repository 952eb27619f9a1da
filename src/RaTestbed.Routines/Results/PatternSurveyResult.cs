using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <param name="RotationsDeg">Each element's rotation, or one for all.</param>
/// <param name="FromDeg">The probe's first direction. Null is its limit.</param>
/// <param name="ToDeg">Its last.</param>
/// <param name="StepDeg">Its step.</param>
internal sealed record PatternSurveyOptions(
    IReadOnlyList<double> RotationsDeg,
    double? FromDeg = null,
    double? ToDeg = null,
    double StepDeg = 5
)
{
    /// <summary>Every quarter degree, which is finer than any element's pattern.</summary>
    public const int MostStops = 721;
}

/// <param name="Elements">Each element's pattern.</param>
/// <param name="Readings">How many were taken.</param>
/// <param name="Notices">What else the reader must know.</param>
/// <param name="Outliers">The places in the job of the readings that were set aside.</param>
internal sealed record PatternSurveyResult(
    IReadOnlyList<EmbeddedPattern> Elements,
    int Readings,
    IReadOnlyList<Notice> Notices,
    IReadOnlyList<int> Outliers
);

/// <summary>
/// One element's pattern among its neighbours, through its channel in the nominal, unattenuated state.
/// </summary>
/// <param name="RotationDeg">Its rotation, as calibration knows it.</param>
/// <param name="Points">By rising direction.</param>
internal sealed record EmbeddedPattern(double RotationDeg, IReadOnlyList<ElementPoint> Points);

/// <param name="ProbeDeg">The probe's direction.</param>
/// <param name="AngleDeg">That direction off the element's boresight.</param>
/// <param name="GainDbi">The element's gain.</param>
/// <param name="PhaseDeg">
/// Its phase at its own place. In each direction, the phase common to all elements is taken from the calibrated model.
/// </param>
internal sealed record ElementPoint(double ProbeDeg, double AngleDeg, Estimate GainDbi, Estimate PhaseDeg);
