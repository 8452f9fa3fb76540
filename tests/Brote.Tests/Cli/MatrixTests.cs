using System.Text.RegularExpressions;
using Brote.Files.ModelFiles;

namespace Brote.Tests.Cli;

/// <summary>Every command with every section of the model file: it works, or it refuses with a reason.</summary>
public sealed class MatrixTests : IDisposable
{
    private const string Patches = "patches: [[id, population, lat, lon], [A, 3, 39, 2], [B, 2, 39.1, 2]]\n", People = "population: 5\n";
    private const string Groups = "groups: { table: [[id, population], [a, 3], [b, 2]], contacts: [[from, a, b], [a, 1, 1], [b, 1.5, 1]]";

    private static readonly string[] Commands =
    [
        "check", "simulate", "simulate --method euler", "simulate --method ssa", "simulate --method binomial", "simulate --method dtmc --dt 0.01", "simulate --method sde", "simulate --method semi-implicit",
        "analyze", "exact", "prioritize --apply beta=0.5*beta", "trial --network barabasi-albert --patches 4 --networks 1 --draw population=50:60 --apply beta=0.5*beta",
        "fit --starts 1 --no-intervals", "forecast --horizon 1 --members 8", "sweep --vary beta=1,2 --measure r0", "report --out",
    ];

    private readonly Scratch scratch = new();

    /// <summary>What each model adds, and the commands that refuse it.</summary>
    public static TheoryData<string, string> Sections => new()
    {
        { People + "name: A\nformat: 1\nscenarios: { slow: { beta: 0.1 } }", "semi-implicit prioritize" },
        { People + "vectors: [X]", "semi-implicit prioritize" },
        { Patches, "semi-implicit" },
        { Patches + "residence: { shares: [[from, to, share], [A, B, 0.1]] }", "semi-implicit" },
        { Patches + "residence: { commuters: [[from, to, count], [A, B, 1]] }", "semi-implicit" },
        { Patches + "residence: { gravity: { commuting: 0.1 } }", "semi-implicit" },
        { Patches + "migration: { rates: [[from, to, rate], [A, B, 0.1]], scale: { I: 1 } }", "semi-implicit trial" },
        { Groups + " }", "semi-implicit prioritize" },
        { Patches + Groups + ", ageing: [[from, to, rate], [a, b, 0.1]] }", "semi-implicit" },
        { Patches + "interventions: { closure: { from: 1, until: 2, set: { beta: 0.1 } } }", "semi-implicit" },
        { Patches + "interventions: { brake: { when: total(I) > 2.5, release: total(I) < 1.5, set: { beta: 0.1 } } }", "semi-implicit" },
        { Patches + "interventions: { doses: { at: 1, move: S -> R, share: 0.5 } }", "semi-implicit" },
        { Patches + "#series", "semi-implicit" },
        { People + "space: { line: { from: 0, to: 1, step: 0.1 }, diffusion: { I: 0.1 } }", "euler ssa binomial dtmc sde exact prioritize trial fit forecast" },
        { Groups + " }\nspace: { region: square.geojson, step: 1, density: 2, diffusion: { I: 9 }, boundary: absorbing }", "euler ssa binomial dtmc sde exact prioritize trial fit forecast" },
    };

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_matrix_has_every_section_and_every_command_that_takes_a_model()
    {
        string all = string.Concat(Sections.Select(row => Model((string)row[0])));
        Assert.All(Keys.Model, key => Assert.Contains($"{key}:", all));
        Assert.Equal(Regex.Matches(Command.Run("--help").Output, @"^  (\w+) <MODEL>", RegexOptions.Multiline).Select(match => match.Groups[1].Value).Order(), Commands.Select(line => line.Split(' ')[0]).Distinct().Order());
    }

    [Theory]
    [MemberData(nameof(Sections))]
    public void Each_command_works_or_says_why_not(string section, string refusing)
    {
        scratch.Write("square.geojson", """{ "type": "Polygon", "coordinates": [[[2, 39], [2.05, 39], [2.05, 39.05], [2, 39.05], [2, 39]]] }""");
        (string model, List<string> refused, string said) = (scratch.Write("m.yaml", Model(section)), [], "");
        foreach (string[] words in Commands.Select(line => line.Split(' ')))
        {
            var command = Command.Run([words[0], model, .. words[1..], .. words[0] == "report" ? new[] { scratch["r.html"] } : [], "--seed", "1", "--quiet"]);
            Assert.True(command.Status == 0 ? command.Output.Length > 0 || words[0] == "report" : command.Status == 2 && Regex.IsMatch(command.Errors, @"^\S+: error B0[1-5]\d\d: .+; "), $"{string.Join(' ', words)}: {command.Errors}");
            refused.AddRange(command.Status == 0 ? [] : [words is ["simulate", _, var method, ..] ? method : words[0]]);
            said += command.Errors;
        }

        Assert.True(refusing == string.Join(' ', refused), $"{string.Join(' ', refused)}\n{said}");
    }

    private static string Model(string section) => $$"""
        time: { end: 3, start: 2026-01-05 }
        compartments: [S, I, R{{(section.Contains("vectors") ? ", X" : "")}}]
        infected: [I]
        parameters: { beta: 0.8, gamma: {{(section.Contains("#series") ? "{ table: [[time, gamma], [0, 0.5], [2, 0.6]], beyond: hold }" : "0.5")}} }
        define: { force: visited(beta * contacts(present(I) / present(N))) }
        flows: { infection: S -> I @ force * S, recovery: I -> R @ gamma * I }
        initial: { I: 0.5 }
        observations: { table: [[day, cases], [1, 1], [2, 1], [3, 0]], time: day, series: { cases: { expect: new(infection), noise: poisson } } }
        estimate: { beta: { min: 0, max: 3 } }
        {{section}}

        """;
}
