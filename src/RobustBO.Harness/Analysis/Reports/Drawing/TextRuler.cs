using OxyPlot;

namespace RobustBO.Harness.Analysis.Reports.Drawing;

/// <summary>Measures text without a font, a little wider than Helvetica sets it. OxyPlot's own estimate is too narrow.</summary>
internal sealed class TextRuler : RenderContextBase
{
    public static TextRuler Instance { get; } = new();

    public override int ClipCount => 0;

    public static double Width(string text, double fontSize) => fontSize * text.EnumerateRunes().Sum(rune => rune.Value switch
    {
        'i' or 'j' or 'l' or 'f' or 't' or 'r' or 'I' or ' ' or '.' or ',' or '-' or '(' or ')' => 0.33,
        'M' or 'W' or 'm' or 'w' or '%' or '@' or '…' => 0.95,
        >= 'A' and <= 'Z' or '&' => 0.73,
        < 128 => 0.58,
        < 0x1100 => 0.7,
        _ => 1,
    });

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(Width(text ?? "", fontSize), fontSize);

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray,
        LineJoin lineJoin) =>
        throw new NotSupportedException();

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin) => throw new NotSupportedException();

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize) => throw new NotSupportedException();

    public override void PushClip(OxyRect clippingRectangle) => throw new NotSupportedException();

    public override void PopClip() => throw new NotSupportedException();
}
