namespace RobustBO;

/// <summary>What the paper's method stores beside the calls. Its property names are the format, and must not change.</summary>
internal sealed record PaperCheckpoint(
    PaperCheckpoint.SavedDemand[] Requests, PaperCheckpoint.GroupFit[] Models, double[][] Leads, int[] Wakes)
{
    public static PaperCheckpoint Of(OpaqueView view, Paper.Fit[] fits, Paper.WarmStart start) => new(
        [.. view.Demands.Select(d => new SavedDemand(d.Request.Step, d.Request.Function, d.Request.X, d.Request.U, d.Requested))],
        [.. fits.Select(GroupFit.Of)], start.LocalOptima, start.NextScreening);

    public (Paper.Fit[], Paper.WarmStart) Restore(OpaqueView view, Variant variant)
    {
        var problem = view.Problem;
        foreach (var saved in Requests)
            view.Add(new Request(0, saved.Step, saved.Function, saved.X, saved.U), saved.Requested);
        Require.That(Leads.All(lead => lead?.Length == problem.Design.Count), "A lead has the wrong size.");
        Require.That(
            Wakes.Length == 0 || Wakes.Length == variant.Candidates * problem.Design.Count,
            "The candidates are not this problem's.");
        return ([.. Models.Select(model => model.Restore(problem))], new Paper.WarmStart(Leads, Wakes));
    }

    internal sealed record SavedDemand(
        int Step, string Function, IReadOnlyList<double> X, IReadOnlyList<double> U, bool Requested);

    internal sealed record GroupFit(
        int[] Functions, Paper.Warp[] Warps, Kernel Kernel, double[] Theta, double Nugget, double[][] Curvature, double Evidence,
        int Size, int Refits, int[] ChosenAt)
    {
        public static GroupFit Of(Paper.Fit fit) => new(
            fit.Functions, fit.Warps,
            KernelFamilies.KernelOf(fit.Estimate.Shape.Family),
            fit.Estimate.Shape.Theta, fit.Estimate.Shape.Nugget, fit.Estimate.Curvature, fit.Estimate.Evidence,
            fit.Size, fit.Refits, fit.ChosenAt);

        public Paper.Fit Restore(Problem problem)
        {
            var outputs = Functions.Length;
            var parameters = problem.Design.Count + problem.Uncertain.Count + Paper.Hypersphere.angleCount(outputs) + outputs - 1;
            Require.That(
                outputs > 0 && Warps.Count(warp => warp is not null) == outputs && ChosenAt.Length == outputs
                && Theta.Length == parameters
                && (Curvature.Length == 0 || Curvature.Length == parameters) && Curvature.All(row => row?.Length == parameters)
                && Theta.All(double.IsFinite) && Nugget > 0,
                "A model's parameters do not fit the problem.");
            var shape = new Paper.Likelihood.Shape(KernelFamilies.Of(Kernel)[0], Theta, Nugget);
            return new Paper.Fit(
                Functions, Warps, new Paper.Estimation.Estimate(shape, Curvature, Evidence), Size, Refits, ChosenAt);
        }
    }
}
