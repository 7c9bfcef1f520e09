namespace RobustBO.Tools.Calibration;

/// <summary>An optimiser that makes its own calls, and whose answers are changed on their way out.</summary>
internal sealed class Misreporting(IOptimizer sound, Func<Recommendation, Recommendation> change) : IOptimizer
{
    public IReadOnlyList<Request> Ask() => sound.Ask();

    public void Tell(Request request, double value) => sound.Tell(request, value);

    public void Tell(Request request, IReadOnlyList<double> outputs) => sound.Tell(request, outputs);

    public Recommendation Recommend() => change(sound.Recommend());

    public Recommendation Incumbent() => change(sound.Incumbent());
}
