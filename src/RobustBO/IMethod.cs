namespace RobustBO;

/// <summary>A run under one method. <see cref="Optimizer"/> is its public face, and documents what the members do.</summary>
internal interface IMethod
{
    /// <summary>The steps in a row that must promise less than the stop tolerance.</summary>
    const int QuietStepsToStop = 5;

    IReadOnlyList<Request> Pending { get; }

    IReadOnlyList<Evaluation> Evaluations { get; }

    IReadOnlyDictionary<string, TimeSpan> Timings { get; }

    /// <summary>The stages that every method reports, in their order, with no time spent.</summary>
    static OrderedDictionary<string, TimeSpan> NewTimings() => new()
    {
        ["fit"] = default,
        ["incumbent"] = default,
        ["design search"] = default,
        ["u search"] = default,
        ["recommendation"] = default,
    };

    IReadOnlyList<Request> AskAhead();

    /// <summary>Null outputs make the request pending again.</summary>
    void Tell(Request request, IReadOnlyList<double>? outputs, bool replaces);

    void Import(Request call, IReadOnlyList<double> outputs);

    Recommendation Answer(bool thorough);

    string Save();

    /// <summary>Takes over what <see cref="Save"/> wrote, before anything has been asked or told.</summary>
    void Restore(string state);
}
