using System.Globalization;
using System.IO.Compression;
using System.Text;
using Brote.Errors;
using Brote.Files.Text;
using ExcelDataReader;

namespace Brote.Files.Tables;

/// <summary>Reads a sheet of an Excel workbook into a grid.</summary>
internal static class Workbook
{
    private const int RowsToLookAt = 100;

    public static Grid Read(InputFile file, SourceText? sheet, Func<string[], bool> isHeader)
    {
        // ExcelDataReader asks for Windows-1252 by number as soon as it starts.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using ZipArchive? zip = Unzip(file);
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(file.Open());
            int chosen = Choose(file, reader, sheet, isHeader);
            reader.Reset();
            for (int skipped = 0; skipped < chosen; skipped++)
                reader.NextResult();
            return ReadSheet(file, reader, int.MaxValue, zip is null ? null : FailedFormulas.Find(zip, chosen));
        }
        catch (Exception failure) when (failure is not (BroteException or OutOfMemoryException or OperationCanceledException))
        {
            // The library has no one exception for a damaged workbook: it lets through those of the zip, XML and number parsers.
            throw new InputException(Code.UnreadableTable, new Place(file.Name), "this is not a workbook that can be read: it may be damaged, locked by a password, "
                + "or another kind of zip file; save it as xlsx or CSV");
        }
    }

    /// <returns>Null for the older binary format.</returns>
    private static ZipArchive? Unzip(InputFile file)
    {
        using (Stream stream = file.Open())
        {
            if (stream.ReadByte() != 'P')
                return null;
        }

        var zip = new ZipArchive(file.Open());
        if (zip.Entries.Sum(entry => (double)entry.Length) <= TableFile.MostBytes)
            return zip;
        zip.Dispose();
        throw new InputException(Code.LimitExceeded, new Place(file.Name), $"the file is over the limit of {TableFile.Limit}");
    }

    /// <summary>The sheet that is named, or else the only one that could hold the table.</summary>
    private static int Choose(InputFile file, IExcelDataReader reader, SourceText? sheet, Func<string[], bool> isHeader)
    {
        List<string> names = [];
        List<int> filled = [], fitting = [];
        do
        {
            names.Add(reader.Name);
            if (sheet is null && reader.ResultsCount > 1 && reader.VisibleState == "visible" && ReadSheet(file, reader, RowsToLookAt) is { Rows: > 0 } start)
            {
                filled.Add(names.Count - 1);
                if (Enumerable.Range(0, start.Rows).Any(row => isHeader(start.Cells(row))))
                    fitting.Add(names.Count - 1);
            }
        }
        while (reader.NextResult());

        if (sheet is null)
        {
            return fitting is [int only] ? only : filled.Count <= 1 ? filled.FirstOrDefault()
                : throw new InputException(Code.UnreadableTable, new Place(file.Name), $"the workbook has several sheets ({Wording.List(names)}); name the one to read with 'sheet'");
        }

        return names.FindIndex(name => Table.SameHeader(name.Trim(), sheet.Text)) is >= 0 and int named ? named
            : int.TryParse(sheet.Text, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= names.Count ? number - 1
            : throw new InputException(Code.UnreadableTable, sheet.Place, $"{file.Name} has no sheet {Wording.Quote(sheet.Text)}; {Wording.Suggest(sheet.Text, names, $"it has {Wording.List(names)}")}");
    }

    private static Grid ReadSheet(InputFile file, IExcelDataReader reader, int mostRows, Dictionary<(int Line, int Column), string>? failed = null)
    {
        var grid = new Grid($"{file.Name}[{reader.Name}]", '|') { Format = "a sheet of a workbook", BlanksMayBeErrors = failed is null };
        for (int line = 1; grid.Rows < mostRows && reader.Read(); line++)
        {
            int width = reader.FieldCount;
            while (width > 0 && reader.IsDBNull(width - 1) && failed?.ContainsKey((line, width - 1)) != true)
                width--;
            for (int column = 0; column < width; column++)
            {
                if (failed is not null && failed.TryGetValue((line, column), out string? shown))
                    grid.Add(shown);
                else
                    AddCell(grid, reader, column);
            }

            grid.EndRow(line);
        }

        return grid;
    }

    private static void AddCell(Grid grid, IExcelDataReader reader, int column)
    {
        switch (reader.GetValue(column))
        {
            // A code that is stored as a number and shown with its zeros is what it is shown as.
            case double code when double.IsInteger(code) && reader.GetNumberFormatString(column) is ['0', '0', ..] format && format.Trim('0').Length == 0:
                grid.Add(code.ToString(format, CultureInfo.InvariantCulture));
                break;
            case double number:
                grid.Add(number);
                break;
            case DateTime time:
                grid.Add(time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture));
                break;
            case var other:
                grid.Add(Convert.ToString(other, CultureInfo.InvariantCulture));
                break;
        }
    }
}
