namespace RobustBO.Harness.Files;

/// <summary>
/// Sizes far above real use, past which a file is refused at once. The library's own are in <see cref="Limits"/>.
/// </summary>
internal static class InputLimits
{
    public const int TomlFileBytes = 1 << 20;
    public const int CatalogueBytes = 16 << 20;
    public const int FormulaLength = 100_000;
    public const int FormulaNesting = 200;
    public const int NameLength = 200;
    public const int Definitions = 1000;
    public const int Seeds = 1_000_000;
    public const int ScoringSamples = 1 << 26;
}
