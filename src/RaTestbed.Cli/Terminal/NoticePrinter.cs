using RaTestbed.Core;
using Spectre.Console;

namespace RaTestbed.Cli;

internal static class NoticePrinter
{
    public static string Label(this Notice notice) => notice.Severity.ToString();

    public static void Notices(this Page page, IEnumerable<Notice> notices, string before = "")
    {
        foreach (Notice notice in notices)
            page.Labelled(notice.Label(), ColourOf(notice.Severity), [before + notice.Text]);
    }

    private static Color ColourOf(Severity severity) =>
        severity switch
        {
            Severity.Danger => Color.Red,
            Severity.Warning => Color.Yellow,
            _ => Color.Default,
        };
}
