using OxyPlot;

namespace RobustBO.Harness.Analysis.Reports.Drawing;

internal sealed record LegendKey(string Name, Pen Pen, bool HasLine, bool HasMarker);

/// <summary>Centred rows of keys, as many as it takes. OxyPlot's own legends clip when they are long.</summary>
internal sealed class Legend
{
    private const int RowHeight = 20;
    private const int SymbolWidth = 34;
    private const int Gap = 12;

    private readonly List<List<LegendKey>> rows = [];
    private readonly int width;

    public Legend(IEnumerable<LegendKey> keys, int width)
    {
        this.width = width;
        foreach (var key in keys.DistinctBy(key => key.Name)
            .Select(key => key with { Name = Chart.Label(key.Name, Chart.LongestName) }))
        {
            if (rows.Count == 0 || rows[^1].Sum(Width) + Width(key) > width - Gap)
                rows.Add([]);
            rows[^1].Add(key);
        }
    }

    public int Height => rows.Count * RowHeight + 6;

    public void DrawOn(Canvas canvas, double top)
    {
        foreach (var (index, row) in rows.Index())
        {
            var (x, y) = ((width - row.Sum(Width) + Gap) / 2, top + (index + 0.5) * RowHeight);
            foreach (var key in row)
            {
                Draw(canvas, key, x, y);
                x += Width(key);
            }
        }
    }

    private static double Width(LegendKey key) => SymbolWidth + TextRuler.Width(key.Name, Chart.FontSize) + Gap;

    private static void Draw(Canvas canvas, LegendKey key, double x, double y)
    {
        var (pen, edges) = (key.Pen, EdgeRenderingMode.Automatic);
        if (key.HasLine)
            canvas.DrawLine(
                [new(x, y), new(x + SymbolWidth - 5, y)],
                pen.Colour,
                pen.Width,
                edges,
                pen.Dashes.GetDashArray(),
                LineJoin.Miter);
        if (key.HasMarker)
        {
            var place = new ScreenPoint(x + (key.HasLine ? (SymbolWidth - 5) / 2.0 : SymbolWidth - 11), y);
            canvas.DrawMarker(place, pen.Marker, null, 4, pen.Inside, pen.Colour, 1, edges);
        }
        canvas.DrawText(
            new ScreenPoint(x + SymbolWidth, y), key.Name, OxyColors.Black, "", Chart.FontSize, FontWeights.Normal, 0,
            HorizontalAlignment.Left, VerticalAlignment.Middle, null);
    }
}
