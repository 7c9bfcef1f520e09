using System.Text.Json.Nodes;
using RobustBO.Harness.Problems.Scoring;
using RobustBO.Harness.Protocol;
using RobustBO.Harness.Studies.Traces;

namespace RobustBO.Harness.Studies.Serving;

/// <summary>
/// Runs a study for a client: it hands out the runs of the client's own variant one by one, makes those of any other, and
/// reads tables. A bad message gets an error and changes nothing.
/// </summary>
internal sealed class StudyServer(StudyClient client)
{
    private const int MostJobs = 4096, RowsInALine = 2000;

    private OpenStudy? open;
    private bool isOwn;
    private ClientTask? task;
    private (StudyProblem Problem, ScoringSample? Sample)? scoring;
    private JsonObject ending = [];

    public static void Serve(LineChannel channel, CancellationToken cancellation)
    {
        using var client = new StudyClient(channel, cancellation);
        var server = new StudyServer(client);
        try
        {
            while (!client.HasLeft)
                server.AnswerNext(cancellation);
        }
        finally
        {
            server.open?.Dispose();
        }
    }

    private void AnswerNext(CancellationToken cancellation)
    {
        try
        {
            Answer(client.Read(), cancellation);
        }
        catch (OperationCanceledException) when (client.Gone.IsCancellationRequested)
        {
            cancellation.ThrowIfCancellationRequested();
        }
        catch (Exception fault) when (fault is InputException or InsufficientMemoryException or IOException
            or UnauthorizedAccessException)
        {
            client.Say("error", fault.Message);
        }
    }

    private void Answer(Message message, CancellationToken cancellation)
    {
        OpenStudy Opened() => open ?? throw message.Error("no study is open", "Send 'open' first.");
        switch (message.Type)
        {
            case "open" when open is not null:
                throw message.Error("a study is open already", "Start another 'robustbo serve --study' for another folder.");
            case "open":
                open = StudyRequest.Open(message, client, () => task!);
                isOwn = message.Find("variant") is not null;
                open.RemoveDrafts();
                client.Write("tasks", Tasks(open));
                break;
            case "tasks":
                client.Write("tasks", Tasks(Opened()));
                break;
            case "begin" or "run" when Opened() is not null && isOwn != (message.Type == "begin"):
                throw message.Error(
                    $"this study has {(isOwn ? "" : "no ")}tasks for its client", $"Send '{(isOwn ? "begin" : "run")}'.");
            case "begin":
                Lead(Opened(), message, cancellation);
                break;
            case "end" or "drop":
                client.Write("ended", ending.DeepClone().AsObject());
                break;
            case "run":
                var jobs = message.Allow("key", "type", "jobs").Find("jobs")?.AsInteger(1, MostJobs)
                    ?? Environment.ProcessorCount;
                var options = new RunOptions { Jobs = jobs, Notify = text => client.Say("warning", text) };
                var outcome = StudyRunner.Execute(Opened().Unfinished(), Opened().Folder, options, client.Gone);
                client.Write("ran", new() { ["runs"] = outcome.Executed, ["failed"] = outcome.Failed });
                break;
            case "export":
                Export(message);
                break;
            case "request" or "answer" or "draw" or "compute" or "initial":
                throw message.Error("no task is under way", "Begin one first.");
            default:
                throw message.Unexpected("open", "tasks", "begin", "run", "export");
        }
    }

    private static JsonObject Tasks(OpenStudy study) => new()
    {
        ["tasks"] = Messages.List(
            study.Unfinished().Runs(), run => new JsonObject { ["problem"] = run.Problem, ["seed"] = run.Seed }),
    };

    private void Lead(OpenStudy study, Message begin, CancellationToken cancellation)
    {
        var (name, seed) = (begin.Require("problem").AsText(), begin.Require("seed").AsInteger(0, int.MaxValue));
        var problem = study.Study.Problems.FirstOrDefault(entry => entry.Definition.Name == name);
        if (problem?.Arms is not [var arm] || !arm.Seeds.Contains(seed))
            throw begin.Error($"the study has no seed {seed} of {Names.Quote(name)}", "Choose one of its tasks.");

        // A problem's runs share a scoring sample.
        scoring = ReferenceEquals(scoring?.Problem, problem) ? scoring : (problem, problem.NewSample());
        task = new ClientTask(client);
        ending = [];
        var trace = new SingleRun(problem.Definition, arm.Algorithm, seed, scoring!.Value.Sample)
        {
            Threads = Environment.ProcessorCount,
            ObjectiveRange = study.Folder.Manifest.Problem(name).ObjectiveRange,
        }.Execute(cancellation);
        if (client.HasLeft)
            return;

        if (!task.IsDropped)
        {
            study.Folder.Write(trace);
            ending = new() { ["status"] = trace.Run.Status, ["error"] = trace.Run.Error };
        }

        if (task.HasEnded)
            client.Write("ended", ending.DeepClone().AsObject());
        else
            client.Say("error", $"{trace.Key} failed: {trace.Run.Error}");
    }

    private void Export(Message message)
    {
        var table = message.Allow("key", "type", "folder", "table").Require("table");
        var (columns, rows) = TraceExport.Read(
            StudyFolder.Open(message.Require("folder").AsPath()),
            new TomlValue(table.Key, table.Place, table.AsText()).AsChoice(StudyFolder.Tables));
        foreach (var some in rows.Chunk(RowsInALine))
        {
            var reals = columns.Where((_, column) => some.Any(row => row[column] is double or double[]));
            client.Write("rows", new()
            {
                ["columns"] = Messages.List(columns, column => column),
                ["reals"] = Messages.List(reals, column => column),
                ["rows"] = Messages.List(some, row => Messages.List(row, Cell)),
            });
        }

        client.Write("exported");
    }

    private static JsonNode? Cell(object? value) => value switch
    {
        double number => double.IsFinite(number) ? JsonValue.Create(number) : JsonValue.Create(Numbers.Exact(number)),
        int whole => whole,
        bool flag => flag,
        Array items => Messages.List(items.Cast<object>(), Cell),
        _ => (string?)value,
    };
}
