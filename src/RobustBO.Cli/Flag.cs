namespace RobustBO.Cli;

/// <summary>An option that takes a value, which help shows as <c>--name &lt;value&gt;</c>.</summary>
internal sealed class Flag<T> : Option<T>
{
    public Flag(string name, string value, string description) : base(name) => (HelpName, Description) = (value, description);
}
