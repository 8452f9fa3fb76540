using System.IO.Compression;
using Brote.Errors;

namespace Brote.Files.Output;

/// <summary>Writes a file whole or not at all: to a hidden file beside it, which takes its name only once it is complete and on disk.</summary>
internal static class OutputFile
{
    private static readonly List<string> Unfinished = [];

    /// <param name="path">The file. One that ends in .gz is compressed.</param>
    /// <param name="mention">Where it was named.</param>
    /// <param name="write">Writes the contents.</param>
    /// <exception cref="InputException">The file cannot be made.</exception>
    /// <exception cref="ComputationException">Writing failed part way, as when the disk is full.</exception>
    public static void Write(string path, Place mention, Action<Stream> write) => WriteBytes(path, mention, !Outlet.IsGzipped(path) ? write : stream =>
    {
        using var packed = new GZipStream(stream, new ZLibCompressionOptions { CompressionLevel = 2 }, leaveOpen: true);
        write(packed);
    });

    /// <summary>.NET reports a file that outgrows its file system, or the limit of the process, as an argument out of range.</summary>
    public static bool IsFailureToWrite(Exception failure) =>
        failure is IOException or UnauthorizedAccessException || (failure is ArgumentOutOfRangeException && failure.StackTrace?.Split('\n')[0] is { } top && (top.Contains("RandomAccess") || top.Contains("ConsolePal")));

    /// <summary>Removes the files that are still being written, for a process that is about to end.</summary>
    public static void Abandon()
    {
        lock (Unfinished)
            Unfinished.ForEach(File.Delete);
    }

    /// <summary>The file that a path leads to, through any links.</summary>
    public static string Resolve(string path) => new FileInfo(path) is { LinkTarget: not null } link ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName : Path.GetFullPath(path);

    private static void WriteBytes(string path, Place mention, Action<Stream> write)
    {
        string? partial = null;
        bool begun = false;
        try
        {
            string target = Path.GetFullPath(path);
            if (Directory.Exists(target) || !Directory.Exists(Path.GetDirectoryName(target)) || Path.EndsInDirectorySeparator(target))
                throw new InputException(Code.UnwritableOutput, mention, $"cannot write {Wording.Quote(path)}: {(Directory.Exists(target) ? "it is a folder; name a file in it" : "its folder does not exist; make it first")}");

            // A device or a pipe has no earlier contents to keep, and must not be replaced by a file.
            using (FileStream? existing = File.Exists(target) ? new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0) : null)
            {
                if (existing is not null && (!existing.CanSeek || IsDevice(Resolve(target))))
                {
                    begun = true;
                    write(existing);
                    return;
                }
            }

            target = Resolve(target);
            string name = Path.Combine(Path.GetDirectoryName(target)!, $".brote-{Path.GetRandomFileName()}.partial");
            using (var stream = new FileStream(name, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 0))
            {
                (partial, begun) = (name, true);
                lock (Unfinished)
                    Unfinished.Add(name);
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(partial, target, overwrite: true);
        }
        catch (Exception failure) when (IsFailureToWrite(failure) || (!begun && failure is ArgumentException))
        {
            string message = $"cannot write {Wording.Quote(path)}; {failure.Message.Replace(partial ?? "\0", path)}";
            throw begun ? new ComputationException(Code.UnwritableOutput, mention, message) : new InputException(Code.UnwritableOutput, mention, message);
        }
        finally
        {
            lock (Unfinished)
            {
                if (partial is not null && Unfinished.Remove(partial))
                    File.Delete(partial);
            }
        }
    }

    private static bool IsDevice(string path) => path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);
}
