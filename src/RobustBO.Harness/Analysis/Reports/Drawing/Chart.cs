using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using RobustBO.Harness.Files.Printing;

namespace RobustBO.Harness.Analysis.Reports.Drawing;

/// <summary>One panel, in the terms that our figures need. A series with a name gets an entry in the legend.</summary>
internal sealed class Chart
{
    public const int FontSize = 13;

    private readonly AxisScale x;
    private readonly AxisScale y;

    public Chart(AxisScale x, AxisScale y, string? title = null)
    {
        (this.x, this.y) = (x, y);
        Model = new PlotModel
        {
            Title = title is null ? null : Label(title, longest: 32),
            TitleFontSize = FontSize,
            TitlePadding = 4,
            DefaultFontSize = FontSize,
            PlotAreaBorderColor = OxyColors.Gray,
            Padding = new OxyThickness(8, 8, 16, 8),
            Axes = { x.ToAxis(AxisPosition.Bottom), y.ToAxis(AxisPosition.Left) },
        };
    }

    public PlotModel Model { get; }

    /// <summary>The names that the figure's legend shows.</summary>
    public List<LegendKey> Keys { get; } = [];

    /// <summary>Text that fits, and that OxyPlot will not read as a subscript or superscript.</summary>
    public static string Label(string text, int longest)
    {
        var runes = TableWriter.OneLine(text).EnumerateRunes().ToList();
        var fitted = runes.Count <= longest
            ? string.Concat(runes)
            : $"{string.Concat(runes[..(longest - 9)])}…{string.Concat(runes[^8..])}";
        return fitted.Replace("_{", "_\u200b{").Replace("^{", "^\u200b{");
    }

    public static double[,] Tabulate(int columns, int rows, Func<int, int, double> value)
    {
        var table = new double[columns, rows];
        for (var column = 0; column < columns; column++)
        {
            for (var row = 0; row < rows; row++)
                table[column, row] = value(column, row);
        }
        return table;
    }

    /// <summary>A point that is not finite leaves a gap.</summary>
    public void Line(IEnumerable<(double X, double Y)> points, Pen pen, string? name = null)
    {
        var line = new LineSeries { Color = pen.Colour, LineStyle = pen.Dashes, StrokeThickness = pen.Width };
        line.Points.AddRange(points.Select(point => double.IsFinite(point.Y) ? Place(point) : DataPoint.Undefined));
        Add(line, name, pen, isLine: true);
    }

    public void Horizontal(double level, string? name = null) =>
        Line([(-double.MaxValue, level), (double.MaxValue, level)], Pen.Guide, name);

    public void Vertical(double level, Pen pen, string? name = null) =>
        Line([(level, -double.MaxValue), (level, double.MaxValue)], pen, name);

    public void Band(IReadOnlyList<(double X, double Low, double High)> points, Pen pen, byte opacity)
    {
        var band = new AreaSeries { Fill = pen.Faded(opacity), Color = OxyColors.Undefined, StrokeThickness = 0 };
        band.Points.AddRange(points.Select(point => Place((point.X, point.Low))));
        band.Points2.AddRange(points.Select(point => Place((point.X, point.High))));
        Model.Series.Insert(0, band);
    }

    public void Box(double left, double right, double bottom, double top, Pen pen, byte opacity, string? name = null) => Add(
        new RectangleBarSeries
        {
            FillColor = pen.Faded(opacity),
            StrokeColor = pen.Colour,
            LabelFormatString = null,
            Items = { new RectangleBarItem(x.Place(left), y.Place(bottom), x.Place(right), y.Place(top)) },
        },
        name,
        pen with { Marker = MarkerType.Square },
        isLine: false);

    public void Dots(IEnumerable<(double X, double Y)> points, Pen pen, string? name = null, double size = 2.5)
    {
        // A scatter series would take its colours from the key of a shaded panel.
        var dots =
            new LineSeries { StrokeThickness = 0, MarkerType = pen.Marker, MarkerSize = size, MarkerFill = pen.Faded(170) };
        if (pen.Marker == MarkerType.Star)
            (dots.MarkerStroke, dots.MarkerStrokeThickness) = (pen.Colour, pen.Width);
        dots.Points.AddRange(points.Select(Place).Where(point => point.IsDefined()));
        Add(dots, name, pen, isLine: false);
    }

    /// <summary>The line along which values[i, j], taken at (columns[i], rows[j]), equals the level.</summary>
    public void Contour(double[] columns, double[] rows, double[,] values, double level, Pen pen, string? name = null) => Add(
        new ContourSeries
        {
            ColumnCoordinates = columns,
            RowCoordinates = rows,
            Data = values,
            ContourLevels = [level],
            Color = pen.Colour,
            LineStyle = pen.Dashes,
            StrokeThickness = pen.Width,
            LabelStep = int.MaxValue,
            LabelFormatString = " ",
            LabelBackground = OxyColors.Undefined,
        },
        name,
        pen,
        isLine: true);

    /// <summary>
    /// Shades the panel by values[i, j] on an even grid, from white to the colour given, with a key at the right.
    /// </summary>
    public void Shade(double[] columns, double[] rows, double[,] values, AxisScale key, OxyColor darkest)
    {
        Model.Axes.Add(new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Title = key.Title,
            Minimum = key.Start,
            Maximum = key.End,
            MajorStep = key.Ticks.Count > 1 ? key.Ticks[1].At - key.Ticks[0].At : double.NaN,
            MinorTickSize = 0,
            LabelFormatter = at => Cell.Round(at, digits: 5),
            Palette = OxyPalette.Interpolate(24, OxyColors.White, darkest),
            AxisTitleDistance = 8,
        });
        Model.Series.Insert(
            0, new HeatMapSeries { X0 = columns[0], X1 = columns[^1], Y0 = rows[0], Y1 = rows[^1], Data = values });
    }

    private DataPoint Place((double X, double Y) point) => new(x.Place(point.X), y.Place(point.Y));

    private void Add(Series series, string? name, Pen pen, bool isLine)
    {
        Model.Series.Add(series);
        if (name is not null)
            Keys.Add(new LegendKey(name, pen, isLine));
    }
}
