using Brote.Errors;
using Brote.Files.Text;
using nietras.SeparatedValues;

namespace Brote.Files.Tables;

/// <summary>Reads CSV and its kin into a grid.</summary>
internal static class DelimitedText
{
    // In order of preference: a comma is the likeliest to turn up inside the fields of a file that uses another.
    private const string Separators = "\t;|,";
    private const int SampleLines = 300;

    public static Grid Read(InputFile file, TableOptions options, Func<string[], bool> isHeader)
    {
        var encoding = TextEncoding.Detect(file, TableFile.MostBytes, TableFile.Limit, options.Encoding);
        string[] sample = Sample(encoding, file);
        char? declared = sample is [var first, ..] && Grid.Trim(first.Replace("\"", "")) is var line && line.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
            ? (line.Length == 4 ? '\t' : Separators.Contains(line[4]) ? line[4] : null)
            : null;
        char separator = options.Separator ?? declared ?? Detect(sample, isHeader);
        string name = separator switch { ',' => "commas", ';' => "semicolons", '\t' => "tabs", _ => "bars" };
        var grid = new Grid(file.Name, separator) { Format = $"{encoding.Name}{(file.IsGzipped ? ", gzipped" : "")}, separated by {name}", IsText = true };

        using StreamReader text = encoding.Open(file);
        int lastLine = 1;
        try
        {
            // Sep's own unescaping forgives a stray quote, which has by then swallowed the rows after it. So fields are checked here.
            using SepReader reader = new Sep(separator).Reader(defaults => defaults with { HasHeader = false, DisableColCountCheck = true }).From(text);
            foreach (SepReader.Row row in reader)
            {
                for (int column = 0; column < row.ColCount; column++)
                    AddField(grid, row[column].Span, lastLine, column);

                // A row starts where the last one ended: without a header, Sep gives the first row's start as line 2.
                grid.EndRow(lastLine);
                lastLine = row.LineNumberToExcl;
            }
        }
        catch (NotSupportedException)
        {
            throw new InputException(Code.InvalidRow, new Place(file.Name, lastLine), "this row goes on for over 16 million characters; look for a quotation mark that is never closed");
        }

        return grid;
    }

    private static void AddField(Grid grid, ReadOnlySpan<char> field, int line, int column)
    {
        if (!field.Contains('"'))
        {
            grid.Add(field);
            return;
        }

        // ="01001" is how people keep a spreadsheet from stripping zeros.
        field = Grid.Trim(field);
        field = field is ['=', '"', .., '"'] ? field[1..] : field;
        if (field is ['"', .. var inner, '"'] && inner.Count('"') == 2 * inner.Count("\"\""))
        {
            grid.Add(inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"") : inner);
        }
        else if (field.Count('"') % 2 == 0 && !field.ContainsAny('\n', '\r') && (column == 0 || !field.Contains(grid.Separator)))
        {
            grid.Add(field);
        }
        else
        {
            string excerpt = field[..Math.Min(field.Length, 200)].ToString().Split('\n', '\r')[0];
            throw new InputException(Code.InvalidRow, new Place(grid.Source, line, column + 1, excerpt, excerpt.IndexOf('"')),
                "this quotation mark is not closed within its field; put the whole field in quotes and double those inside it, or remove it");
        }
    }

    private static string[] Sample(TextEncoding encoding, InputFile file)
    {
        using StreamReader reader = encoding.Open(file);
        char[] start = new char[1 << 16];
        return [.. new string(start, 0, reader.ReadBlock(start)).Split(['\n', '\r'], StringSplitOptions.RemoveEmptyEntries).Take(SampleLines)];
    }

    /// <summary>The separator that makes a line the header, or else the one that gives the most lines the same number of fields.</summary>
    private static char Detect(string[] lines, Func<string[], bool> isHeader)
    {
        (char best, int most) = (',', 0);
        foreach (char separator in Separators)
        {
            Dictionary<int, int> linesOfWidth = [];
            int score = 0, header = 0;
            foreach (string[] fields in lines.Where(line => line.Contains(separator)).Select(line => Split(line, separator)).Where(fields => fields.Length > 1))
            {
                score = Math.Max(score, linesOfWidth[fields.Length] = linesOfWidth.GetValueOrDefault(fields.Length) + (fields[0].StartsWith('#') ? 0 : 1));
                header = header > 0 || isHeader(fields) ? SampleLines : 0;
            }

            if (score + header > most)
                (best, most) = (separator, score + header);
        }

        return best;
    }

    private static string[] Split(string line, char separator)
    {
        List<string> fields = [];
        bool quoted = false;
        for (int i = 0, start = 0; i <= line.Length; i++)
        {
            quoted ^= i < line.Length && line[i] == '"';
            if (i == line.Length || (line[i] == separator && !quoted))
            {
                fields.Add(Grid.Trim(Grid.Trim(line.AsSpan(start..i)).Trim('"')).ToString());
                start = i + 1;
            }
        }

        return [.. fields];
    }
}
