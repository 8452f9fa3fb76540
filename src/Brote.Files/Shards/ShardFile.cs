using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Brote.Errors;
using Brote.Files.Text;

namespace Brote.Files.Shards;

/// <summary>A shard on disk whose checksum holds.</summary>
/// <remarks>It is a line that names the format and its version, a line of JSON, the part's values, and the SHA-256 of all that.</remarks>
internal sealed class ShardFile
{
    public const int Format = 1;

    private const string Magic = "brote-shard ";

    private readonly InputFile file;
    private readonly JsonObject header;

    private ShardFile(InputFile file, JsonObject header) => (this.file, this.header, Shard) = (file, header, new Shard((int)header["shard"]!, (int)header["of"]!));

    public string Path => file.Name;

    public Shard Shard { get; }

    /// <summary>runs, sweep or trial.</summary>
    public string Kind => (string)header["kind"]!;

    /// <summary>The runs, points or networks of the whole.</summary>
    public int Count => (int)header["count"]!;

    /// <summary>What is needed to write the result, which depends on the kind.</summary>
    public JsonObject About => header["about"]!.AsObject();

    public static void Write(Divisible work, Shard shard, WorkOptions options, Stream stream)
    {
        using var hash = SHA256.Create();
        using (var writer = new BinaryWriter(new BufferedStream(new CryptoStream(stream, hash, CryptoStreamMode.Write, leaveOpen: true), 1 << 16)))
        {
            (JsonObject about, Action<BinaryWriter> write) = work.Prepare(shard.First(work.Count), shard.Last(work.Count), options);
            var header = new JsonObject { ["kind"] = work.Kind, ["shard"] = shard.Number, ["of"] = shard.Count, ["count"] = work.Count, ["fingerprint"] = work.Fingerprints(), ["about"] = about };
            writer.Write(Encoding.UTF8.GetBytes($"{Magic}{Format}\n{header.ToJsonString()}\n"));
            write(writer);
        }

        stream.Write(hash.Hash);
    }

    /// <exception cref="InputException">It is not a shard, is damaged, or is of a newer format.</exception>
    public static ShardFile Open(string path) => InputFile.Read(path, new Place(path), int.MaxValue, file =>
    {
        using var stream = new BufferedStream(file.Open());
        string first = Line(stream, 40);
        if (!first.StartsWith(Magic, StringComparison.Ordinal) && !Magic.StartsWith(first, StringComparison.Ordinal))
            throw new InputException(Code.InvalidShard, new Place(path), "this is not a shard; merge takes the files that --shard K/N --out FILE wrote");
        if (int.TryParse(first.AsSpan(Math.Min(first.Length, Magic.Length)), out int format) && format > Format)
            throw new InputException(Code.NewerFormat, new Place(path), $"the shard has format {format}, and this version of Brote reads up to format {Format}; update Brote");
        try
        {
            return IsWhole(file) ? new ShardFile(file, JsonNode.Parse(Line(stream, int.MaxValue))!.AsObject()) : throw new JsonException();
        }
        catch (JsonException)
        {
            throw new InputException(Code.InvalidShard, new Place(path), "this shard is cut short or damaged, as its checksum does not hold; make it again");
        }
    });

    /// <summary>What this shard and some other work do not share, or null if it is a part of that.</summary>
    public string? Differs(string kind, int shards, JsonObject fingerprints) => kind != Kind ? "command" : shards != Shard.Count ? "number of shards"
        : fingerprints.Where(part => !JsonNode.DeepEquals(part.Value, header["fingerprint"]![part.Key]))
            .Select(part => part.Key switch { "model" => "model, table or changed value", "flags" => "set of flags", "version" => "version of Brote", var other => other }).FirstOrDefault();

    public string? Differs(ShardFile other) => Differs(other.Kind, other.Shard.Count, other.header["fingerprint"]!.AsObject());

    /// <summary>The values.</summary>
    public BinaryReader Read()
    {
        var stream = new BufferedStream(file.Open(), 1 << 16);
        _ = (Line(stream, int.MaxValue), Line(stream, int.MaxValue));
        return new BinaryReader(stream);
    }

    private static string Line(Stream stream, int most)
    {
        List<byte> bytes = [];
        while (bytes.Count < most && stream.ReadByte() is >= 0 and not '\n' and int next)
            bytes.Add((byte)next);
        return Encoding.UTF8.GetString([.. bytes]);
    }

    private static bool IsWhole(InputFile file)
    {
        const int Sum = SHA256.HashSizeInBytes;
        using Stream stream = file.Open();
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        (byte[] buffer, int held) = (new byte[1 << 16], 0);
        while (stream.Read(buffer, held, buffer.Length - held) is > 0 and int read)
        {
            int passed = Math.Max(0, held + read - Sum);
            hash.AppendData(buffer, 0, passed);
            Array.Copy(buffer, passed, buffer, 0, held = held + read - passed);
        }

        return buffer.AsSpan(0, held).SequenceEqual(hash.GetHashAndReset());
    }
}
