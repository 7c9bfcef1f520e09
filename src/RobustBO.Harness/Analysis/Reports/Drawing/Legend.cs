using System.Text;
using OxyPlot;

namespace RobustBO.Harness.Analysis.Reports.Drawing;

internal sealed record LegendKey(string Name, Pen Pen, bool IsLine);

/// <summary>Centred rows of keys, as many as it takes. OxyPlot's own legends clip when they are long.</summary>
internal sealed class Legend
{
    private const int RowHeight = 20;
    private const int SymbolWidth = 28;
    private const int Gap = 16;

    private readonly List<List<LegendKey>> rows = [];
    private readonly int width;

    public Legend(IEnumerable<LegendKey> keys, int width)
    {
        this.width = width;
        foreach (var key in keys.DistinctBy(key => key.Name)
            .Select(key => key with { Name = Chart.Label(key.Name, longest: 30) }))
        {
            if (rows.Count == 0 || rows[^1].Sum(Width) + Width(key) > width - Gap)
                rows.Add([]);
            rows[^1].Add(key);
        }
    }

    public int Height => rows.Count * RowHeight + 6;

    public string ToSvg()
    {
        using var svg = new MemoryStream();
        using var canvas = new SvgRenderContext(svg, width, Height, false, TextRuler.Instance, OxyColors.Undefined, true);
        foreach (var (index, row) in rows.Index())
        {
            var (x, y) = ((width - row.Sum(Width) + Gap) / 2, (index + 0.5) * RowHeight);
            foreach (var key in row)
            {
                Draw(canvas, key, x, y);
                x += Width(key);
            }
        }

        canvas.Complete();
        canvas.Flush();
        return Encoding.UTF8.GetString(svg.ToArray()).TrimStart('\ufeff');
    }

    private static double Width(LegendKey key) => SymbolWidth + TextRuler.Width(key.Name, Chart.FontSize) + Gap;

    private static void Draw(SvgRenderContext canvas, LegendKey key, double x, double y)
    {
        var (pen, edges) = (key.Pen, EdgeRenderingMode.Automatic);
        if (key.IsLine)
            canvas.DrawLine(
                [new(x, y), new(x + SymbolWidth - 5, y)],
                pen.Colour,
                pen.Width,
                edges,
                pen.Dashes.GetDashArray(),
                LineJoin.Miter);
        else
            canvas.DrawMarker(new ScreenPoint(x + SymbolWidth - 11, y), pen.Marker, null, 4, pen.Colour, pen.Colour, 1, edges);
        canvas.DrawText(
            new ScreenPoint(x + SymbolWidth, y - 2), key.Name, OxyColors.Black, null, Chart.FontSize, FontWeights.Normal, 0,
            HorizontalAlignment.Left, VerticalAlignment.Middle, null);
    }
}
