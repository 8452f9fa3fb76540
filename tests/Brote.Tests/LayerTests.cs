using System.Reflection;
using System.Reflection.Emit;
using System.Text.RegularExpressions;

namespace Brote.Tests;

/// <summary>Folders depend one way. Uses are read from the compiled code, as public types share one namespace and need no using.</summary>
public sealed class LayerTests
{
    private const BindingFlags Own = BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly Dictionary<short, OperandType> Operands = typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value, code => code.OperandType);

    [Theory]
    [InlineData("Brote")]
    [InlineData("Brote.Files")]
    [InlineData("Brote.Reports")]
    [InlineData("Brote.Cli")]
    public void A_folder_uses_only_those_before_it_in_the_architecture(string project)
    {
        string row = File.ReadLines(Repository.Find("docs/architecture.md")).Single(line => line.StartsWith($"| `{project}` |", StringComparison.Ordinal));
        string[] order = [.. Regex.Matches(row.Split('|')[2], "`(.+?)`").Select(match => match.Groups[1].Value)];
        Dictionary<string, string> folders = [];
        foreach (string file in Directory.GetFiles(Repository.Find($"src/{project}"), "*.cs", SearchOption.AllDirectories))
        {
            (string text, string[] path) = (File.ReadAllText(file), Path.GetRelativePath(Repository.Find($"src/{project}"), file).Split(Path.DirectorySeparatorChar));
            foreach (Match type in Regex.Matches(text, @"^(?:public|internal)[\w ]*? (?:class|struct|record(?: struct)?|interface|enum|delegate \S+) (\w+)", RegexOptions.Multiline))
                folders[$"{Regex.Match(text, @"^namespace (.+);", RegexOptions.Multiline).Groups[1]}.{type.Groups[1]}"] = path.Length > 1 ? path[0] : ".";
        }

        var assembly = Assembly.Load(project);
        string? Folder(Type type) => type.Assembly != assembly ? null : type.DeclaringType is { } outer ? Folder(outer) : folders.GetValueOrDefault($"{type.Namespace}.{type.Name.Split('`')[0]}");
        (Type User, Type Used)[] uses = [.. assembly.GetTypes().Where(type => Folder(type) is not null).SelectMany(type => Uses(type).SelectMany(Parts).Where(used => Folder(used) is not null).Select(used => (type, used)))];
        Assert.Equal(order.Order(), folders.Values.Distinct().Order());
        Assert.Contains(uses, use => Folder(use.User) != Folder(use.Used));
        string[] backwards = [.. uses.Where(use => Array.IndexOf(order, Folder(use.User)) < Array.IndexOf(order, Folder(use.Used))).Select(use => $"{use.User.FullName!.Split('+')[0]} uses {Folder(use.Used)}/{use.Used.Name}").Distinct()];
        Assert.True(backwards.Length == 0, string.Join('\n', backwards));
    }

    [Fact]
    public void The_library_touches_no_file_and_no_console() =>
        Assert.DoesNotContain(typeof(Model).Assembly.GetTypes().SelectMany(Uses), used => used == typeof(Console) || used == typeof(File) || used == typeof(FileStream) || used == typeof(Directory));

    private static IEnumerable<Type> Parts(Type type) => type.IsGenericParameter ? [] : type.HasElementType ? Parts(type.GetElementType()!) : type.GenericTypeArguments.SelectMany(Parts).Append(type);

    private static IEnumerable<Type> Uses(Type type) =>
    [
        .. type.GetInterfaces().Append(type.BaseType).OfType<Type>(),
        .. type.GetFields(Own).Select(field => field.FieldType),
        .. type.GetMethods(Own).Select(method => method.ReturnType),
        .. type.GetMembers(Own).OfType<MethodBase>().SelectMany(method => method.GetParameters().Select(parameter => parameter.ParameterType).Concat(Named(method))),
    ];

    private static IEnumerable<Type> Named(MethodBase method)
    {
        byte[] code = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (int at = 0; at < code.Length;)
        {
            OperandType operand = Operands[code[at] == 0xFE ? (short)(code[at++] << 8 | code[at++]) : code[at++]];
            if (operand is OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineTok or OperandType.InlineType
                && method.Module.ResolveMember(BitConverter.ToInt32(code, at), method.DeclaringType!.GetGenericArguments(), method.IsGenericMethod ? method.GetGenericArguments() : null) is { } member)
            {
                yield return member as Type ?? member.DeclaringType!;
            }

            at += operand switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + 4 * BitConverter.ToInt32(code, at),
                _ => 4,
            };
        }
    }
}
