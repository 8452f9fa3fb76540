using System.IO.Compression;
using Brote.Errors;

namespace Brote.Files.Text;

/// <summary>A file that the user named, unpacked if it is gzipped.</summary>
internal sealed class InputFile
{
    private readonly Func<Stream> open;

    /// <param name="name">What messages call it.</param>
    /// <param name="open">Opens its bytes afresh.</param>
    public InputFile(string name, Func<Stream> open)
    {
        (Name, this.open) = (name, open);
        using Stream stream = open();
        byte[] head = new byte[4];
        IsGzipped = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false) > 1 && head is [0x1F, 0x8B, ..];
        IsWorkbook = head is [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0];
    }

    public string Name { get; }

    public bool IsGzipped { get; }

    public bool IsWorkbook { get; }

    /// <summary>Reads a file, and turns each way in which that can fail into an error at <paramref name="mention"/>.</summary>
    /// <param name="path">The file.</param>
    /// <param name="mention">Where it was named.</param>
    /// <param name="mostPiped">How much to take from a pipe, which has to be held in memory as it can be read only once.</param>
    /// <param name="read">Does the reading.</param>
    public static T Read<T>(string path, Place mention, long mostPiped, Func<InputFile, T> read)
    {
        try
        {
            if (path.Contains('\0') || !File.Exists(path))
                throw Missing(path, mention);

            using FileStream first = Open(path);
            if (first.CanSeek)
                return read(new InputFile(path, () => Open(path)));

            var piped = new MemoryStream();
            byte[] buffer = new byte[1 << 16];
            while (piped.Length <= Math.Min(mostPiped, Array.MaxLength - buffer.Length) && first.Read(buffer) is > 0 and int count)
                piped.Write(buffer, 0, count);
            return read(new InputFile(path, () => new MemoryStream(piped.GetBuffer(), 0, (int)piped.Length, writable: false)));
        }
        catch (InvalidDataException)
        {
            throw new InputException(Code.UnreadableFile, mention, $"{Wording.Quote(path)} is compressed, but damaged or cut short; download or save it again");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException(Code.UnreadableFile, mention, $"cannot read {Wording.Quote(path)}; {failure.Message}");
        }
    }

    public Stream Open() => IsGzipped ? new GZipStream(open(), CompressionMode.Decompress) : open();

    /// <summary>The bytes, and if gzipped, those of <paramref name="trailer"/> after them.</summary>
    /// <remarks>GZipStream takes a file that is cut short for a whole one. But a member added after it unpacks only if all before is whole.</remarks>
    public Stream OpenWithTrailer(ReadOnlySpan<byte> trailer)
    {
        if (!IsGzipped)
            return open();

        using Stream packed = open();
        var joined = new MemoryStream((int)Math.Min(Array.MaxLength, packed.Length + 256));
        packed.CopyTo(joined);
        using (var last = new GZipStream(joined, CompressionLevel.Fastest, leaveOpen: true))
            last.Write(trailer);
        joined.Position = 0;
        return new GZipStream(joined, CompressionMode.Decompress);
    }

    // A spreadsheet program keeps the file that it shows open for writing.
    private static FileStream Open(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    private static InputException Missing(string path, Place mention)
    {
        string folder = Path.GetDirectoryName(path) is { Length: > 0 } parent ? parent : ".";
        string remedy = Directory.Exists(path) ? "it is a folder; name a file in it"
            : Wording.Suggest(Path.GetFileName(path), Directory.Exists(folder) ? Directory.EnumerateFiles(folder).Select(file => Path.GetFileName(file)) : [],
                mention.Line > 0 ? "check the path, which starts from the model file's folder" : "check the path");
        return new InputException(Code.UnreadableFile, mention, $"there is no file {Wording.Quote(path)}; {remedy}");
    }
}
