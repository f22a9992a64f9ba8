using System.Buffers.Binary;
using System.Text;

namespace SimCoupledBO.Benchmarks.Models;

/// <summary>Reads Eclipse summary files: named arrays, in big-endian Fortran records.</summary>
internal static class FlowSummary
{
    /// <summary>A summary vector, such as TIME or FOPT, at each time step.</summary>
    public static double[] Read(string stem, string keyword)
    {
        byte[] keywords = Arrays(stem + ".SMSPEC", "KEYWORDS").First();
        string[] names = [.. keywords.Chunk(8).Select(name => Encoding.ASCII.GetString(name).Trim())];
        int offset = 4 * Array.IndexOf(names, keyword);
        IEnumerable<byte[]> steps = Arrays(stem + ".UNSMRY", "PARAMS");
        return [.. steps.Select(step => (double)BinaryPrimitives.ReadSingleBigEndian(step.AsSpan(offset)))];
    }

    /// <summary>The arrays wanted here are short, so each is the one record that follows its header.</summary>
    private static IEnumerable<byte[]> Arrays(string path, string name)
    {
        byte[] file = File.ReadAllBytes(path), header = Encoding.ASCII.GetBytes(name.PadRight(8));
        bool wanted = false;
        for (int at = 0, length; at < file.Length; at += length + 8)
        {
            length = BinaryPrimitives.ReadInt32BigEndian(file.AsSpan(at));
            byte[] record = file[(at + 4)..(at + 4 + length)];
            if (wanted)
            {
                yield return record;
            }

            wanted = length == 16 && record.AsSpan().StartsWith(header);
        }
    }
}
