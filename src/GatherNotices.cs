using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.Build.Framework;
using Microsoft.Build.Utilities;

/// <summary>
/// The build task of Notices.targets. It lists each work with its licence and copyright, then prints each licence and
/// notice file that their packages hold, once. A package that states no licence fails the build.
/// </summary>
public sealed class GatherNotices : Task
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    private readonly StringBuilder list = new StringBuilder();
    private readonly List<string> texts = new List<string>();

    /// <summary>Files of packages, or the packages' folders.</summary>
    public ITaskItem[] Assets { get; set; } = new ITaskItem[0];

    public ITaskItem[] EmbeddedWorks { get; set; } = new ITaskItem[0];

    /// <summary>The project, and those that it uses.</summary>
    [Required]
    public string[] Projects { get; set; }

    [Required]
    public string Destination { get; set; }

    public override bool Execute()
    {
        list.Append("RaTestbed holds or uses the works below, each under its own licence.\n");
        list.Append("The numbered texts at the end are those that the works come with.\n");
        foreach (ITaskItem work in EmbeddedWorks.Where(work => Projects.Contains(work.GetMetadata("EmbeddedIn"))))
            AddEmbedded(work);
        foreach (string folder in Assets.Select(PackageFolder).Distinct().OrderBy(f => f, StringComparer.Ordinal))
            AddPackage(folder);

        string notices =
            list + string.Concat(texts.Select((text, i) => $"\n======== Text {i + 1} ========\n\n{text}\n"));
        Directory.CreateDirectory(Path.GetDirectoryName(Destination));
        if (!File.Exists(Destination) || File.ReadAllText(Destination) != notices)
            File.WriteAllText(Destination, notices);
        return !Log.HasLoggedErrors;
    }

    private static string PackageFolder(ITaskItem asset)
    {
        string runtimePack = asset.GetMetadata("PackageDirectory");
        string file = asset.ItemSpec;
        string folder =
            runtimePack != ""
                ? runtimePack
                : file.Substring(0, file.Length - asset.GetMetadata("PathInPackage").Length);
        return folder.TrimEnd('/', '\\');
    }

    private void AddEmbedded(ITaskItem work)
    {
        string script = work.GetMetadata("Script");
        IEnumerable<string> banners = Regex
            .Matches(
                script == "" ? "" : File.ReadAllText(script),
                @"^\s*/\*.*?\*/",
                RegexOptions.Multiline | RegexOptions.Singleline
            )
            .Cast<Match>()
            .Select(comment => comment.Value)
            .Where(comment => Regex.IsMatch(comment, "copyright", AnyCase));
        Add(work.ItemSpec, work.GetMetadata("Licence"), work.GetMetadata("Notice"), banners);
    }

    private void AddPackage(string folder)
    {
        XElement[] fields = XElement.Load(Directory.GetFiles(folder, "*.nuspec").Single()).Descendants().ToArray();
        XElement Field(string name) => fields.FirstOrDefault(field => field.Name.LocalName == name);
        string title = $"{Field("id").Value} {Field("version").Value}";
        XElement licence = Field("license");
        if (licence == null)
        {
            Log.LogError($"{title} states no licence, so it cannot be shipped. Use a version that does.");
            return;
        }

        bool inFile = (string)licence.Attribute("type") == "file";
        IEnumerable<string> files = Directory
            .GetFiles(folder, "*", SearchOption.AllDirectories)
            .Where(file =>
                Regex.IsMatch(Path.GetFileName(file), @"^[^.]*(licen[cs]e|notice|copying)[^.]*(\.txt|\.md)?$", AnyCase)
            )
            .Concat(inFile ? new[] { Path.Combine(folder, licence.Value) } : new string[0])
            .OrderBy(file => file, StringComparer.Ordinal);
        Add(
            title,
            inFile ? "" : licence.Value,
            (Field("copyright") ?? Field("authors")).Value,
            files.Select(File.ReadAllText)
        );
    }

    private void Add(string title, string spdxExpression, string copyright, IEnumerable<string> ownTexts)
    {
        list.Append($"\n{title}\n  {copyright}\n");
        if (spdxExpression != "")
            list.Append($"  Licence: {spdxExpression}\n");
        foreach (string id in Regex.Split(spdxExpression, @"[\s()]+").Except(new[] { "", "AND", "OR", "WITH" }))
            list.Append($"  https://spdx.org/licenses/{id}.html\n");
        foreach (string text in ownTexts.Select(text => text.Replace("\r", "").Trim()).Distinct())
        {
            if (!texts.Contains(text))
                texts.Add(text);
            list.Append($"  See text {texts.IndexOf(text) + 1}\n");
        }
    }
}
