using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace SimCoupledBO.Solver.Studies.Journal;

/// <summary>
/// The journal on disk. Its one writer holds the operating system's lock on the file itself, so the lock ends with the
/// process and nothing stale is left behind.
/// </summary>
internal sealed partial class JournalFile : IDisposable
{
    private readonly SafeFileHandle handle;
    private long length;
    private bool mayHaveTail = true;

    private JournalFile(string path, SafeFileHandle handle) => (Path, this.handle) = (path, handle);

    public string Path { get; }

    public static JournalFile OpenToWrite(string path)
    {
        FileShare share = OperatingSystem.IsWindows() ? FileShare.Read : FileShare.None;
        return Guard(path, "opened", () =>
            new JournalFile(path, File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, share)));
    }

    /// <summary>Opens a journal whether or not a study is writing it.</summary>
    public static JournalFile OpenToRead(string path) => Guard(path, "read", () => new JournalFile(
        path, OperatingSystem.IsWindows() ? File.OpenHandle(path, share: FileShare.ReadWrite) : OpenUnlocked(path)));

    public int Read(Span<byte> buffer, long offset)
    {
        try
        {
            return RandomAccess.Read(handle, buffer, offset);
        }
        catch (Exception cause) when (IsFileTrouble(cause))
        {
            throw Unusable(Path, "read", cause);
        }
    }

    /// <summary>Says where the good records end. What follows them is cut off by the next append.</summary>
    public void ContinueAt(long offset) => length = offset;

    /// <summary>
    /// Returns once the line is on disk. After a failure the file holds whole records, and the call may be repeated.
    /// </summary>
    public void Append(ReadOnlyMemory<byte> line) => Guard(Path, "written", () =>
    {
        try
        {
            CutTail();
            mayHaveTail = true;
            RandomAccess.Write(handle, line.Span, length);
            RandomAccess.FlushToDisk(handle);
        }
        catch (Exception cause) when (IsFileTrouble(cause))
        {
            TryQuietly(CutTail);
            throw;
        }

        if (length == 0 && !OperatingSystem.IsWindows())
        {
            TryQuietly(FlushFolder);
        }

        mayHaveTail = false;
        return length += line.Length;
    });

    public void Dispose() => handle.Dispose();

    private static T Guard<T>(string path, string verb, Func<T> action)
    {
        // What a refused lock reports: EWOULDBLOCK on Linux and on macOS, and a sharing violation on Windows.
        int lockedCode = OperatingSystem.IsWindows() ? unchecked((int)0x80070020) : OperatingSystem.IsLinux() ? 11 : 35;
        try
        {
            return action();
        }
        catch (IOException cause) when (cause.HResult == lockedCode)
        {
            throw new StudyException(
                StudyError.JournalLocked,
                $"The journal '{path}' is in use by another running study. Wait for it to end, or use another journal; "
                + "under MPI, create the study on one rank only.",
                cause);
        }
        catch (Exception cause) when (IsFileTrouble(cause))
        {
            throw Unusable(path, verb, cause);
        }
    }

    // A file past the size limit is reported as an argument out of range, and a pipe as not supported.
    private static bool IsFileTrouble(Exception cause) =>
        cause is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException;

    private static StudyException Unusable(string path, string verb, Exception cause) => new(
        StudyError.JournalUnusable,
        $"The journal '{path}' cannot be {verb}: {cause.Message.TrimEnd('.')}. "
        + "Check its folder, permissions and free space, then try again.",
        cause);

    private static void TryQuietly(Action action)
    {
        try
        {
            action();
        }
        catch (Exception cause) when (IsFileTrouble(cause))
        {
            // Best effort: a reader drops a torn tail by itself, and some file systems cannot flush a folder.
        }
    }

    // .NET takes a shared lock on whatever it opens, which the writer's lock would refuse.
    private static SafeFileHandle OpenUnlocked(string path)
    {
        int closeOnExec = OperatingSystem.IsLinux() ? 0x80000 : 0x1000000;
        int descriptor = Open(path, closeOnExec);
        return descriptor >= 0
            ? new SafeFileHandle(descriptor, ownsHandle: true)
            : throw new IOException(Marshal.GetLastPInvokeErrorMessage());
    }

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    private void CutTail()
    {
        if (mayHaveTail && RandomAccess.GetLength(handle) > length)
        {
            RandomAccess.SetLength(handle, length);
        }
    }

    // A new file survives a power cut only once its folder's entry is on disk too.
    private void FlushFolder()
    {
        using SafeFileHandle folder = OpenUnlocked(System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(Path))!);
        RandomAccess.FlushToDisk(folder);
    }
}
