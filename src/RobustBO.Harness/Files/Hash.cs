using System.Security.Cryptography;
using System.Text;

namespace RobustBO.Harness.Files;

/// <summary>The first 64 bits of SHA-256, in hexadecimal: they tell things apart, and are no signature.</summary>
internal static class Hash
{
    public static string Of(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 8);

    public static string OfLines(IEnumerable<string> lines) => Of(Encoding.UTF8.GetBytes(string.Join('\n', lines)));
}
