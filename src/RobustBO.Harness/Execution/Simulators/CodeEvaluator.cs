using RobustBO.BenchProblems;
using RobustBO.Harness.Execution.Formulas;

namespace RobustBO.Harness.Execution.Simulators;

/// <summary>A model from bench-problems that is written in C#.</summary>
internal sealed class CodeEvaluator(CodeModel model) : Evaluator(model.Outputs)
{
    public override string Description => $"code {model.Name}";

    public double[] Probe => model.Probe;

    public static CodeEvaluator Read(TomlValue code, FormulaScope scope)
    {
        var name = code.AsChoice([.. CodeModel.All.Select(known => known.Name)]);
        var model = CodeModel.All.First(known => known.Name == name);

        void Match(string what, IReadOnlyList<string> declared, string[] needed)
        {
            if (!declared.SequenceEqual(needed))
                throw code.Error($"the {what} are not those of {name}", $"Declare, in this order: {string.Join(", ", needed)}.");
        }

        Match("design variables", scope.Design, model.Design);
        Match("uncertain inputs", scope.Uncertain, model.Uncertain);
        Match("outputs", scope.Outputs, model.Outputs);
        return new CodeEvaluator(model);
    }

    public override void Evaluate(
        ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> values, CancellationToken cancellation) =>
        model.Run(x, u, 1, values);

    public override void EvaluateMany(double[] x, double[] samples, int count, double[] values, CancellationToken cancellation) =>
        model.Run(x, samples, count, values);
}
