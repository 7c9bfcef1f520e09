using System.Globalization;
using System.Text;
using OxyPlot;
using RobustBO.Harness.Files.Printing;
using static System.FormattableString;

namespace RobustBO.Harness.Analysis.Reports.Drawing;

/// <summary>
/// SVG to a tenth of a pixel. OxyPlot's own exporter takes one panel at a time, and joining its documents took longer than
/// drawing them.
/// </summary>
internal sealed class SvgCanvas : Canvas
{
    private readonly StringBuilder svg = new();
    private int clips;

    public static string Draw(Figure figure)
    {
        var (canvas, width, height) = (new SvgCanvas(), Numbers.Whole(figure.Width), Numbers.Whole(figure.Height));
        canvas.svg.Append(
            """<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" """
            + $"""width="{width}" height="{height}" viewBox="0 0 {width} {height}" fill="none" stroke-linejoin="round" """
            + """font-family="Helvetica, Arial, 'Liberation Sans', sans-serif">"""
            + $"""<title>{Escape(figure.Caption)}</title><rect width="100%" height="100%" fill="white"/>""");
        figure.DrawOn(canvas);
        return canvas.svg.Append("</svg>\n").ToString();
    }

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray,
        LineJoin lineJoin)
    {
        Points("<polyline", points);
        Paint(OxyColors.Undefined, stroke, thickness, dashArray);
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin)
    {
        Points("<polygon", points);
        Paint(fill, stroke, thickness, dashArray);
    }

    public override void DrawRectangle(
        OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        Box("<rect", rect);
        Paint(fill, stroke, thickness, null);
    }

    public override void DrawEllipse(
        OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        svg.Append("<ellipse");
        Attribute("cx", rect.Center.X).Attribute("cy", rect.Center.Y);
        Attribute("rx", rect.Width / 2).Attribute("ry", rect.Height / 2);
        Paint(fill, stroke, thickness, null);
    }

    public override void DrawImage(
        OxyImage source, double srcX, double srcY, double srcWidth, double srcHeight,
        double destX, double destY, double destWidth, double destHeight, double opacity, bool interpolate)
    {
        Box("<image", new OxyRect(destX, destY, destWidth, destHeight));
        svg.Append(" preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,")
            .Append(Convert.ToBase64String(source.GetData())).Append("\"/>");
    }

    protected override void Write(
        ScreenPoint anchor, string text, double size, bool isBold, double degrees, HorizontalAlignment alignment)
    {
        svg.Append("<text transform=\"translate(");
        Number(anchor.X).Append(',');
        Number(anchor.Y).Append(degrees == 0 ? ")\"" : Invariant($") rotate({degrees})\""));
        Attribute("font-size", size);
        svg.Append(isBold ? " font-weight=\"bold\"" : "")
            .Append(alignment switch
            {
                HorizontalAlignment.Center => " text-anchor=\"middle\"",
                HorizontalAlignment.Right => " text-anchor=\"end\"",
                _ => "",
            })
            .Append(" fill=\"black\">").Append(Escape(text)).Append("</text>");
    }

    protected override void SetClip(OxyRect clippingRectangle)
    {
        var name = "clip" + Numbers.Whole(++clips);
        Box($"<clipPath id=\"{name}\"><rect", clippingRectangle);
        svg.Append("/></clipPath><g clip-path=\"url(#").Append(name).Append(")\">");
    }

    protected override void ResetClip() => svg.Append("</g>");

    private static string Escape(string text) =>
        TableWriter.OneLine(text).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");

    private void Points(string tag, IList<ScreenPoint> points)
    {
        svg.Append(tag).Append(" points=\"");
        for (var index = 0; index < points.Count; index++)
        {
            svg.Append(index == 0 ? "" : " ");
            Number(points[index].X).Append(',');
            Number(points[index].Y);
        }
        svg.Append('"');
    }

    private void Box(string tag, OxyRect box)
    {
        svg.Append(tag);
        Attribute("x", box.Left).Attribute("y", box.Top).Attribute("width", box.Width).Attribute("height", box.Height);
    }

    private void Paint(OxyColor fill, OxyColor stroke, double thickness, double[]? dashes)
    {
        if (fill.IsVisible())
            Colour("fill", fill);
        if (stroke.IsVisible() && thickness > 0)
        {
            Colour("stroke", stroke);
            Attribute("stroke-width", thickness);
            if (dashes is [_, ..])
            {
                svg.Append(" stroke-dasharray=\"");
                foreach (var length in dashes)
                    Number(length * thickness).Append(' ');
                svg[^1] = '"';
            }
        }
        svg.Append("/>");
    }

    private void Colour(string part, OxyColor colour)
    {
        svg.Append(' ').Append(part).Append("=\"#").Append(Convert.ToHexString([colour.R, colour.G, colour.B])).Append('"');
        if (colour.A < byte.MaxValue)
            svg.Append(' ').Append(part).Append("-opacity=\"").Append(Numbers.Rounded(colour.A / 255.0, digits: 2)).Append('"');
    }

    private SvgCanvas Attribute(string name, double value)
    {
        svg.Append(' ').Append(name).Append("=\"");
        Number(value).Append('"');
        return this;
    }

    // Whole numbers are several times quicker to format.
    private StringBuilder Number(double value)
    {
        if (!(Math.Abs(value) < 1e8))
            return svg.Append(value.ToString(CultureInfo.InvariantCulture));

        var tenths = (int)Math.Round(10 * value);
        svg.Append(tenths < 0 ? "-" : "").Append((uint)Math.Abs(tenths / 10));
        return tenths % 10 == 0 ? svg : svg.Append('.').Append((char)('0' + Math.Abs(tenths % 10)));
    }
}
