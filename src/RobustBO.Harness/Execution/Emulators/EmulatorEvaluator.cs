using RobustBO.Harness.Execution.Formulas;

namespace RobustBO.Harness.Execution.Emulators;

/// <summary>
/// A problem's <c>[model]</c> when it is an emulator file. Variables are matched by name, so they may be moved.
/// </summary>
internal sealed class EmulatorEvaluator : Evaluator
{
    private readonly string path;
    private readonly (int[] Sum, Standardiser Scale)[] inputs;
    private readonly EmulatorOutput[] outputs;

    public EmulatorEvaluator(TomlValue name, FormulaScope scope, string folder)
        : base(scope.Outputs)
    {
        path = Path.Combine(folder, name.AsText());
        Description = $"emulator {name.AsText()}";
        var file = EmulatorFile.Load(path);
        List<string> variables = [.. scope.Design, .. scope.Uncertain];

        int IndexOf(string variable) => variables.IndexOf(variable) is >= 0 and var index
            ? index
            : throw name.Error(
                $"the emulator needs the variable {Names.Quote(variable)}", "Declare it under [design] or [uncertain].");

        inputs = [.. file.Inputs.Select(input => (Array.ConvertAll(input.Sum, IndexOf), input.Scale))];
        outputs =
        [
            .. scope.Outputs.Select(wanted => Array.Find(file.Outputs, output => output.Name == wanted)
                ?? throw InputException.Unknown(name.Place, "output", wanted, file.Outputs.Select(output => output.Name))),
        ];
    }

    public override string Description { get; }

    public override IEnumerable<string> Files => [path];

    public override void Evaluate(
        ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> values, CancellationToken cancellation)
    {
        Span<double> z = stackalloc double[inputs.Length];
        for (var input = 0; input < z.Length; input++)
        {
            var sum = 0.0;
            foreach (var variable in inputs[input].Sum)
                sum += variable < x.Length ? x[variable] : u[variable - x.Length];
            z[input] = inputs[input].Scale.Standardise(sum);
        }

        for (var output = 0; output < outputs.Length; output++)
            values[output] = outputs[output].Scale.Restore(outputs[output].Fit.At(z));
    }
}
