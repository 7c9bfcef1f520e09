namespace RobustBO;

/// <summary>What <c>auto</c> and <c>assess</c> store beside the calls. Its property names are the format.</summary>
internal sealed record AutoCheckpoint(
    AutoCheckpoint.Intent[] Intents, AutoCheckpoint.OutputFit[] Models, double[][] Leads, AssessmentStep[] Steps)
{
    internal sealed record Intent(Auto.Purpose Purpose, double[] Design, double[] Z, Auto.Forecast[] Forecasts, int[] Promised)
    {
        public static Intent Of(Auto.Call call) => new(call.Purpose, call.Design, call.Z, call.Forecasts, call.Promised);

        public Auto.Call Restore(Auto.Problem problem, Evaluation entry, ModelInputs inputs)
        {
            var isPlanned = Purpose is not (Auto.Purpose.Imported or Auto.Purpose.Initial or Auto.Purpose.Repeat);
            Require.That(
                (Design.Length == problem.Levels.Length || (Design.Length == 0 && !isPlanned))
                && (!isPlanned || (Z.Length == problem.Uncertain && entry.Request.X.Count == problem.Designs))
                && Forecasts.All(forecast => forecast is not null)
                && Promised.All(p => p >= -1 && p < problem.Constraints.Length),
                "A call does not fit the problem.");
            return new Auto.Call(
                entry.Simulator, Purpose, Design, Z, [.. entry.Request.X, .. entry.Request.U],
                inputs.Encode(entry.Request.Inputs), [], Forecasts, Promised);
        }
    }

    internal sealed record OutputFit(
        int Column, Auto.Role Role, bool Logs, Auto.WarpKind Warp, double Pole, double Width, Kernel Kernel, double[] Theta,
        int Size, int ChosenAt, int[] Suspects, int[] Beyond)
    {
        public static OutputFit Of(Auto.Fit fit) => new(
            fit.Column, fit.Role, fit.Logs, fit.Warp.Kind, fit.Warp.Pole, fit.Warp.Width,
            KernelFamilies.KernelOf(fit.Shape.Family), fit.Shape.Theta,
            fit.Size, fit.ChosenAt, fit.Suspects, fit.Beyond);

        public Auto.Fit Restore(Auto.Problem problem, int calls)
        {
            var inputs = problem.Simulators.FirstOrDefault(simulator => simulator.Outputs.Contains(Column))?.Inputs.Length;
            Require.That(
                Theta.Length - inputs is 1 or 2 && Theta.All(double.IsFinite)
                && Suspects.Concat(Beyond).All(call => call >= 0 && call < calls),
                "A model's parameters do not fit the problem.");
            var shape = new Auto.Shape(KernelFamilies.Of(Kernel)[0], Theta);
            return new Auto.Fit(
                Column, Role, Logs, new Auto.Warp(Warp, Pole, Width), shape, Size, ChosenAt, Suspects, Beyond);
        }
    }
}
