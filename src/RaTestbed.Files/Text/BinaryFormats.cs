namespace RaTestbed.Files;

/// <summary>Names a file that is not text by its first bytes.</summary>
internal static class BinaryFormats
{
    public static bool IsZip(ReadOnlySpan<byte> bytes) => bytes.StartsWith("PK\u0003\u0004"u8);

    /// <summary>The container of .xls, and of any workbook that has a password.</summary>
    public static bool IsCompoundFile(ReadOnlySpan<byte> bytes) => bytes is [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>What the file is, and what to do. Null for one that may be text.</summary>
    public static string? Describe(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            _ when IsZip(bytes) || IsCompoundFile(bytes) => "a workbook or an archive. Save it as text, or unpack it.",
            _ when bytes.StartsWith("MATLAB "u8) && bytes[..Math.Min(bytes.Length, 24)].IndexOf("MAT-file"u8) > 0 =>
                "a MATLAB .mat file. Export CSV with writetable.",
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => "an HDF5 file. Export the table as CSV.",
            [0x93, (byte)'N', (byte)'U', (byte)'M', ..] => "a NumPy array. Export CSV with numpy.savetxt.",
            _ when bytes.StartsWith("TDSm"u8) => "a LabVIEW TDMS file. Export the table as CSV.",
            _ when bytes.StartsWith("SIMPLE  ="u8) => "a FITS file. Export the table as CSV.",
            _ when bytes.StartsWith("%PDF-"u8) => "a PDF document. Ask its maker for the numbers, as CSV or MSI.",
            [0x89, (byte)'P', (byte)'N', (byte)'G', ..] or [0xFF, 0xD8, 0xFF, ..] =>
                "a picture. Export the numbers behind it as CSV.",
            [0x1F, 0x8B, ..]
            or [(byte)'7', (byte)'z', 0xBC, ..]
            or [(byte)'R', (byte)'a', (byte)'r', (byte)'!', 0x1A, ..] => "a compressed archive. Unpack it.",
            _ => null,
        };
}
