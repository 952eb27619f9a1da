using System.IO.Compression;
using System.Numerics;
using System.Security;
using System.Text;
using static RaTestbed.Files.Tests.Samples;

namespace RaTestbed.Files.Tests;

/// <summary>The antenna of <see cref="Samples"/> as CST, FEKO, GRASP and Excel save it.</summary>
internal static class SolverFiles
{
    /// <summary>Fed with 0.5 W, an antenna of gain G gives a peak field of sqrt(60 x 0.5 x G) volts at 1 m.</summary>
    public static string Ffs(string powers = "0.2\n0.4\n0.5") =>
        Grid(
            "// CST Farfield Source File\n// Version:\n3.0\n// Data Type\nFarfield\n// #Frequencies\n1\n// "
                + "Position\n0 0 0\n"
                + "// zAxis\n0 0 1\n// xAxis\n1 0 0\n// Radiated/Accepted/Stimulated Power , "
                + $"Frequency\n{powers}\n2.4e+009\n"
                + "// >> Total #phi samples, total #theta samples\n12 19\n// >> Phi, Theta, Re(E_Theta), "
                + "Im(E_Theta), Re(E_Phi), Im(E_Phi):",
            (t, p) =>
                $"{p} {t} {Parts(Math.Sqrt(29.9792458) * Field(t, p).Theta, Math.Sqrt(29.9792458) * Field(t, p).Phi)}"
        );

    public static string Ffe() => "##File Type: Far field\n##File Format: 8\n** made up\n" + FfeBlock("FF1", 2.4e9, 0);

    public static string FfeBlock(string request, double hertz, double moreDb) =>
        Grid(
            Invariant(
                $"#Request Name: {request}\n#Frequency: {hertz:E8}\n#Coordinate System: Spherical\n#No. "
                    + $"of Theta Samples: 19\n"
            )
                + "#No. of Phi Samples: 12\n#Result Type: Gain\n#No. of Header Lines: 1\n"
                + "# \"Theta\" \"Phi\" \"Re(Etheta)\" \"Im(Etheta)\" \"Re(Ephi)\" \"Im(Ephi)\" \"Gain(Theta)\" "
                + "\"Gain(Phi)\" \"Gain(Total)\"",
            (t, p) =>
                $"{t} {p} {Parts(3 * Field(t, p).Theta, 3 * Field(t, p).Phi)} -9.9 -9.9 {Field(t, p).Dbi + moreDb:F4}"
        );

    /// <summary>
    /// The antenna is polarised along x, so in Ludwig's terms it is all co-polar, and half of each hand.
    /// </summary>
    public static string Grasp(int components) =>
        string.Concat(
            Steps(0, 150, 30)
                .Select(p => Cut($"Field data in cuts\n-180.0 10.0 37 {p}.0 {components} 1 2", t =>
                    {
                        Complex co = Complex.FromPolarCoordinates(
                            Math.Pow(10, Field(t, p).Dbi / 20),
                            double.DegreesToRadians(PhaseDeg(t) * double.CosPi(p / 180.0))
                        );
                        string row = components switch
                        {
                            1 => Parts(Field(t, p).Theta, Field(t, p).Phi),
                            2 => Parts(co / Math.Sqrt(2), co / Math.Sqrt(2)),
                            _ => Parts(co, 0),
                        };
                        return $"{row}";
                    }))
        );

    /// <summary>A workbook by ECMA-376, with a sheet for each table. The tables begin in cell B2.</summary>
    public static byte[] Xlsx(params string[] tables) => Xlsx(tables, strict: false, merged: null);

    /// <summary>The same, perhaps with the names of ISO 29500 Strict, or a merged range such as "B3:B9".</summary>
    public static byte[] Xlsx(string[] tables, bool strict, string? merged)
    {
        string main = strict
            ? "xmlns=\"http://purl.oclc.org/ooxml/spreadsheetml/main\""
            : "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
        string relations = strict
            ? "http://purl.oclc.org/ooxml/officeDocument/relationships"
            : "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        string merges = merged is null ? "" : $"<mergeCells><mergeCell ref=\"{merged}\"/></mergeCells>";
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using Stream part = zip.CreateEntry(name).Open();
                part.Write(Encoding.UTF8.GetBytes(xml));
            }

            string Each(Func<int, string> text) => string.Concat(Enumerable.Range(1, tables.Length).Select(text));
            string sheets = Each(n => $"<sheet name=\"Run {n}\" sheetId=\"{n}\" r:id=\"r{n}\"/>");
            Add("xl/workbook.xml", $"<workbook {main} xmlns:r=\"{relations}\"><sheets>{sheets}</sheets></workbook>");
            Add(
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
                    + Each(n =>
                        $"<Relationship Id=\"r{n}\" Type=\"{relations}/worksheet\" Target=\"worksheets/sheet{n}.xml\"/>"
                    )
                    + "</Relationships>"
            );
            foreach ((int index, string table) in tables.Index())
            {
                string rows = string.Concat(table.Trim().Split('\n').Select(Row));
                Add(
                    $"xl/worksheets/sheet{index + 1}.xml",
                    $"<worksheet {main}><sheetData>{rows}</sheetData>{merges}</worksheet>"
                );
            }
        }

        return bytes.ToArray();

        static string Row(string line, int index) =>
            $"<row r=\"{index + 2}\">"
            + string.Concat(line.Split(',').Select((cell, i) => Cell(cell, $"{(char)('B' + i)}{index + 2}")))
            + "</row>";

        static string Cell(string text, string place) =>
            text.Length == 0 ? ""
            : text.Any(char.IsLetter)
                ? $"<c r=\"{place}\" t=\"inlineStr\"><is><t>{SecurityElement.Escape(text)}</t></is></c>"
            : $"<c r=\"{place}\"><v>{text}</v></c>";
    }

    private static string Parts(Complex first, Complex second) =>
        Invariant($"{first.Real:E7} {first.Imaginary:E7} {second.Real:E7} {second.Imaginary:E7}");
}
