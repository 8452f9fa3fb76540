using System.Text.Json.Nodes;
using Brote.Models;
using Brote.Priority;

namespace Brote.Files.Shards;

/// <summary>A trial in shards. For each network, a shard holds the number of its scores and then those.</summary>
internal sealed class TrialShards(Model model, RandomNetwork network, IReadOnlyList<Definition> control, TrialOptions settings, bool asJson) : Divisible(Name, model, settings.Seed)
{
    public const string Name = "trial";

    private readonly Model model = model;

    public override int Count => settings.Networks;

    protected override object?[] Settings => [network, control, settings, asJson];

    public static (TrialResult Result, bool AsJson) Merge(ShardSet shards) =>
        (Trial.Summarize([.. shards.Read(reader => Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadDouble()).ToArray())]), (bool)shards.First.About["json"]!);

    public override (JsonObject, Action<BinaryWriter>) Prepare(int first, int last, WorkOptions options)
    {
        var trial = new Trial(model, network, control, options.Into(settings));
        return (new JsonObject { ["json"] = asJson }, writer => Array.ForEach(trial.Play(first, last), round =>
        {
            writer.Write(round.Length);
            Array.ForEach(round, writer.Write);
        }));
    }
}
