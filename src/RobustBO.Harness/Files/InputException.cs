namespace RobustBO.Harness;

/// <summary>A fault in what the user supplied: where it is, what is wrong and how to put it right.</summary>
public sealed class InputException : Exception
{
    internal InputException(string place, string cause, string remedy, Exception? inner = null)
        : base($"{place}: {cause}. {remedy}", inner)
    {
        Place = place;
        Cause = cause;
        Remedy = remedy;
    }

    /// <summary>A file, a file and line as in <c>beam.toml:12</c>, or a flag.</summary>
    public string Place { get; }

    /// <summary>What is wrong.</summary>
    public string Cause { get; }

    /// <summary>What to do about it.</summary>
    public string Remedy { get; }

    /// <summary>A name that is not among the known ones; <paramref name="kind"/> is a noun such as "variant".</summary>
    internal static InputException Unknown(string place, string kind, string name, IEnumerable<string> known) =>
        new(place, $"unknown {kind} {Names.Quote(name)}", Names.Suggest(name, known));

    internal static InputException NewerFormat(string place, double format, int newest, string kind = "file") =>
        new(place, $"the {kind} has format {Numbers.Exact(format)}, and this release reads up to {newest}", "Update robustbo.");

    /// <summary>Builds a library object from the user's values, and gives the library's objection a place.</summary>
    internal static T At<T>(string place, Func<T> build, string remedy = "Correct it there.")
    {
        try
        {
            return build();
        }
        catch (ArgumentException error)
        {
            throw new InputException(place, Names.Printable(error.Message).TrimEnd('.'), remedy, error);
        }
    }
}
