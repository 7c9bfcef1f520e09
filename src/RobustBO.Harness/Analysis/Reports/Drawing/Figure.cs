using OxyPlot;

namespace RobustBO.Harness.Analysis.Reports.Drawing;

/// <summary>Panels in two columns, over one legend. Its bytes depend on neither the fonts installed nor the locale.</summary>
/// <param name="Name">Identifies it in file names.</param>
internal sealed record Figure(string Name, string Caption, params IReadOnlyList<Chart> Panels)
{
    public const int FullWidth = 560;

    /// <summary>That of a journal's column, or of a phone.</summary>
    public const int ColumnWidth = 364;

    public int Width { get; init; } = FullWidth;

    public int Columns { get; init; } = Math.Min(2, Panels.Count);

    public int PanelHeight { get; init; } = Panels.Count == 1 ? 340 : 200;

    public int Height => Bottom + Legend.Height;

    public string Svg => field ??= SvgCanvas.Draw(this);

    private int Bottom => (Panels.Count + Columns - 1) / Columns * PanelHeight;

    private Legend Legend => field ??= new(Panels.SelectMany(panel => panel.Keys), Width);

    /// <summary>Panels in one column, which a journal and a phone show at their own size.</summary>
    public static Figure Narrow(string name, string caption, params IReadOnlyList<Chart> panels) =>
        new(name, caption, panels) { Width = ColumnWidth, Columns = 1, PanelHeight = panels.Count == 1 ? 250 : 180 };

    public void DrawOn(Canvas canvas)
    {
        for (var index = 0; index < Panels.Count; index++)
        {
            IPlotModel model = Panels[index].Model;
            model.Update(updateData: true);
            var (left, top) = (index % Columns * Width / Columns, index / Columns * PanelHeight);
            model.Render(canvas, new OxyRect(left, top, Width / Columns, PanelHeight));

            // OxyPlot would draw the error's text in place of the figure.
            if (Panels[index].Model.GetLastPlotException() is { } failure)
                throw new InvalidOperationException($"Cannot draw {Name}.", failure);
        }

        Legend.DrawOn(canvas, Bottom);
    }
}
