using System.Text;

namespace RobustBO.Harness.Execution.Slurm;

/// <summary>
/// The unique name of some jobs and the clusters that they went to. They are kept in a folder, so that a later process finds
/// the jobs again.
/// </summary>
internal sealed class JobRecord
{
    /// <summary>Stands for the cluster that Slurm's commands talk to when none is named.</summary>
    public const string Home = "-";

    private readonly string clustersFile;
    private readonly List<string> clusters;

    public JobRecord(string folder)
    {
        // Stored before anything is submitted, so that no job can be lost track of.
        var nameFile = Path.Combine(folder, "job-name");
        if (!File.Exists(nameFile))
            Write(nameFile, $"robustbo-{Guid.NewGuid().ToString("N")[..12]}");
        Name = File.ReadAllText(nameFile).Trim();

        clustersFile = Path.Combine(folder, "clusters");
        clusters = File.Exists(clustersFile) ? [.. File.ReadLines(clustersFile).Where(line => line.Length > 0)] : [];
    }

    public string Name { get; }

    public IReadOnlyList<string> Clusters => clusters;

    public void Add(string cluster)
    {
        if (clusters.Contains(cluster))
            return;
        clusters.Add(cluster);
        Write(clustersFile, string.Join('\n', clusters));
    }

    private static void Write(string path, string text) => AtomicFile.Write(path, Encoding.UTF8.GetBytes(text), durable: true);
}
