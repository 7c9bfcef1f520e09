using RobustBO.Harness.Problems;
using RobustBO.Harness.Problems.Scoring;
using RobustBO.Harness.Studies.Traces;
using RobustBO.Numerics;

namespace RobustBO.Harness.Studies;

/// <summary>
/// The control that any method must beat: random designs that keep the known rules, each run at a few random draws of u. It
/// recommends the design with the fewest failed draws, and of those the best mean objective. It never claims anything.
/// </summary>
internal sealed class RandomControl : IOptimizer
{
    public const string Name = "random";

    private const int MostTriesForRules = 200;
    private const int PointsWithoutCalls = 1024;

    private readonly Problem problem;
    private readonly Structure structure;
    private readonly RandomStream random;
    private readonly int[] rules;
    private readonly int drawsPerDesign;
    private readonly int openingPoints;
    private readonly Dictionary<int, (SamplePoint Point, int Simulator)> owners = [];
    private readonly List<Request> pending = [];
    private readonly List<List<SamplePoint>> designs = [];
    private int step;

    private RandomControl(Problem problem, int seed)
    {
        (this.problem, structure, random) = (problem, problem.Structure, new RandomStream(seed, "random control", 0));
        rules = [.. Requirement.Rules(problem).Where(rule => !structure.SimulatorsOf(rule).Any())];
        var simulators = structure.Simulators.Count(simulator => simulator.Approximates is null);
        var points = simulators == 0 ? PointsWithoutCalls
            : Math.Min(
                problem.Rounds ?? int.MaxValue,
                problem.Calls ?? problem.Initial + problem.Budget / Math.Max(1, problem.Constraints.Count));

        // As many draws for each design as there are designs.
        drawsPerDesign = problem.Uncertain.Count == 0 ? 1 : Math.Max(1, (int)Math.Sqrt(points));
        openingPoints = simulators == 0 ? points : problem.Calls is null ? problem.Initial : drawsPerDesign;
    }

    public static Algorithm Algorithm { get; } = new(
        Name,
        new Dictionary<string, string> { ["control"] = Name },
        (problem, seed, _) => new RandomControl(problem, seed),
        IsCustom: false)
    {
        Build = CompiledCode.Of(typeof(RandomControl)),
    };

    public IReadOnlyList<Request> Ask()
    {
        if (pending.Count == 0)
        {
            for (var point = 0; point < (step == 0 ? openingPoints : 1); point++)
                AddPoint();
            step++;
        }

        return [.. pending];
    }

    public void Tell(Request request, double value) => Tell(request, [value]);

    public void Tell(Request request, IReadOnlyList<double> outputs)
    {
        var (point, simulator) = owners[request.Id];
        point.Outputs[simulator] = outputs;
        pending.Remove(request);
    }

    public Recommendation Recommend()
    {
        var trials =
            from points in designs
            let values = points.Select(ValuesAt).OfType<double[]>().ToList()
            let held = values.Count(row => double.IsFinite(row[0]) && row.Skip(1).All(Requirement.Holds))
            let objective = values.Select(row => row[0]).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average()
            orderby held descending, double.IsNaN(objective), problem.Sign * objective
            select new Recommendation
            {
                X = points[0].X,
                Objective = objective,
                Reliability = (double)held / values.Count,
                Feasible = false,
            };
        return trials.First();
    }

    private void AddPoint()
    {
        var isNew = designs.Count == 0 || designs[^1].Count == drawsPerDesign;
        var x = isNew ? NewDesign() : designs[^1][0].X;
        if (isNew)
            designs.Add([]);

        // It has no use for an approximation, and awaits nothing from one.
        var point = new SamplePoint(
            x, Draw(x), [.. structure.Simulators.Select(each => each.Approximates is null ? null : Array.Empty<double>())]);
        designs[^1].Add(point);
        foreach (var (index, simulator) in structure.Simulators.Index().Where(each => each.Item.Approximates is null))
        {
            pending.Add(new Request(owners.Count, step, simulator.Name, x, point.U));
            owners.Add(owners.Count, (point, index));
        }
    }

    private double[] NewDesign()
    {
        for (var tries = 1; ; tries++)
        {
            double[] x = [.. problem.Design.Select(variable => ProblemDefinition.ValueAt(variable, random.NextUniform()))];
            var u = Draw(x);
            if (tries == MostTriesForRules || rules.All(rule => Requirement.Holds(structure.ValueAt(rule, x, u, _ => []))))
                return x;
        }
    }

    private double[] Draw(double[] x) => problem.Copula.FromNormal(x, [.. problem.Uncertain.Select(_ => random.NextNormal())]);

    // Every function at a point; null while one of its calls is pending.
    private double[]? ValuesAt(SamplePoint point) => point.Values ??= point.Outputs.Contains(null)
        ? null
        : [.. problem.Functions.Select((_, function) => structure.ValueAt(function, point.X, point.U, s => point.Outputs[s]!))];

    private sealed record SamplePoint(double[] X, double[] U, IReadOnlyList<double>?[] Outputs)
    {
        public double[]? Values { get; set; }
    }
}
