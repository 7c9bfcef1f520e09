using System.Globalization;
using RobustBO.Harness.Execution.Formulas;

namespace RobustBO.Harness.Execution.Simulators;

/// <summary>A program that takes its inputs as JSON or in a deck, and prints or writes its outputs.</summary>
internal sealed class CommandEvaluator : Evaluator
{
    private const int MostRetries = 100;
    private const int NameInFolder = 32;

    private readonly OutputReader reader;
    private readonly string keep;

    /// <param name="name">What the program is told that it is computing.</param>
    /// <param name="outputs">What it gives.</param>
    /// <param name="table">Holds <c>command</c>, and the keys that go with it.</param>
    /// <param name="scope">Names the inputs.</param>
    /// <param name="folder">The problem file's folder.</param>
    /// <param name="fillsCommand">Whether the command's items take placeholders.</param>
    public CommandEvaluator(
        string name, IReadOnlyList<string> outputs, TomlTable table, FormulaScope scope, string folder, bool fillsCommand)
        : base(outputs)
    {
        (Name, reader) = (name, new OutputReader(table, DeclaredOutput.Among(outputs, scope.Vectors.Values)));
        Invocation = new Invocation(
            name, [.. scope.Design, .. scope.Uncertain], table, folder, [.. reader.Files], fillsCommand, scope.Tables.Catalogues);
        Retries = table.Find("retries")?.AsInteger(0, MostRetries) ?? 0;
        keep = table.Find("keep")?.AsChoice("failed", "all", "none") ?? "failed";
    }

    public string Name { get; }

    public Invocation Invocation { get; }

    /// <summary>Whether values go into files or arguments, or outputs are found by patterns.</summary>
    public bool IsDeck => Invocation.StartsInOwnFolder || Invocation.FillsCommand || reader.HasPatterns;

    /// <summary>What makes its calls, if that is not this machine.</summary>
    public Func<IReadOnlyList<double>, Outcome[]>? Elsewhere { get; set; }

    /// <summary>Where calls' folders are made. By default that is among the system's temporary files.</summary>
    public string? CallsFolder { get; set; }

    public override int Retries { get; }

    public override string Definition => string.Join(", ", Invocation.Settings.Concat(reader.Settings));

    public override string Description => Definition
        + (Invocation.Timeout is { } seconds ? $", timeout {Numbers.Exact(seconds)} s" : "")
        + (Retries > 0 ? $", retries {Numbers.Whole(Retries)}" : "");

    public override IEnumerable<string> Files => Invocation.Files;

    public override bool IsCheap => false;

    public override void Evaluate(
        ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> values, CancellationToken cancellation)
    {
        var outcomes = Call(x.ToArray(), u.ToArray(), cancellation);
        if (outcomes.All(outcome => outcome.Error is not null))
            throw new EvaluationException(outcomes[0].Error!);
        Array.ConvertAll(outcomes, outcome => outcome.Value).CopyTo(values);
    }

    public override Outcome[] Call(IEnumerable<double> x, IEnumerable<double> u, CancellationToken cancellation) =>
        Elsewhere?.Invoke([.. x, .. u]) ?? Array.ConvertAll(Run([.. x, .. u], cancellation), output => output.Outcome);

    /// <summary>One call on this machine.</summary>
    public OutputValue[] Run(IReadOnlyList<double> inputs, CancellationToken cancellation)
    {
        Launch? launch = null;
        OutputValue[] outputs = [];
        try
        {
            launch = Prepare(inputs);
            return outputs = Read(launch, launch.Run(cancellation));
        }
        catch (EvaluationException error)
        {
            return Failed(error.Message);
        }
        finally
        {
            Tidy(launch?.Folder, outputs);
        }
    }

    /// <summary>Makes the call's folder, if it needs one, and fills it.</summary>
    /// <exception cref="EvaluationException">A value does not fit its field.</exception>
    public Launch Prepare(IReadOnlyList<double> inputs)
    {
        Invocation.Watch.RequireUnchanged();
        var folder = Invocation.StartsInOwnFolder || reader.Searches ? NewFolder() : null;
        try
        {
            return Invocation.Prepare(inputs, folder) with { Watched = Invocation.Watch.Stamps };
        }
        catch
        {
            Tidy(folder, []);
            throw;
        }
    }

    /// <summary>Each output of a call that has ended, or the reason why there is none.</summary>
    public OutputValue[] Read(Launch launch, Ending ending)
    {
        if (ending.Refused)
            throw Invocation.NoProgram(ending.Cause!);
        if (Invocation.Watch.Spoiler(ending) is { } changed)
            throw FileWatch.Changed(changed);

        var evidence = (launch.Folder is not null && keep != "none" ? $"; its folder is {launch.Folder}" : "")
            + (ending.Complaints is "" ? "" : $"; standard error:\n{ending.Complaints}");
        try
        {
            // The outputs that failed share one message, so that it is recorded once.
            var outputs = reader.Read(
                ending, launch.Folder, (file, line) => Invocation.Deck.WasGiven(launch.Folder!, file, line));
            var causes = string.Join("; ", outputs.Select(output => output.Outcome.Error).OfType<string>().Distinct());
            var failure = new OutputValue(new Outcome(double.NaN, causes + (launch.Folder is null ? "" : evidence)));
            return Array.ConvertAll(outputs, output => output.Outcome.Error is null ? output : failure);
        }
        catch (EvaluationException error)
        {
            return Failed(error.Message + evidence);
        }
    }

    public OutputValue[] Failed(string cause) => [.. Outputs.Select(_ => new OutputValue(new Outcome(double.NaN, cause)))];

    /// <summary>Removes a call's folder, unless it is to be kept.</summary>
    /// <param name="outputs">None if the call never came to an end.</param>
    public void Tidy(string? folder, IReadOnlyList<OutputValue> outputs)
    {
        var stays = keep == "all" ? outputs.Count > 0 : keep == "failed" && outputs.Any(each => each.Outcome.Error is not null);
        if (folder is not null && !stays)
            Folders.Discard(folder);
    }

    private string NewFolder()
    {
        var plain = string.Concat(Name.Take(NameInFolder).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_'));
        if (CallsFolder is null)
            return Directory.CreateTempSubdirectory($"robustbo-{plain}-").FullName;
        var time = DateTime.UtcNow.ToString("yyyyMMdd-HHmmss", CultureInfo.InvariantCulture);
        var unique = Guid.NewGuid().ToString("N")[..10];
        return Directory.CreateDirectory(Path.Combine(CallsFolder, $"{plain}-{time}-{unique}")).FullName;
    }
}
