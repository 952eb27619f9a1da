namespace RaTestbed.Core;

/// <summary>A state for each shifter and attenuator, and what they give.</summary>
/// <param name="Codes">The states.</param>
/// <param name="MinGainDb">The weakest signal's gain.</param>
/// <param name="ExcessDb">The worst interferer's gain over its cap. Zero or less where the caps are met.</param>
internal sealed record CodeDesign(Codes Codes, double MinGainDb, double ExcessDb)
{
    public bool CapsMet => ExcessDb <= 0;
}
