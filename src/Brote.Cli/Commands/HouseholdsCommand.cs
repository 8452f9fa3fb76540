using System.CommandLine;
using Brote.Cli.Terminal;
using Brote.Errors;
using Brote.Files.Output;
using Brote.Files.Tables;

namespace Brote.Cli.Commands;

internal sealed class HouseholdsCommand : Subcommand
{
    private const string Example = "brote households --size 4 --local 0.5 --global 0.8";

    private readonly Option<string> size = Flags.Value("--size", "number", "The people in every household.");
    private readonly Option<string> sizes = Flags.Value("--sizes", "table", "A table of 'size', and then the number or share of households.");
    private readonly Option<string> means = Flags.Value("--generation-means", "1,0.8,0.3", "The mean cases in each generation of a household, in place of sizes and --local.");
    private readonly Option<string> local = Flags.Value("--local", "number", "The contact rate between two members of a household, times the mean infectious period.");
    private readonly Option<string> global = Flags.Value("--global", "number", "The mean number of infections that a case makes outside its household.");
    private readonly Option<string> period = Flags.Value("--period", "exponential|fixed", "The infectious period; exponential by default.");
    private readonly Option<string> mark = Flags.Value("--decimal", "point|comma", "The table's decimal mark, where it cannot show it.");
    private readonly Option<string> sheet = Flags.Value("--sheet", "name", "The table's sheet, in a workbook.");
    private readonly Option<bool> json = Destination.JsonFlag();
    private readonly Option<string> output = Destination.OutFlag();

    public HouseholdsCommand()
        : base("households", "Gives R0 and R* for an infection that mixes within households and at large.", Example) =>
        Array.ForEach<Option>([size, sizes, means, local, global, period, mark, sheet, json, output], Options.Add);

    public override void Run(ParseResult parsed, Streams streams)
    {
        var flags = new Flags(parsed, new Problems());
        var destination = new Destination(flags.Text(output), streams);
        destination.Check(flags.Text(sizes) is { } path ? [path.Text] : [], flags.Problems);
        flags.Require(Example, global);
        if (!flags.Has(sizes))
            flags.Forbid("goes with --sizes; remove it", mark, sheet);

        double outside = flags.Number(global, 0, 1e9) ?? 0;
        Func<HouseholdAnalysis> analyze = flags.Text(means) is { } list ? FromMeans(flags, list, outside) : FromSizes(flags, outside);
        flags.Problems.ThrowIfErrors();
        foreach (Diagnostic warning in flags.Problems.All)
            streams.Say(warning);
        destination.Write(outlet => outlet.Write(analyze(), flags.Has(json), AnalysisJson.Of, AnalysisText.Of));
    }

    private Func<HouseholdAnalysis> FromMeans(Flags flags, SourceText list, double outside)
    {
        flags.Forbid("does not go with --generation-means; remove one of them", size, sizes, local, period);
        double[] given = flags.Numbers(list) ?? [1];
        Households.CheckMeans(given, list.Place, flags.Problems);
        return () => Households.Analyze(given, outside);
    }

    private Func<HouseholdAnalysis> FromSizes(Flags flags, double outside)
    {
        flags.Require(Example, flags.Has(sizes) ? [local] : [size, local]);
        if (flags.Has(sizes))
            flags.Forbid("does not go with --sizes; remove one of them", size);

        var options = new TableOptions { Sheet = flags.Text(sheet), Decimal = flags.Choice(flags.Text(mark), "decimal mark", ["point", "comma"]) switch { null => null, "point" => '.', _ => ',' } };
        Dictionary<int, double>? table = flags.Text(sizes) is { } path
            ? flags.Problems.Attempt(() => HouseholdFile.Read(path.Text, path.Place, options, flags.Problems))
            : new() { [(int)(flags.Whole(size, 1, Households.LargestSize) ?? 1)] = 1 };
        (double within, bool isFixed) = (flags.Number(local, 0, 1e9) ?? 0, flags.Choice(flags.Text(period), "period", ["exponential", "fixed"]) == "fixed");
        return () => Households.Analyze(table!, within, outside, isFixed ? InfectiousPeriod.Fixed : InfectiousPeriod.Exponential);
    }
}
