using RobustBO.Numerics;

namespace RobustBO.Harness.Problems.Scoring;

/// <summary>
/// Line sampling (Koutsourelakis, Pradlwarter and Schuëller 2004) towards several regions. Each direction a owns the cone of
/// points nearer to it than to any other, and P = Σₐ E[∫ 1(w + t·a fails, in a's cone)·φ(t) dt] over normal w across a.
/// The integral is a sum over a randomly shifted grid, so it is unbiased however often a line crosses the limit.
/// </summary>
internal sealed class LineSample
{
    private const int Nodes = 32;
    private const int LinesPerBlock = 8;

    // The nodes are t = centre + Focus·sinh(v) for even steps of v: dense at the limit, and out to where φ(t) is negligible.
    private const double Focus = 0.5;
    private const double Reach = 8;

    private readonly Problem problem;
    private readonly (double[] Direction, double Distance)[] regions;
    private readonly Sobol[] sequences;
    private readonly double widening;

    /// <param name="centres">A point of each failure region. They decide the error, but not the expected value.</param>
    private LineSample(Problem problem, IEnumerable<double[]> centres)
    {
        var dimension = problem.Uncertain.Count;
        (this.problem, sequences) = (problem, Draws.Sequences(dimension + 1, "lines"));
        regions = [.. centres.Select(centre => (Centre: centre, Length: Math.Sqrt(Lanes.inner(centre, centre))))
            .Select(region => (Array.ConvertAll(region.Centre, t => t / region.Length), Math.Min(region.Length, Reach - 1)))];

        // Where the limit curves towards the origin, the outer lines carry much of the probability, so w is drawn wider.
        widening = 1 + 0.3 / Math.Sqrt(dimension);
    }

    public int Regions => regions.Length;

    public bool IsOutOfReach => regions.All(region => region.Distance >= Reach - 1);

    /// <summary>The most draws in a block.</summary>
    public int BlockSize => Regions * LinesPerBlock * Nodes;

    /// <summary>Lines towards the regions where a design fails a target; null if none is found.</summary>
    public static LineSample? Towards(
        ProblemDefinition definition, double[] x, Requirement target, int chains, CancellationToken cancellation)
    {
        bool[] Fails(double[][] points)
        {
            var values = FunctionValues.At(definition, x, new Draws(definition.Problem, points), cancellation);
            return [.. points.Select((_, row) => target.Fails(values, row))];
        }

        var centres = new FailureRegions(definition.Problem.Uncertain.Count, Fails).Centres(chains);
        return centres.Length == 0 ? null : new LineSample(definition.Problem, centres);
    }

    public Draws Block(int block)
    {
        var (points, weights) = (new List<double[]>(BlockSize), new List<double>(BlockSize));
        foreach (var normals in Draws.Normals(sequences, block, LinesPerBlock))
        {
            for (var region = 0; region < Regions; region++)
                AddLine(region, normals[1..], shift: Normal.cdf(normals[0]), points, weights);
        }

        return new Draws(problem, [.. points], [.. weights]);
    }

    private void AddLine(int region, double[] across, double shift, List<double[]> points, List<double> weights)
    {
        var (direction, distance) = regions[region];
        Lanes.addScaled(-Lanes.inner(across, direction), direction, across);
        var density = Draws.WidenedWeight(across, across.Length - 1, widening);
        var w = Array.ConvertAll(across, t => widening * t);

        // a·z ≥ b·z on the line z = w + t·a means t ≥ b·w / (1 − a·b).
        var entry = regions.Where((_, other) => other != region)
            .Select(other => Lanes.inner(other.Direction, w) / Math.Max(1e-12, 1 - Lanes.inner(other.Direction, direction)))
            .Append(-Reach)
            .Max();
        var first = Math.Asinh((-Reach - distance) / Focus);
        var step = (Math.Asinh((Reach - distance) / Focus) - first) / Nodes;
        for (var node = 0; node < Nodes; node++)
        {
            var v = first + (node + shift) * step;
            var t = distance + Focus * Math.Sinh(v);
            if (t < entry)
                continue;
            double[] point = [.. w];
            Lanes.addScaled(t, direction, point);
            points.Add(point);
            weights.Add(density * Normal.density(t) * Focus * Math.Cosh(v) * step / LinesPerBlock);
        }
    }
}
