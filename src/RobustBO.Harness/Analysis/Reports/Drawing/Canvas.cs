using OxyPlot;

namespace RobustBO.Harness.Analysis.Reports.Drawing;

/// <summary>What a figure is drawn on. Every format measures text alike, so a figure has the same layout in all.</summary>
internal abstract class Canvas : ClippingRenderContext
{
    protected Canvas() => RendersToScreen = false;

    public sealed override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(TextRuler.Width(text ?? "", fontSize), fontSize);

    public sealed override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize)
    {
        if (string.IsNullOrWhiteSpace(text))
            return;

        var drop = fontSize * valign switch { VerticalAlignment.Top => 0.9, VerticalAlignment.Middle => 0.35, _ => -0.1 };
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(rotate));
        var anchor = new ScreenPoint(p.X - drop * sin, p.Y + drop * cos);
        Write(anchor, text, fontSize, fontWeight >= FontWeights.Bold, rotate, halign);
    }

    /// <summary>Sets a line of black text, whose baseline passes through the anchor.</summary>
    protected abstract void Write(
        ScreenPoint anchor, string text, double size, bool isBold, double degrees, HorizontalAlignment alignment);
}
