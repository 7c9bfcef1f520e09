using OxyPlot;

namespace RobustBO.Harness.Analysis.Reports.Drawing;

internal sealed record Pen(
    OxyColor Colour, LineStyle Dashes = LineStyle.Solid, MarkerType Marker = MarkerType.Circle, double Width = 2)
{
    // Four shapes, filled or hollow.
    private const int Symbols = 8;

    // Okabe and Ito's colours for colour-blind readers, without the yellow, and then three of Paul Tol's.
    private static readonly string[] Colours =
        ["#D55E00", "#E69F00", "#0072B2", "#009E73", "#CC79A7", "#56B4E9", "#555555", "#332288", "#999933", "#882255"];

    private static readonly LineStyle[] Patterns = [LineStyle.Solid, LineStyle.Dash, LineStyle.Dot, LineStyle.DashDot];

    private static readonly MarkerType[] Markers =
        [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond];

    public bool IsHollow { get; init; }

    /// <summary>The colour inside a marker that stands on a line.</summary>
    public OxyColor Inside => IsHollow ? OxyColors.White : Colour;

    /// <summary>For thresholds and other marks that belong to no variant.</summary>
    public static Pen Guide { get; } = new(OxyColors.Black, LineStyle.Dot, MarkerType.Star, Width: 1.2);

    /// <summary>In a design review: what the models say, what fails or limits, and what is only background.</summary>
    public static Pen Plain { get; } = new(OxyColor.Parse(Colours[2]));

    public static Pen Alarm { get; } = new(OxyColor.Parse(Colours[0]), Marker: MarkerType.Triangle);

    public static Pen Muted { get; } = new(OxyColors.Gray, LineStyle.Dash, Width: 1.2);

    /// <summary>The pens in turn, for a figure that shows no variant.</summary>
    public static Pen Numbered(int number) => new(
        OxyColor.Parse(Colours[number % Colours.Length]),
        Patterns[number / Colours.Length % Patterns.Length],
        Markers[number % Markers.Length]);

    /// <summary>
    /// A built-in variant has the same pen in every report. The others take the remaining ones in order, passing over the colours
    /// and markers of those that they are drawn beside.
    /// </summary>
    /// <param name="groups">The names of the variants on each problem.</param>
    public static IReadOnlyDictionary<string, Pen> ForVariants(IReadOnlyList<string[]> groups)
    {
        var numbers = Variant.BuiltIn.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index);
        foreach (var name in groups.SelectMany(group => group).Where(name => !numbers.ContainsKey(name)))
        {
            var beside = groups.Where(group => group.Contains(name)).SelectMany(group => group).Where(numbers.ContainsKey)
                .Select(other => numbers[other]).ToList();
            int Clashes(int number) => (beside.Exists(other => other % Colours.Length == number % Colours.Length) ? 1 : 0)
                + (beside.Exists(other => other % Symbols == number % Symbols) ? 2 : 0);
            numbers[name] = Enumerable.Range(numbers.Values.Max() + 1, Colours.Length * Symbols).MinBy(Clashes);
        }

        return numbers.ToDictionary(entry => entry.Key, entry => ForVariant(entry.Value));
    }

    // Markers and dashes tell variants apart in grey. Their cycles of eight and three meet only after 24 pens.
    private static Pen ForVariant(int number) =>
        Numbered(number) with { Dashes = Patterns[(number + 2) % 3], IsHollow = number % Symbols >= Markers.Length, Width = 1.6 };

    /// <summary>Constraints differ by dashes and shades of grey, since colours belong to variants.</summary>
    public static Pen ForConstraint(int index)
    {
        var shade = (byte)(55 * (index / 3 % 4));
        return new Pen(
            OxyColor.FromRgb(shade, shade, shade),
            (index % 3) switch { 0 => LineStyle.Solid, 1 => LineStyle.Dash, _ => LineStyle.DashDot },
            Width: 1.3);
    }

    public OxyColor Faded(byte opacity) => OxyColor.FromAColor(opacity, Colour);
}
