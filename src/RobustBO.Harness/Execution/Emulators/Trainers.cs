using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.Trainers.FastTree;

namespace RobustBO.Harness.Execution.Emulators;

/// <summary>
/// The only file that touches ML.NET. Each trainer is seeded and has one thread, so a table always gives the same fit.
/// </summary>
internal static class Trainers
{
    /// <summary>
    /// Minimises ‖y − bias − Φw‖² + ridge·‖w‖² by dual coordinate ascent, in at most so many passes over the rows.
    /// </summary>
    public static (double Bias, double[] Weights) Ridge(IReadOnlyList<float[]> features, double[] y, double ridge, int passes)
    {
        var context = new MLContext(seed: 1);
        var options = new SdcaRegressionTrainer.Options
        {
            L2Regularization = (float)(2 * ridge / y.Length),
            L1Regularization = 0,
            MaximumNumberOfIterations = passes,
            ConvergenceCheckFrequency = 10,
            ConvergenceTolerance = 1e-3f,
            BiasLearningRate = 0,
            NumberOfThreads = 1,
        };
        var model = context.Regression.Trainers.Sdca(options).Fit(context.Data.Cache(Load(context, features, y))).Model;
        return (model.Bias, [.. model.Weights.Select(weight => (double)weight)]);
    }

    public static Trees BoostedTrees(double[][] z, double[] y)
    {
        var context = new MLContext(seed: 1);
        var options = new FastTreeRegressionTrainer.Options
        {
            NumberOfTrees = 150,
            MaximumBinCountPerFeature = 63,
            NumberOfLeaves = 16,
            LearningRate = 0.1,
            MinimumExampleCountPerLeaf = Math.Clamp(y.Length / 50, 2, 10),
            NumberOfThreads = 1,
            Seed = 1,
        };
        List<float[]> features = [.. z.Select(row => row.Select(value => (float)value).ToArray())];
        var ensemble = context.Regression.Trainers.FastTree(options).Fit(Load(context, features, y)).Model.TrainedTreeEnsemble;
        var members = ensemble.Trees.Zip(ensemble.TreeWeights, (tree, weight) => new Tree(
            [.. tree.NumericalSplitFeatureIndexes],
            [.. tree.NumericalSplitThresholds.Select(threshold => (double)threshold)],
            [.. tree.LeftChild],
            [.. tree.RightChild],
            [.. tree.LeafValues.Select(leaf => weight * leaf)]));
        return new Trees(ensemble.Bias, [.. members]);
    }

    private static IDataView Load(MLContext context, IReadOnlyList<float[]> features, double[] y)
    {
        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, features[0].Length);
        return context.Data.LoadFromEnumerable([.. features.Zip(y, (row, label) => new Example(row, (float)label))], schema);
    }

    private sealed record Example(float[] Features, float Label);
}
