using ScottPlot;
using ScottPlot.Panels;

namespace RaTestbed.Records;

/// <summary>
/// The legend under a plot, as tall as its rows. ScottPlot's own panel has room for one row, and hides the rest.
/// </summary>
internal sealed class WrappedLegend(Legend legend, float width) : PanelBase
{
    /// <summary>Lists the items that have a name, after any that the plot lists already.</summary>
    public static void Add(Plot plot, int plotWidth, IEnumerable<LegendItem> items)
    {
        plot.HideLegend();
        bool hadNone = plot.Legend.ManualItems.Count == 0;
        plot.Legend.ManualItems.AddRange(items.Where(item => item.LabelText.Length > 0));
        if (hadNone && plot.Legend.ManualItems.Count > 0)
            plot.Axes.AddPanel(new WrappedLegend(plot.Legend, plotWidth - 50) { Edge = Edge.Bottom });
    }

    /// <summary>Words without a symbol, on a grey ground so that they do not pass for a series.</summary>
    public static LegendItem Remark(string words) =>
        new()
        {
            LabelText = words,
            LabelBackgroundColor = Color.Gray(225),
            LabelPixelPadding = new(2, 1),
            LineWidth = 0,
            MarkerShape = MarkerShape.None,
        };

    public override float Measure(Paint paint) =>
        legend.GetLayout(new PixelSize(width, float.MaxValue), paint).LegendRect.Height + 2;

    public override void Render(RenderPack rp, float size, float offset)
    {
        PixelRect room = GetPanelRect(rp.DataRect, size, offset, rp.Paint);
        float left = Math.Min(room.HorizontalCenter - (width / 2), rp.FigureRect.Right - width);
        legend.Render(
            rp.Canvas,
            rp.Paint,
            new PixelRect(left, left + width, room.Bottom, room.Top),
            Alignment.MiddleCenter
        );
    }
}
