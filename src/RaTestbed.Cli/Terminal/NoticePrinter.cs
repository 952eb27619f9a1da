using RaTestbed.Core;
using Spectre.Console;

namespace RaTestbed.Cli;

internal static class NoticePrinter
{
    public static string Label(this Notice notice) => notice.CastsDoubt ? "Warning" : "Note";

    public static void Notices(this Page page, IEnumerable<Notice> notices, string before = "")
    {
        foreach (Notice notice in notices)
            page.Labelled(notice.Label(), notice.CastsDoubt ? Color.Yellow : Color.Default, [before + notice.Text]);
    }
}
