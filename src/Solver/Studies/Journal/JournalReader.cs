using System.Text.Json;

namespace SimCoupledBO.Solver.Studies.Journal;

/// <summary>
/// Reads a journal's records in order, and tells a torn tail, which is dropped, from damage, which is an error.
/// </summary>
internal sealed class JournalReader(JournalFile file)
{
    private byte[] buffer = new byte[1 << 16];
    private int start;
    private int end;
    private long fileOffset;
    private int lineNumber;
    private bool sawRecord;

    /// <summary>The offset after the last good record.</summary>
    public long GoodLength { get; private set; }

    /// <summary>Whether the last good record lacks its line end.</summary>
    public bool LacksNewline { get; private set; }

    public string? TornTailWarning { get; private set; }

    private static ReadOnlySpan<byte> HeaderStart => "{\"type\":\"study\""u8;

    // A crash on a network file system can leave a run of zeros where a write was under way.
    private static ReadOnlySpan<byte> Padding => " \t\r\n\0"u8;

    /// <summary>Hands the next record to <paramref name="apply"/>. False at the end.</summary>
    public bool Next(Action<JsonElement> apply)
    {
        if (!NextLine(out ReadOnlyMemory<byte> line, out bool terminated))
        {
            return false;
        }

        if (!JournalLine.IsIntact(line.Span))
        {
            DropTail(line.Span);
            return false;
        }

        try
        {
            using JsonDocument record = JsonDocument.Parse(line);
            apply(record.RootElement);
        }
        catch (Exception cause) when (cause is JsonException or FormatException or InvalidOperationException
            or KeyNotFoundException or ArgumentException or IndexOutOfRangeException
            or StudyException { Error: StudyError.InvalidArgument or StudyError.UnknownTrial })
        {
            throw Damaged(lineNumber, cause.Message.TrimEnd('.'));
        }

        (sawRecord, GoodLength, LacksNewline) = (true, fileOffset - (end - start), !terminated);
        return true;
    }

    private void DropTail(ReadOnlySpan<byte> line)
    {
        int number = lineNumber;
        if (!sawRecord && !line.StartsWith(HeaderStart) && !HeaderStart.StartsWith(line))
        {
            throw new StudyException(
                StudyError.JournalUnusable,
                $"'{file.Path}' is not a journal: line {number} is no study record. "
                + "It was left as it is; choose another path.");
        }

        if (JournalLine.IsComplete(line) || NextLine(out _, out _))
        {
            throw Damaged(number, "its checksum does not match");
        }

        TornTailWarning = $"Line {number} of the journal '{file.Path}' was cut short, and is left out.";
    }

    private StudyException Damaged(int number, string cause) => new(
        StudyError.JournalUnusable,
        $"The journal '{file.Path}' is damaged at line {number}: {cause}. "
        + "Restore it from a copy, or keep only the lines before that one.");

    private bool NextLine(out ReadOnlyMemory<byte> line, out bool terminated)
    {
        do
        {
            int length;
            while ((length = buffer.AsSpan(start..end).IndexOf((byte)'\n')) < 0 && Refill())
            {
            }

            terminated = length >= 0;
            line = buffer.AsMemory(start, terminated ? length + 1 : end - start);
            start += line.Length;
            line = (++lineNumber == 1 && line.Span.StartsWith("\uFEFF"u8) ? line[3..] : line).Trim(Padding);
        }
        while (line.IsEmpty && terminated);
        return !line.IsEmpty;
    }

    private bool Refill()
    {
        const int LongestLine = 1 << 29;
        if (end - start >= LongestLine)
        {
            throw Damaged(lineNumber + 1, "it is longer than any record");
        }

        byte[] target = end - start == buffer.Length ? new byte[2 * buffer.Length] : buffer;
        buffer.AsSpan(start..end).CopyTo(target);
        (buffer, start, end) = (target, 0, end - start);
        int read = file.Read(buffer.AsSpan(end), fileOffset);
        end += read;
        fileOffset += read;
        return read > 0;
    }
}
