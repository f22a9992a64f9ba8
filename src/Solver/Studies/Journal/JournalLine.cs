using System.Buffers;
using System.Buffers.Text;
using System.Globalization;
using System.IO.Hashing;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace SimCoupledBO.Solver.Studies.Journal;

/// <summary>One line of a journal: a JSON object whose last member is the CRC-32 of all the bytes before that member.</summary>
internal static class JournalLine
{
    private const int Digits = 8;
    private static readonly JsonWriterOptions Style = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private static ReadOnlySpan<byte> Opening => ",\"crc\":\""u8;

    private static ReadOnlySpan<byte> Closing => "\"}"u8;

    private static int SuffixLength => Opening.Length + Digits + Closing.Length;

    public static ReadOnlyMemory<byte> Encode(string type, Action<Utf8JsonWriter> writeMembers)
    {
        var line = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(line, Style))
        {
            json.WriteStartObject();
            json.WriteString("type", type);
            writeMembers(json);
        }

        uint checksum = Crc32.HashToUInt32(line.WrittenSpan);
        line.Write(Opening);
        checksum.TryFormat(line.GetSpan(Digits), out int written, "x8", CultureInfo.InvariantCulture);
        line.Advance(written);
        line.Write(Closing);
        line.Write("\n"u8);
        return line.WrittenMemory;
    }

    /// <summary>Whether the line was written to its end, whatever has happened to it since.</summary>
    public static bool IsComplete(ReadOnlySpan<byte> line) =>
        line.Length > SuffixLength && line[^SuffixLength..].StartsWith(Opening) && line.EndsWith(Closing);

    public static bool IsIntact(ReadOnlySpan<byte> line) => IsComplete(line)
        && Utf8Parser.TryParse(line[^(Digits + Closing.Length)..], out uint checksum, out int used, 'x') && used == Digits
        && checksum == Crc32.HashToUInt32(line[..^SuffixLength]);
}
