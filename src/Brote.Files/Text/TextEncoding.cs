using System.Buffers;
using System.Text;
using System.Text.Unicode;
using Brote.Errors;

namespace Brote.Files.Text;

/// <summary>How a text file's bytes stand for letters.</summary>
/// <remarks>It goes by a byte-order mark, then strict UTF-8, then Windows-1252. Statistical detectors misread short files, so none is used.</remarks>
internal sealed record TextEncoding(Encoding Encoding, string Name)
{
    private static ReadOnlySpan<byte> Trailer => "\nthe end\n"u8;

    /// <summary>Reads the file through once, holding none of it.</summary>
    /// <param name="file">The file.</param>
    /// <param name="mostBytes">The limit on its unpacked size.</param>
    /// <param name="limit">That limit in words, with the remedy.</param>
    /// <param name="stated">The encoding that the model names for it, if any.</param>
    /// <exception cref="InputException">It is too large, not text, or in no encoding that can be told for sure.</exception>
    public static TextEncoding Detect(InputFile file, long mostBytes, string limit, SourceText? stated = null)
    {
        var survey = new Survey();
        using (Stream stream = file.OpenWithTrailer(Trailer))
        {
            if ((stream.CanSeek && stream.Length > mostBytes) || !survey.Read(stream, mostBytes + Trailer.Length))
                throw new InputException(Code.LimitExceeded, new Place(file.Name), $"the file is over the limit of {limit}");
        }

        if (file.IsGzipped && !survey.Tail.AsSpan().SequenceEqual(Trailer))
            throw new InvalidDataException();
        if (Marked(survey.Head) is { } marked)
            return marked;
        if (stated is not null)
            return Named(stated);
        if (survey.Head.Count(b => b < 9) * 20 > survey.Head.Length + 20)
            throw new InputException(Code.UnreadableText, new Place(file.Name), "this is not a text file; save it as text in UTF-8");

        bool hasMark = survey.Head is [0xEF, 0xBB, 0xBF, ..];
        if (survey.Invalid == 0)
            return new TextEncoding(Encoding.UTF8, hasMark ? "UTF-8 with a mark" : "UTF-8");
        if (hasMark || survey.Letters >= survey.Invalid)
        {
            throw new InputException(Code.UnreadableText, new Place(file.Name, survey.FirstInvalidLine),
                "the file is in UTF-8, but this line has a letter in another encoding; type that letter again and save as UTF-8, or name the file's 'encoding'");
        }

        return new TextEncoding(CodePagesEncodingProvider.Instance.GetEncoding(1252)!, "Windows-1252").IfWestern(file);
    }

    public StreamReader Open(InputFile file) => new(file.Open(), Encoding, detectEncodingFromByteOrderMarks: false, 1 << 16);

    private static TextEncoding? Marked(byte[] head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => new(Encoding.UTF32, "UTF-32"),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => new(Encoding.Unicode, "UTF-16"),
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => new(Encoding.BigEndianUnicode, "UTF-16"),
        _ => null,
    };

    private static TextEncoding Named(SourceText name) =>
        (CodePagesEncodingProvider.Instance.GetEncoding(name.Text) ?? Array.Find([Encoding.UTF8, Encoding.Unicode, Encoding.Latin1], known => known.WebName.Equals(name.Text, StringComparison.OrdinalIgnoreCase))) is { } encoding
            ? new TextEncoding(encoding, name.Text)
            : throw new InputException(Code.WrongKindOfValue, name.Place, $"unknown encoding {Wording.Quote(name.Text)}; give a name such as utf-8, windows-1250, ibm850, macintosh or gbk");

    /// <summary>Any bytes decode as Windows-1252. Other code pages show as letters that it lacks, or as runs that no western word has.</summary>
    private TextEncoding IfWestern(InputFile file)
    {
        using StreamReader reader = Open(file);
        for (int number = 1; number <= 100_000 && reader.ReadLine() is { } line; number++)
        {
            for (int i = 0, run = 0; i < line.Length; i++)
            {
                run = line[i] > '\u00a0' ? run + 1 : 0;
                if (line[i] is >= '\u0080' and < '\u00a0' || (run > 3 && line[i] != line[i - 1]) || (run > 1 && line[i - 1] is '¨' or '¦' or '¤' or '¬' or '¯' or '¸'))
                    throw new InputException(Code.UnreadableText, new Place(file.Name, number), "the file's encoding is not UTF-8, UTF-16 or Windows-1252; save it as UTF-8, or name its 'encoding'");
            }
        }

        return this;
    }

    /// <summary>What one pass over the bytes finds.</summary>
    private sealed class Survey
    {
        private int line = 1;

        public byte[] Head { get; private set; } = [];

        public byte[] Tail { get; private set; } = [];

        /// <summary>The letters beyond ASCII that are valid UTF-8, roughly.</summary>
        public long Letters { get; private set; }

        public long Invalid { get; private set; }

        public int FirstInvalidLine { get; private set; }

        /// <returns>False if there are more than <paramref name="most"/> bytes.</returns>
        public bool Read(Stream stream, long most)
        {
            byte[] bytes = new byte[1 << 15];
            char[] chars = new char[bytes.Length];
            for (long total = 0, carried = 0; total <= most;)
            {
                int read = stream.ReadAtLeast(bytes.AsSpan((int)carried), bytes.Length - (int)carried, throwOnEndOfStream: false);
                ReadOnlySpan<byte> block = bytes.AsSpan(0, (int)carried + read);
                Head = total == 0 ? block[..Math.Min(block.Length, 512)].ToArray() : Head;
                Tail = [.. Tail, .. block[Math.Max((int)carried, block.Length - Trailer.Length)..]];
                Tail = Tail[Math.Max(0, Tail.Length - Trailer.Length)..];
                block = Validate(block, chars, isLast: read == 0);
                if (read == 0)
                    return true;

                block.CopyTo(bytes);
                (total, carried) = (total + read, block.Length);
            }

            return false;
        }

        /// <returns>The start of a letter that the next block ends.</returns>
        private ReadOnlySpan<byte> Validate(ReadOnlySpan<byte> block, char[] chars, bool isLast)
        {
            while (true)
            {
                OperationStatus status = Utf8.ToUtf16(block, chars, out int used, out int written, replaceInvalidSequences: false, isFinalBlock: isLast);
                Letters += used - written;
                line += Invalid == 0 ? block[..used].Count((byte)'\n') : 0;
                if (status != OperationStatus.InvalidData)
                    return block[used..];

                (FirstInvalidLine, Invalid) = (line, Invalid + 1);
                block = block[(used + 1)..];
            }
        }
    }
}
