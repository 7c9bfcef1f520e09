using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using RobustBO.Harness.Files.Printing;

namespace RobustBO.Harness.Analysis.Reports.Drawing;

/// <summary>One panel, in the terms that our figures need. A series with a name gets an entry in the legend.</summary>
internal sealed class Chart
{
    public const int FontSize = 13;

    /// <summary>The characters of a variant's name that a legend or a row shows. A sweep's members have long ones.</summary>
    public const int LongestName = 42;

    private const int MarkersPerCurve = 4;

    private readonly AxisScale x;
    private readonly AxisScale y;
    private int curves;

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
        if (text.Length <= longest && !text.AsSpan().ContainsAnyExceptInRange(' ', 'z'))
            return text;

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

    /// <summary>
    /// A variant's line, from left to right, with a few markers that name it in grey. Each curve has them at other places, so
    /// that they show where lines coincide.
    /// </summary>
    public void Curve(IEnumerable<(double X, double Y)> points, Pen pen, string name)
    {
        Line(points, pen);
        var line = ((LineSeries)Model.Series[^1]).Points;
        var (left, right) = (line.Find(point => point.IsDefined()).X, line.FindLast(point => point.IsDefined()).X);
        var (markers, offset) = (Markers(pen, size: 3.5, pen.Inside), (0.3 + 0.618 * curves++) % 1);
        for (var marker = 0; marker < MarkersPerCurve; marker++)
        {
            var at = double.Lerp(left, right, (marker + offset) / MarkersPerCurve);
            if (line.FindIndex(point => point.X > at) is > 0 and var next && line[next - 1] is var last && last.IsDefined())
                markers.Points.Add(new DataPoint(at, double.Lerp(last.Y, line[next].Y, (at - last.X) / (line[next].X - last.X))));
        }

        // A line may be a single point.
        if (markers.Points.Count == 0 && line.FindLastIndex(point => point.IsDefined()) is >= 0 and var end)
            markers.Points.Add(line[end]);
        Model.Series.Add(markers);
        Keys.Add(new LegendKey(name, pen, HasLine: true, HasMarker: true));
    }

    /// <summary>Joined markers with a bar for each band.</summary>
    /// <param name="shift">To the right, as a share of the width, so that several lines' bars stay apart.</param>
    public void Estimates(IReadOnlyList<(double X, Band Y)> points, double shift, Pen pen, string name)
    {
        DataPoint At(double across, double up) => new(x.Place(across) + shift * (x.End - x.Start), y.Place(up));
        var (bars, line) = (new LineSeries { Color = pen.Colour, StrokeThickness = 1 }, Markers(pen, size: 3.5, pen.Inside));
        (line.Color, line.LineStyle, line.StrokeThickness) = (pen.Colour, pen.Dashes, pen.Width);
        foreach (var (across, (value, low, high)) in points)
        {
            bars.Points.AddRange([At(across, low), At(across, high), DataPoint.Undefined]);
            line.Points.Add(At(across, value));
        }

        Model.Series.Add(bars);
        Model.Series.Add(line);
        Keys.Add(new LegendKey(name, pen, HasLine: true, HasMarker: true));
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
        var dots = Markers(pen, size, pen.IsHollow ? OxyColors.Undefined : pen.Faded(170));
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

    // A scatter series would take its colours from the key of a shaded panel.
    private static LineSeries Markers(Pen pen, double size, OxyColor fill) => new()
    {
        StrokeThickness = 0,
        MarkerType = pen.Marker,
        MarkerSize = size,
        MarkerFill = fill,
        MarkerStroke = pen.IsHollow || pen.Marker == MarkerType.Star ? pen.Colour : OxyColors.Undefined,
        MarkerStrokeThickness = pen.IsHollow ? 1.1 : pen.Width,
    };

    private DataPoint Place((double X, double Y) point) => new(x.Place(point.X), y.Place(point.Y));

    private void Add(Series series, string? name, Pen pen, bool isLine)
    {
        Model.Series.Add(series);
        if (name is not null)
            Keys.Add(new LegendKey(name, pen, HasLine: isLine, HasMarker: !isLine));
    }
}
