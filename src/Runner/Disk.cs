using System.Text;

namespace SimCoupledBO.Runner;

/// <summary>Writing to a disk that may be full or read-only.</summary>
internal static class Disk
{
    /// <summary>A write past the file size limit is reported as an argument out of range.</summary>
    public static bool IsTrouble(Exception cause) =>
        cause is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    /// <summary>Turns trouble with a path into a <see cref="RunException"/> that says what to do.</summary>
    public static void Guard(string path, Action write)
    {
        try
        {
            write();
        }
        catch (Exception cause) when (IsTrouble(cause))
        {
            throw new RunException(
                $"{Wording.Path(path)} cannot be written: {cause.Message.Split(" : '")[0].TrimEnd('.')}. "
                + "Check its folder, permissions and free space, then run the command again.",
                cause);
        }
    }

    /// <summary>Replaces a file in one step, so that neither a reader nor a crash ever meets half of it.</summary>
    public static void Replace(string path, Action<TextWriter> write) => Guard(path, () =>
    {
        string draft = Path.Combine(Path.GetDirectoryName(path) ?? "", $".{Path.GetFileName(path)}.part");
        try
        {
            using (var writer = new StreamWriter(draft, append: false, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false)))
            {
                write(writer);
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    });

    /// <summary>The first of path, stem.1.ext, stem.2.ext and so on that is not taken.</summary>
    public static string FreeName(string path)
    {
        string extension = Path.GetExtension(path), free = path;
        for (int number = 1; Path.Exists(free); number++)
        {
            free = FormattableString.Invariant($"{path[..^extension.Length]}.{number}{extension}");
        }

        return free;
    }
}
