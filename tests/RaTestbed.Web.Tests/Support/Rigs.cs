namespace RaTestbed.Web.Tests;

/// <summary>Rig files that are small, so that their jobs are quick.</summary>
internal static class Rigs
{
    public static string Small(string name = "bench", string probe = "driver = 'sim'", string more = "") =>
        $"""
            name = '{name}'
            frequency_hz = 2.4e9
            [array]
            elements = 4
            spacing_wavelengths = 0.5
            [[rotators]]
            driver = 'sim'
            min_deg = -90
            max_deg = 90
            [[phase_shifters]]
            driver = 'sim'
            bits = 6
            [[attenuators]]
            driver = 'sim'
            bits = 6
            step_db = 0.5
            [probe]
            {probe}
            [source]
            driver = 'sim'
            [receiver]
            driver = 'sim'
            isotropic_dbm = -45.0
            {more}
            """;

    public static string WithManualProbe { get; } = Small(probe: "driver = 'manual'");
}
