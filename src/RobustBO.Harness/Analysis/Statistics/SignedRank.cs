using MathNet.Numerics.Distributions;

namespace RobustBO.Harness.Analysis.Statistics;

/// <summary>
/// The p-values of Wilcoxon's signed-rank test. Zero differences are set aside and ties share a rank.
/// On differences of yes-or-no outcomes it is the exact form of McNemar's test.
/// </summary>
/// <param name="Greater">Against the alternative that the differences tend to be positive.</param>
/// <param name="Less">Against the alternative that they tend to be negative.</param>
internal readonly record struct SignedRank(double Greater, double Less)
{
    private const int LargestExactSample = 100;

    public double TwoSided => Math.Min(1, 2 * Math.Min(Greater, Less));

    /// <summary>The fewest pairs whose smallest one-sided p-value, 2^−n, reaches <paramref name="level"/>.</summary>
    public static int FewestPairs(double level) => (int)Math.Ceiling(-Math.Log2(level));

    /// <summary>Subtracts pair by pair. Equal infinities differ by zero.</summary>
    public static double[] Differences(IEnumerable<double> first, IEnumerable<double> second) =>
        [.. first.Zip(second, (a, b) => a == b ? 0 : a - b)];

    public static SignedRank Test(IEnumerable<double> differences)
    {
        double[] nonzero = [.. differences.Where(difference => difference != 0)];
        var ranks = Ranks.Of([.. nonzero.Select(Math.Abs)]);
        var positiveSum = ranks.Where((_, index) => nonzero[index] > 0).Sum();
        return ranks.Length <= LargestExactSample ? Exact(ranks, positiveSum) : Approximate(ranks, positiveSum);
    }

    // The law of the sum over all 2^n choices of sign. Doubling makes shared ranks whole numbers.
    private static SignedRank Exact(double[] ranks, double positiveSum)
    {
        var law = new double[ranks.Length * (ranks.Length + 1) + 1];
        law[0] = 1;
        var reach = 0;
        foreach (var doubled in ranks.Select(rank => (int)(2 * rank)))
        {
            reach += doubled;
            for (var sum = reach; sum >= 0; sum--)
                law[sum] = (law[sum] + (sum >= doubled ? law[sum - doubled] : 0)) / 2;
        }

        var observed = (int)(2 * positiveSum);
        return new SignedRank(Math.Min(1, law[observed..].Sum()), Math.Min(1, law[..(observed + 1)].Sum()));
    }

    // The sum has mean Σr/2 and variance Σr²/4, with or without ties.
    private static SignedRank Approximate(double[] ranks, double positiveSum)
    {
        var z = (positiveSum - ranks.Sum() / 2) / Math.Sqrt(ranks.Sum(rank => rank * rank) / 4);
        return new SignedRank(Normal.CDF(0, 1, -z), Normal.CDF(0, 1, z));
    }
}
