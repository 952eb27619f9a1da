namespace RaTestbed.Core;

/// <summary>A state for each shifter and attenuator.</summary>
/// <param name="PhaseCodes">Indexes into each shifter's table.</param>
/// <param name="AttenuatorCodes">Indexes into each attenuator's table.</param>
/// <param name="MinGainDb">The weakest signal's gain.</param>
/// <param name="ExcessDb">The worst interferer's gain over its cap. Zero or less where the caps are met.</param>
internal sealed record CodeDesign(int[] PhaseCodes, int[] AttenuatorCodes, double MinGainDb, double ExcessDb)
{
    public bool CapsMet => ExcessDb <= 0;
}
