using OxyPlot;
using OxyPlot.Axes;
using RobustBO.Harness.Files.Printing;

namespace RobustBO.Harness.Analysis.Reports.Drawing;

/// <summary>
/// An axis: its title, its ends and its ticks. Logarithms are taken here, so that OxyPlot only sees linear axes.
/// </summary>
internal sealed record AxisScale(
    string Title, double Start, double End, IReadOnlyList<(double At, string Label)> Ticks, bool IsLog = false)
{
    private const double Padding = 0.04;
    private const double InfinityRoom = 0.16;

    private static readonly int[] RoundSteps = [1, 2, 5, 10];

    /// <summary>Where values that lie beyond an end are drawn, if not on the frame.</summary>
    public double? Bottom { get; init; }

    public double? Top { get; init; }

    public int LongestLabel { get; init; } = 30;

    public static AxisScale Linear(string title, double min, double max, bool whole = false, int ticks = 6)
    {
        if (!(max - min > 1e-9 * Math.Abs(max)))
            (min, max) = min == 0 ? (0, 1) : (min - 0.01 * Math.Abs(min), max + 0.01 * Math.Abs(max));

        var rough = Math.Max(whole ? 1 : 0, (max - min) / ticks);
        var step = RoundSteps.Select(unit => unit * Math.Pow(10, Math.Floor(Math.Log10(rough)))).First(size => size >= rough);
        var digits = 2 + (int)Math.Log10(Math.Max(Math.Abs(min), Math.Abs(max)) / step);
        var first = Math.Ceiling(min / step - 1e-9);
        var places = Enumerable.Range(0, (int)(max / step - first + 1 + 1e-9)).Select(index => (first + index) * step);
        return new AxisScale(title, min, max, [.. places.Select(at => (at, Cell.Round(at, digits)))]).Padded();
    }

    /// <summary>Covers the finite values.</summary>
    public static AxisScale Over(string title, IEnumerable<double> values, int ticks = 6)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty(0)];
        return Linear(title, finite.Min(), finite.Max(), ticks: ticks);
    }

    /// <summary>Covers the positive, finite values, and ends on round numbers.</summary>
    public static AxisScale Log(string title, IEnumerable<double> values)
    {
        double[] logs = [.. values.Where(value => value > 0 && double.IsFinite(value)).Select(Math.Log10).DefaultIfEmpty(0)];
        var (low, high) = (logs.Min(), logs.Max());
        int[] units = high - low < 2 ? [1, 2, 5] : [1];
        double[] round =
        [
            .. from decade in Enumerable.Range((int)Math.Floor(low) - 1, (int)(high - low) + 4)
               from unit in units
               select decade + Math.Log10(unit),
        ];
        var start = round.Last(at => at <= low + 1e-9);
        var end = round.First(at => at >= high - 1e-9 && at > start);
        double[] places = [.. round.Where(at => at >= start && at <= end)];
        var shown = places.Where((_, index) => index % (1 + places.Length / 9) == 0);
        return new AxisScale(title, start, end, [.. shown.Select(at => (at, Cell.Round(Math.Pow(10, at))))], IsLog: true)
            .Padded();
    }

    /// <summary>Category i lies at i. On a vertical axis the first is at the top.</summary>
    public static AxisScale Rows(string title, IReadOnlyList<string> names) =>
        new(title, names.Count - 0.5, -0.5, [.. names.Select((name, index) => ((double)index, name))]);

    /// <summary>With a place of its own for each infinity among the values, so that none is read as a number.</summary>
    public AxisScale WithInfinities(IReadOnlyCollection<double> values)
    {
        var (room, scale) = (InfinityRoom * (End - Start), this);
        var (bottom, top) = (Start - 0.7 * room, End + 0.7 * room);
        if (values.Contains(double.PositiveInfinity))
            scale = scale with { End = End + room, Top = top, Ticks = [.. scale.Ticks, (top, "inf")] };
        if (values.Contains(double.NegativeInfinity))
            scale = scale with { Start = Start - room, Bottom = bottom, Ticks = [(bottom, "-inf"), .. scale.Ticks] };
        return scale;
    }

    /// <summary>Where a value is drawn. Whatever lies beyond an end is drawn at that end.</summary>
    public double Place(double value) => Math.Clamp(
        IsLog ? Math.Log10(Math.Max(0, value)) : value, Bottom ?? Math.Min(Start, End), Top ?? Math.Max(Start, End));

    public Axis ToAxis(AxisPosition position) => new FixedAxis([.. Ticks.Select(tick => tick.At)], [Bottom, Top])
    {
        Position = position,
        Title = Title is "" ? null : Chart.Label(Title, longest: 52),
        Minimum = Math.Min(Start, End),
        Maximum = Math.Max(Start, End),
        StartPosition = Start < End ? 0 : 1,
        EndPosition = Start < End ? 1 : 0,
        LabelFormatter = at => Chart.Label(Ticks.MinBy(tick => Math.Abs(tick.At - at)).Label, LongestLabel),
        MajorGridlineStyle = Start < End ? LineStyle.Solid : LineStyle.None,
        MajorGridlineColor = OxyColor.FromRgb(232, 232, 232),
        TicklineColor = OxyColors.Gray,
        MajorTickSize = 4,
        AxisTitleDistance = 8,
    };

    private AxisScale Padded() => this with { Start = Start - Padding * (End - Start), End = End + Padding * (End - Start) };

    private sealed class FixedAxis(double[] ticks, double?[] alwaysLabelled) : LinearAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
        {
            // Where labels would touch, only every second or third is shown.
            var widest = ticks.Select(at => TextRuler.Width(FormatValue(at), Chart.FontSize) + 8).DefaultIfEmpty(0).Max();
            var pitch = ticks.Zip(ticks.Skip(1), (first, next) => Math.Abs((next - first) * Scale)).DefaultIfEmpty(widest).Min();
            var stride = IsHorizontal() ? (int)Math.Clamp(Math.Ceiling(widest / pitch), 1, Math.Max(1, ticks.Length)) : 1;
            (majorLabelValues, majorTickValues, minorTickValues) =
                ([.. ticks.Where((at, index) => index % stride == 0 || alwaysLabelled.Contains(at))], ticks, []);
        }
    }
}
