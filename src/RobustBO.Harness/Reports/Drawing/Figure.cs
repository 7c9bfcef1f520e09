using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Legends;
using OxyPlot.Series;
using Spectre.Console;

namespace RobustBO.Harness.Reports.Drawing;

/// <summary>Panels in two columns, over one legend. Its SVG depends on neither the fonts installed nor the locale.</summary>
/// <param name="Name">Identifies it in file names.</param>
internal sealed partial record Figure(string Name, string Caption, params IReadOnlyList<Chart> Panels)
{
    private const int Width = 560;
    private const int LegendRowHeight = 20;

    private static readonly XNamespace Xmlns = "http://www.w3.org/2000/svg";

    public int? PanelHeight { get; init; }

    public int Columns { get; init; } = Math.Min(2, Panels.Count);

    public string Svg => field ??= Draw();

    private string Draw()
    {
        var (panelWidth, panelHeight) = (Width / Columns, PanelHeight ?? (Columns == 1 ? 340 : 220));
        var parts = Panels.Select((panel, index) =>
            Render(panel.Model, $"p{index}", index % Columns * panelWidth, index / Columns * panelHeight, panelWidth, panelHeight)).ToList();
        var height = (Panels.Count + Columns - 1) / Columns * panelHeight;

        var keys = Panels.SelectMany(panel => panel.Keys).DistinctBy(key => key.Name)
            .Select(key => key with { Name = Chart.Label(key.Name, longest: 30) }).ToList();
        var keysPerRow = Math.Max(1, (Width - 40) / (44 + 7 * keys.Select(key => key.Name.GetCellWidth()).DefaultIfEmpty(0).Max()));
        foreach (var row in keys.Chunk(keysPerRow))
        {
            parts.Add(Render(Legend(row), $"k{height}", 0, height, Width, LegendRowHeight + 8));
            height += LegendRowHeight;
        }

        height += 8;
        return new XElement(
            Xmlns + "svg",
            new XAttribute("width", Width),
            new XAttribute("height", height),
            new XAttribute("viewBox", FormattableString.Invariant($"0 0 {Width} {height}")),
            new XAttribute("font-family", "Helvetica, Arial, 'Liberation Sans', sans-serif"),
            new XElement(Xmlns + "title", Tables.TableWriter.OneLine(Caption)),
            new XElement(Xmlns + "rect", new XAttribute("width", "100%"), new XAttribute("height", "100%"), new XAttribute("fill", "white")),
            parts).ToString(SaveOptions.DisableFormatting) + "\n";
    }

    // OxyPlot's legends clip when they wrap, so each row is a plot of its own that holds nothing else.
    private static PlotModel Legend(IEnumerable<(string Name, Pen Pen, bool IsLine)> keys)
    {
        var model = new PlotModel { Padding = new OxyThickness(0), PlotAreaBorderThickness = new OxyThickness(0), DefaultFont = "Helvetica" };
        model.Axes.Add(new OxyPlot.Axes.LinearAxis { Position = OxyPlot.Axes.AxisPosition.Bottom, IsAxisVisible = false });
        model.Axes.Add(new OxyPlot.Axes.LinearAxis { Position = OxyPlot.Axes.AxisPosition.Left, IsAxisVisible = false });
        model.Legends.Add(new Legend
        {
            LegendPosition = LegendPosition.TopCenter,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendFontSize = 13,
            LegendMargin = 0,
            LegendPadding = 2,
            LegendSymbolLength = 20,
            LegendItemSpacing = 14,
        });
        foreach (var (name, pen, isLine) in keys)
        {
            model.Series.Add(new LineSeries
            {
                Title = name,
                Color = pen.Colour,
                StrokeThickness = pen.Width,
                LineStyle = isLine ? pen.Dashes : LineStyle.None,
                MarkerType = isLine ? MarkerType.None : pen.Marker,
                MarkerFill = pen.Colour,
                MarkerStroke = pen.Colour,
                MarkerSize = 4,
            });
        }
        return model;
    }

    private static XElement Render(PlotModel model, string prefix, int left, int top, int width, int height)
    {
        var exporter = new SvgExporter { Width = width, Height = height, IsDocument = false, UseVerticalTextAlignmentWorkaround = true };
        var panel = XElement.Parse(exporter.ExportToString(model));
        if (model.GetLastPlotException() is { } failure)
            throw new InvalidOperationException("A figure could not be drawn.", failure);

        panel.Descendants().Attributes("font-family").Remove();
        foreach (var attribute in panel.Descendants().Attributes().Where(attribute => attribute.Name.LocalName != "href"))
        {
            // Clip paths need names that are unique in the figure, and nobody can see a hundredth of a pixel.
            attribute.Value = attribute.Name.LocalName == "style"
                ? attribute.Value
                : Decimal().Replace(attribute.Value.Replace("clipPath", prefix + "clip"), Shorten);
        }
        return new XElement(Xmlns + "g", new XAttribute("transform", FormattableString.Invariant($"translate({left},{top})")), panel.Elements());
    }

    private static string Shorten(Match number) =>
        double.Parse(number.Value, CultureInfo.InvariantCulture).ToString("0.#", CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\d+\.\d{2,}")]
    private static partial Regex Decimal();
}
