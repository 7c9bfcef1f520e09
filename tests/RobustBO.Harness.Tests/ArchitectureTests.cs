using System.Reflection;
using System.Text.RegularExpressions;
using NetArchTest.Rules;

namespace RobustBO.Harness.Tests;

/// <summary>Each project, and each folder of the harness, may use only those before it, which rules out a cycle.</summary>
internal sealed class ArchitectureTests
{
    private const string Harness = "RobustBO.Harness";

    private static readonly string[] Projects =
        ["RobustBO.Numerics", "RobustBO.Paper", "RobustBO.Auto", "RobustBO", "RobustBO.BenchProblems", Harness, "RobustBO.Cli"];

    private static readonly string[] Folders =
    [
        "Files", "Files/Sheets", "Files/Printing",
        "Execution", "Execution/Formulas", "Execution/Slurm", "Execution/Simulators", "Execution/Emulators",
        "Problems", "Problems/Scoring", "Problems/Solving", "Compatibility/Problems", "Problems/Reading",
        "Optimisation/Records", "Compatibility/Optimisation", "Optimisation",
        "Protocol", "Protocol/Serving",
        "Studies/Traces", "Studies/Scoring", "Compatibility/Studies", "Studies", "Studies/Cluster", "Studies/Serving",
        "Analysis/Statistics", "Analysis/Summaries", "Analysis/Baselines", "Analysis/Reports/Drawing", "Analysis/Reports",
        ".",
    ];

    private static readonly string Root = Repository.Path($"src/{Harness}");

    private static readonly (string Folder, string Text)[] Sources =
    [
        .. from path in Directory.EnumerateFiles(Root, "*.cs", SearchOption.AllDirectories)
           let folder = Path.GetRelativePath(Root, Path.GetDirectoryName(path)!).Replace('\\', '/')
           where folder.Split('/')[0] is not ("obj" or "bin")
           select (folder, File.ReadAllText(path)),
    ];

    [Test]
    public void Every_project_and_folder_has_a_place_in_the_order()
    {
        Assert.That(
            Directory.GetDirectories(Repository.Path("src")).Select(Path.GetFileName), Is.SubsetOf([.. Projects, "python"]));
        Assert.That(Sources.Select(source => source.Folder).Distinct(), Is.EquivalentTo(Folders));
    }

    [Test]
    public void A_project_uses_only_those_before_it() => Assert.That(
        from project in Projects.Index()
        from used in Assembly.Load(project.Item).GetReferencedAssemblies()
        where Array.IndexOf(Projects, used.Name) > project.Index
        select $"{project.Item} uses {used.Name}",
        Is.Empty);

    [Test]
    public void A_folder_uses_only_those_before_it()
    {
        var assembly = typeof(Benchmark).Assembly;
        var places = assembly.GetTypes()
            .Where(type => !type.IsNested && type.FullName!.StartsWith(Harness, StringComparison.Ordinal))
            .ToDictionary(type => type.FullName!, type => Array.IndexOf(Folders, FolderOf(type)));

        var types = Types.InAssembly(assembly);
        Assert.That(
            from place in Enumerable.Range(0, Folders.Length - 1)
            let later = places.Where(type => type.Value > place).Select(type => type.Key).ToArray()
            from user in types.That().MeetCustomRule(type => places.GetValueOrDefault(type.FullName.Split('/')[0], -1) == place)
                .ShouldNot().HaveDependencyOnAny(later).GetResult().FailingTypes
            select $"{user.FullName} in {Folders[place]}: {user.Explanation}",
            Is.Empty);
    }

    // Namespaces follow folders, except that a public type keeps the one that it was released in.
    private static string FolderOf(Type type)
    {
        var declaration = new Regex($@"^(public|internal) [\w ]+ {type.Name.Split('`')[0]}\b", RegexOptions.Multiline);
        var (folder, text) = Sources.First(source =>
            source.Text.Contains($"namespace {type.Namespace};", StringComparison.Ordinal) && declaration.IsMatch(source.Text));
        if (!text.Contains("\npublic ", StringComparison.Ordinal))
            Assert.That(type.Namespace, Is.EqualTo($"{Harness}.{folder.Replace('/', '.')}"), type.Name);
        return folder;
    }
}
