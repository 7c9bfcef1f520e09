namespace RobustBO.Harness.Execution.Emulators;

/// <summary>One input of the emulators.</summary>
/// <param name="Sum">The problem's variables that add up to it: one, or a design variable and its scatter.</param>
internal sealed record EmulatorInput(string[] Sum, Standardiser Scale);

/// <summary>The emulator of one output.</summary>
/// <param name="Q2">1 − (held-out squared error)/(variance), by cross-validation.</param>
/// <param name="Rows">How many rows of the table it was fitted to.</param>
internal sealed record EmulatorOutput(string Name, string Trainer, double Q2, int Rows, Standardiser Scale, Regressor Fit);

/// <summary>What <c>problem from-table</c> writes beside the problem file.</summary>
internal sealed record EmulatorFile(EmulatorInput[] Inputs, EmulatorOutput[] Outputs)
{
    private const int Format = 1;

    public static EmulatorFile Load(string path) => StoredJson.Read<EmulatorFile>(
        path, Format, "Restore it, or run 'robustbo problem from-table' again.", file =>
            file.Inputs.Length <= Limits.DesignVariables + Limits.UncertainVariables
            && file.Inputs.All(input => input is { Scale.Spread: > 0 } && input.Sum.All(name => name is not null))
            && file.Outputs.All(output => output?.Fit.Fits(file.Inputs.Length) == true));

    public void Save(string path) => StoredJson.Write(path, Format, this);
}
