using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using OxyPlot;
using RobustBO.Harness.Files.Printing;
using static System.FormattableString;

namespace RobustBO.Harness.Analysis.Reports.Drawing;

/// <summary>Panels in two columns, over one legend. Its SVG depends on neither the fonts installed nor the locale.</summary>
/// <param name="Name">Identifies it in file names.</param>
internal sealed partial record Figure(string Name, string Caption, params IReadOnlyList<Chart> Panels)
{
    public const int FullWidth = 560;

    private static readonly XNamespace Xmlns = "http://www.w3.org/2000/svg";

    public int Width { get; init; } = FullWidth;

    public int Columns { get; init; } = Math.Min(2, Panels.Count);

    public int PanelHeight { get; init; } = Panels.Count == 1 ? 340 : 200;

    public string Svg => field ??= Draw();

    /// <summary>Panels in one column, which a phone shows at nearly their own size.</summary>
    public static Figure Narrow(string name, string caption, params IReadOnlyList<Chart> panels) =>
        new(name, caption, panels) { Width = 364, Columns = 1, PanelHeight = panels.Count == 1 ? 250 : 180 };

    private string Draw()
    {
        var panels = Panels.Select((panel, index) =>
            Place(
                Export(panel.Model), Invariant($"p{index}-"), index % Columns * Width / Columns, index / Columns * PanelHeight));
        var bottom = (Panels.Count + Columns - 1) / Columns * PanelHeight;
        var legend = new Legend(Panels.SelectMany(panel => panel.Keys), Width);
        return new XElement(
            Xmlns + "svg",
            new XAttribute("width", Width),
            new XAttribute("height", bottom + legend.Height),
            new XAttribute("viewBox", Invariant($"0 0 {Width} {bottom + legend.Height}")),
            new XAttribute("font-family", "Helvetica, Arial, 'Liberation Sans', sans-serif"),
            new XElement(Xmlns + "title", TableWriter.OneLine(Caption)),
            new XElement(
                Xmlns + "rect",
                new XAttribute("width", "100%"),
                new XAttribute("height", "100%"),
                new XAttribute("fill", "white")),
            panels,
            Place(legend.ToSvg(), "key-", 0, bottom)).ToString(SaveOptions.DisableFormatting) + "\n";
    }

    private string Export(PlotModel model)
    {
        var exporter = new SvgExporter
        {
            Width = Width / Columns,
            Height = PanelHeight,
            IsDocument = false,
            TextMeasurer = TextRuler.Instance,
            UseVerticalTextAlignmentWorkaround = true,
        };
        var svg = exporter.ExportToString(model);

        // OxyPlot would draw the error's text in place of the figure.
        return model.GetLastPlotException() is { } failure
            ? throw new InvalidOperationException($"Cannot draw {Name}.", failure)
            : svg;
    }

    private static XElement Place(string svg, string prefix, int left, int top)
    {
        var part = XElement.Parse(svg);
        part.Descendants().Attributes("font-family").Remove();

        // Clip paths need names that are unique in the figure, and nobody can see a hundredth of a pixel.
        foreach (var attribute in part.Descendants().Attributes()
            .Where(attribute => attribute.Name.LocalName is not ("href" or "style")))
            attribute.Value = LongDecimal().Replace(attribute.Value.Replace("clipPath", prefix), Shorten);
        return new XElement(Xmlns + "g", new XAttribute("transform", Invariant($"translate({left},{top})")), part.Elements());
    }

    private static string Shorten(Match number) =>
        double.Parse(number.Value, CultureInfo.InvariantCulture).ToString("0.#", CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\d+\.\d{2,}")]
    private static partial Regex LongDecimal();
}
