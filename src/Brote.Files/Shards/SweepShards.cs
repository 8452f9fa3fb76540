using System.Text.Json.Nodes;
using Brote.Files.Output;
using Brote.Files.Sweeps;

namespace Brote.Files.Shards;

/// <summary>A sweep in shards. For each point, a shard holds its values, each measure after a flag for whether there is one, and the reason.</summary>
internal sealed class SweepShards(SweepJob job) : Divisible(Name, job.Model, job.Plan.IsSampled ? job.Options.Seed : null)
{
    public const string Name = "sweep";

    public override int Count => job.Design.Count;

    protected override object?[] Settings => [job.Design.Axes, job.Plan with { Title = "" }, job.Options.Exact];

    public static SweepResult Merge(ShardSet shards)
    {
        JsonObject about = shards.First.About;
        var plan = new SweepPlan((string)about["title"]!, List<string>(about["parameters"]), List<bool>(about["logarithmic"]), List<string>(about["measures"]),
            Array.ConvertAll(List<string>(about["kinds"]), kind => kind == "text" ? Holds.Text : kind == "truth" ? Holds.Truth : Holds.Optional), (bool)about["sampled"]!, (bool)about["summary"]!);
        static object? Read(BinaryReader reader, Holds kind) => !reader.ReadBoolean() ? null : kind == Holds.Text ? reader.ReadString() : kind == Holds.Truth ? reader.ReadBoolean() : reader.ReadDouble();
        return new SweepResult(plan,
            [.. shards.Read(reader => new SweepPoint(Array.ConvertAll(plan.Parameters, _ => reader.ReadDouble()), Array.ConvertAll(plan.Kinds, kind => Read(reader, kind)), (string?)Read(reader, Holds.Text)))]);
    }

    public override (JsonObject, Action<BinaryWriter>) Prepare(int first, int last, WorkOptions options) => (new JsonObject
    {
        ["title"] = job.Plan.Title,
        ["parameters"] = List(job.Plan.Parameters, name => name),
        ["logarithmic"] = List(job.Plan.AreLogarithmic, truth => truth),
        ["measures"] = List(job.Plan.Measures, path => path),
        ["kinds"] = List(job.Plan.Kinds, kind => kind == Holds.Text ? "text" : kind == Holds.Truth ? "truth" : "number"),
        ["sampled"] = job.Plan.IsSampled,
        ["summary"] = job.Plan.IsSummary,
    }, writer => Array.ForEach(job.Run(first, last, options), point => Write(point, writer)));

    private static void Write(SweepPoint point, BinaryWriter writer)
    {
        foreach (double value in point.Values)
            writer.Write(value);
        foreach (object? value in point.Measured.Append(point.Reason))
        {
            writer.Write(value is not null);
            if (value is double number)
                writer.Write(number);
            else if (value is bool truth)
                writer.Write(truth);
            else if (value is string text)
                writer.Write(text);
        }
    }
}
