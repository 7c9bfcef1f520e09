using System.Diagnostics;

namespace RobustBO.Harness.Tests;

internal static class ExternalProgram
{
    /// <summary>
    /// Runs a program from the PATH and returns all that it printed. The test is skipped if the program is missing.
    /// </summary>
    public static async Task<(int ExitCode, string Output)> Run(string name, string folder, params string[] arguments)
    {
        var path = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator)
            .Select(directory => Path.Combine(directory, name)).FirstOrDefault(File.Exists);
        if (path is null)
            Assert.Ignore($"{name} is not on the PATH.");

        using var process = Process.Start(new ProcessStartInfo(path!, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var output = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return (process.ExitCode, string.Concat(output));
    }

    public static async Task AssertLatexCompiles(string body)
    {
        using var folder = new TemporaryFolder();
        folder.Write(
            "main.tex", @"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}" + body + @"\end{document}");
        var (exitCode, output) = await Run("pdflatex", folder.Root, "-interaction=nonstopmode", "main.tex");
        Assert.That(exitCode, Is.Zero, output);
    }
}
