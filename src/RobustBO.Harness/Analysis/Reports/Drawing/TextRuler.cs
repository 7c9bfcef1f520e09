namespace RobustBO.Harness.Analysis.Reports.Drawing;

/// <summary>Measures text without a font, a little wider than Helvetica sets it. OxyPlot's own estimate is too narrow.</summary>
internal static class TextRuler
{
    public static double Width(string text, double fontSize)
    {
        var width = 0.0;
        foreach (var rune in text.EnumerateRunes())
        {
            width += rune.Value switch
            {
                'i' or 'j' or 'l' or 'f' or 't' or 'r' or 'I' or ' ' or '.' or ',' or '-' or '(' or ')' => 0.33,
                'M' or 'W' or 'm' or 'w' or '%' or '@' or '…' => 0.95,
                >= 'A' and <= 'Z' or '&' => 0.73,
                < 128 => 0.58,
                < 0x1100 => 0.7,
                _ => 1,
            };
        }
        return fontSize * width;
    }
}
