using System.Text;
using System.Text.RegularExpressions;
using OxyPlot;
using PdfSharp.Drawing;
using PdfSharp.Fonts;
using PdfSharp.Pdf;
using RobustBO.Harness.Files.Printing;

namespace RobustBO.Harness.Analysis.Reports.Drawing;

/// <summary>A figure as a page of its own size, with its font embedded, as publishers ask.</summary>
internal sealed partial class PdfCanvas(XGraphics page) : Canvas
{
    private const string Family = "Arimo";
    private const int SubsetNameLength = 6;

    // A column's figure is 84 mm wide, and its text then has 8.5 points.
    private const double PointsPerPixel = 84 / 25.4 * 72 / Figure.ColumnWidth;

    // PDFsharp's tables of fonts belong to the process.
    private static readonly Lock Fonts = new();

    private XGraphicsState? unclipped;

    public static byte[] Draw(Figure figure)
    {
        using var bytes = new MemoryStream();
        lock (Fonts)
        {
            GlobalFontSettings.FontResolver ??= new EmbeddedFont();
            using var document = new PdfDocument();
            document.Info.Title = TableWriter.OneLine(figure.Name);
            document.Info.CreationDate = DateTime.UnixEpoch;
            var sheet = document.AddPage();
            sheet.Width = XUnit.FromPoint(PointsPerPixel * figure.Width);
            sheet.Height = XUnit.FromPoint(PointsPerPixel * figure.Height);
            using (var graphics = XGraphics.FromPdfPage(sheet))
            {
                graphics.ScaleTransform(PointsPerPixel);
                figure.DrawOn(new PdfCanvas(graphics));
            }
            document.Save(bytes);
        }
        return WithoutChance(bytes.ToArray(), figure.Svg);
    }

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray,
        LineJoin lineJoin)
    {
        if (points.Count > 1 && Stroke(stroke, thickness, dashArray) is { } pen)
            page.DrawLines(pen, Places(points));
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin)
    {
        if (points.Count > 1)
            Paint(fill, Stroke(stroke, thickness, dashArray), path => path.AddPolygon(Places(points)));
    }

    public override void DrawEllipse(
        OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        Paint(fill, Stroke(stroke, thickness, null), path => path.AddEllipse(Box(rect)));

    public override void DrawImage(
        OxyImage source, double srcX, double srcY, double srcWidth, double srcHeight,
        double destX, double destY, double destWidth, double destHeight, double opacity, bool interpolate)
    {
        var png = source.GetData();
        using var stream = new MemoryStream(png, 0, png.Length, writable: false, publiclyVisible: true);
        using var image = XImage.FromStream(stream);
        page.DrawImage(image, destX, destY, destWidth, destHeight);
    }

    protected override void Write(
        ScreenPoint anchor, string text, double size, bool isBold, double degrees, HorizontalAlignment alignment)
    {
        var font = new XFont(Family, size, isBold ? XFontStyleEx.Bold : XFontStyleEx.Regular);
        var shown = Legible(text, font);
        var before = page.Save();
        page.TranslateTransform(anchor.X, anchor.Y);
        page.RotateTransform(degrees);
        page.DrawString(shown, font, XBrushes.Black, -((int)alignment + 1) * page.MeasureString(shown, font).Width / 2, 0);
        page.Restore(before);
    }

    protected override void SetClip(OxyRect clippingRectangle)
    {
        unclipped = page.Save();
        page.IntersectClip(Box(clippingRectangle));
    }

    protected override void ResetClip() => page.Restore(unclipped!);

    // A character that the font lacks is shown as its code point, as in the LaTeX tables.
    private static string Legible(string text, XFont font) => string.Concat(
        text.Replace("\u200b", "").EnumerateRunes()
            .Select(rune => GlyphHelper.GlyphIndexFromCodePoint(rune.Value, font) > 0 ? $"{rune}" : $"(U+{rune.Value:X4})"));

    private static XPoint[] Places(IList<ScreenPoint> points) => [.. points.Select(point => new XPoint(point.X, point.Y))];

    private static XRect Box(OxyRect box) => new(box.Left, box.Top, box.Width, box.Height);

    private static XColor Colour(OxyColor colour) => XColor.FromArgb(colour.A, colour.R, colour.G, colour.B);

    private static XPen? Stroke(OxyColor colour, double thickness, double[]? dashes)
    {
        if (colour.IsInvisible() || thickness <= 0)
            return null;
        var pen = new XPen(Colour(colour), thickness) { LineJoin = XLineJoin.Round };
        if (dashes is [_, ..])
            pen.DashPattern = dashes;
        return pen;
    }

    private void Paint(OxyColor fill, XPen? pen, Action<XGraphicsPath> outline)
    {
        var path = new XGraphicsPath();
        outline(path);
        if (fill.IsVisible() || pen is not null)
            page.DrawPath(pen, fill.IsVisible() ? new XSolidBrush(Colour(fill)) : null, path);
    }

    // PDFsharp draws the names of the document and of its subset of the font at random. Names as long, from the figure itself,
    // give the same bytes every time and move nothing in the file.
    private static byte[] WithoutChance(byte[] pdf, string content)
    {
        var digits = Hash.OfLines([content]);
        string Renamed(Match name) => name.Length == SubsetNameLength
            ? string.Concat(Convert.FromHexString(digits).Take(name.Length).Select(octet => (char)('A' + octet % 26)))
            : string.Concat(name.Value.Select((each, index) => each == '-' ? each : digits[index % digits.Length]));
        return Encoding.Latin1.GetBytes(RandomName().Replace(Encoding.Latin1.GetString(pdf), Renamed));
    }

    [GeneratedRegex($@"(?<=/)[A-Z]{{6}}(?=(\+|#2B){Family})|(?<=uuid:)[0-9a-f-]{{36}}|(?<=/ID ?\[ ?(<\w{{32}}> ?)?<)\w{{32}}")]
    private static partial Regex RandomName();

    /// <summary>Arimo has Helvetica's widths, and the Latin, Greek and Cyrillic letters.</summary>
    private sealed class EmbeddedFont : IFontResolver
    {
        public FontResolverInfo ResolveTypeface(string familyName, bool bold, bool italic) => new(Family, bold, false);

        public byte[] GetFont(string faceName)
        {
            using var file = typeof(PdfCanvas).Assembly.GetManifestResourceStream("Arimo-Regular.ttf")!;
            var font = new byte[file.Length];
            file.ReadExactly(font);
            return font;
        }
    }
}
