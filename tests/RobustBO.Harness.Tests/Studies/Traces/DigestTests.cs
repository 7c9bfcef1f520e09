using RobustBO.Harness.Files;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Tests.Studies.Traces;

internal sealed class DigestTests
{
    [Test]
    public void A_digest_is_that_of_a_binary_writer([Values(0, 127, 128, 20000)] int letters)
    {
        var row = new RunRow
        {
            Seed = -3,
            Cost = 0.1,
            X = [1, double.NaN],
            Regret = double.PositiveInfinity,
            Calls = 7,
            Status = "ö" + new string('a', letters),
            FeasibleFound = true,
            NuggetRaised = false,
            BindingConstraints = ["g1", ""],
        };
        RunRow[] rows = [row, new RunRow()];
        string[] omitted = ["problem", "variant", "error", "seconds", "digest", "step"];

        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        var cells =
            from each in rows
            from column in TraceColumns<RunRow>.All
            where !omitted.Contains(column.Name) && column.Read(each) is not (null or Array { Length: 0 })
            from item in (column.Read(each) as Array)?.Cast<object>().Prepend(column.Name) ?? [column.Name, column.Read(each)!]
            select item;
        foreach (var cell in cells)
            typeof(BinaryWriter).GetMethod(nameof(writer.Write), [cell.GetType()])!.Invoke(writer, [cell]);

        Assert.That(Digest.Of(rows, "step"), Is.EqualTo(Hash.Of(bytes.ToArray())));
    }
}
