using RobustBO.Harness.Problems.Reading;
using RobustBO.Harness.Studies;

namespace RobustBO.Harness.Tests.Studies;

internal sealed class PythonImportsTests : FolderFixture
{
    private static readonly string[] Modules =
    [
        "helper.py", "other.py", "pack/__init__.py", "pack/part.py", "pack/deep.py", "lib/far.py", "path/found.py", "robustbo.py",
    ];

    [TestCase("import os, helper as h", "helper.py")]
    [TestCase("def f():\r\n\tfrom helper import g\r\n", "helper.py")]
    [TestCase("x = 1\rimport helper\r", "helper.py")]
    [TestCase("import math; import other", "other.py")]
    [TestCase("try: import other\nexcept ImportError: pass", "other.py")]
    [TestCase("import helper, \\\n  other", "helper.py other.py")]
    [TestCase("import pack", "pack/__init__.py")]
    [TestCase("from pack import (\n  size,  # a, b\n  part,\n)", "pack/__init__.py pack/part.py pack/deep.py")]
    [TestCase("m = importlib.import_module('pack.deep')", "pack/__init__.py pack/deep.py")]
    [TestCase("sys.path.insert(0, str(Path(__file__).parent / 'lib'))\nimport far", "lib/far.py")]
    [TestCase("import found", "path/found.py")]
    [TestCase("import robustbo, far  # import helper", "")]
    public void An_edit_changes_the_variant_just_where_the_script_imports_the_file(string script, string imported)
    {
        Array.ForEach(Modules, module => Folder.Write(module, module == "pack/part.py" ? "from . import deep\n" : ""));
        Folder.Write("mine.py", script);
        var study = Folder.Write("study.toml", """
            problems = ["analytic-2d"]
            variants = ["mine"]
            variant.mine = { command = ["python3", "mine.py"], environment.PYTHONPATH = "path" }
            """);
        string Identity() => string.Join(
            ' ', StudyFile.Load(study, new(), new ProblemRegistry(folder: null)).Problems[0].Arms[0].Algorithm.Settings);
        bool IsNoticed(string module)
        {
            var before = Identity();
            File.AppendAllText(Folder.PathOf(module), "size = 2\n");
            return Identity() != before;
        }

        Assert.That(Modules.Where(IsNoticed), Is.EqualTo(imported.Split(' ', StringSplitOptions.RemoveEmptyEntries)));
    }
}
