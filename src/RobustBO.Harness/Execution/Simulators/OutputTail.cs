using System.Text;
using CliWrap;

namespace RobustBO.Harness.Execution.Simulators;

/// <summary>Keeps the end of what a program prints, so that a log of any length costs a fixed amount of memory.</summary>
internal sealed class OutputTail(int capacity) : PipeTarget
{
    private readonly List<byte> kept = [];

    public string Text
    {
        get
        {
            lock (kept)
                return Encoding.UTF8.GetString([.. kept.TakeLast(capacity)]).Trim().TrimStart('\uFEFF');
        }
    }

    public string LastLine => Text.Split('\n', '\r')[^1].Trim();

    public override async Task CopyFromAsync(Stream origin, CancellationToken cancellationToken = default)
    {
        var buffer = new byte[16_384];
        while (await origin.ReadAsync(buffer, cancellationToken) is > 0 and var count)
        {
            lock (kept)
            {
                kept.AddRange(buffer.AsSpan(0, count));
                if (kept.Count > 2 * capacity)
                    kept.RemoveRange(0, kept.Count - capacity);
            }
        }
    }
}
