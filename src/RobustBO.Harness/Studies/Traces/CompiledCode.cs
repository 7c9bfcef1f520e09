using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Security.Cryptography;

namespace RobustBO.Harness.Studies.Traces;

/// <summary>Identifies compiled code. A deterministic compiler gives the same for commits that leave the code alone.</summary>
internal static class CompiledCode
{
    /// <summary>Of the assemblies that hold these types. It also changes with those that they were compiled against.</summary>
    public static string Of(params Type[] parts) =>
        Hash.OfLines(parts.Select(part => part.Module.ModuleVersionId.ToString()).Order(StringComparer.Ordinal));

    /// <summary>Of one C# assembly alone: its methods' bodies, and its metadata but for the module's id.</summary>
    public static string OfOwn(Type part)
    {
        if (!File.Exists(part.Assembly.Location))
            return Of(part);

        using var file = new PEReader(File.OpenRead(part.Assembly.Location));
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var metadata = file.GetMetadata().GetContent().AsSpan();
        var id = part.Module.ModuleVersionId.ToByteArray();
        foreach (var piece in metadata.Split(id))
            hash.AppendData(metadata[piece]);

        var reader = file.GetMetadataReader();
        foreach (var address in reader.MethodDefinitions.Select(reader.GetMethodDefinition).Select(m => m.RelativeVirtualAddress))
            hash.AppendData(address == 0 ? [] : file.GetMethodBody(address).GetILContent().AsSpan());
        return Convert.ToHexString(hash.GetHashAndReset());
    }
}
