using System.Globalization;
using Brote.Expressions;

namespace Brote.Files.Tables;

/// <summary>One date as people write it, read both ways round. Where only one reading is possible, the other is the same or null.</summary>
/// <param name="DayFirst">The moment if 01/02/2024 is in February, as a day number with the time of day as its fraction.</param>
/// <param name="MonthFirst">The moment if it is in January.</param>
internal readonly record struct CalendarDate(double? DayFirst, double? MonthFirst)
{
    // English, Spanish and Portuguese. A word of three letters or more that starts one of these names it.
    private static readonly string[][] Months =
    [
        ["january", "enero", "janeiro"], ["february", "febrero", "fevereiro"], ["march", "marzo", "março"], ["april", "abril"],
        ["may", "mayo", "maio"], ["june", "junio", "junho"], ["july", "julio", "julho"], ["august", "agosto"],
        ["september", "septiembre", "setiembre", "setembro"], ["october", "octubre", "outubro"],
        ["november", "noviembre", "novembro"], ["december", "diciembre", "dezembro"],
    ];

    private static readonly string[] Fillers = ["de", "del", "of", "st", "nd", "rd", "th", "º", "feira"];

    private static readonly string[] Weekdays =
    [
        "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday",
        "lunes", "martes", "miércoles", "jueves", "viernes", "sábado", "domingo", "segunda", "terça", "quarta", "quinta", "sexta",
    ];

    /// <param name="text">A cell.</param>
    /// <param name="nearYear">A year of two digits is the one nearest to this.</param>
    public static CalendarDate Parse(string text, int nearYear)
    {
        text = Typography.PlainSigns(Accents.Compose(text)).ToLowerInvariant();
        if (!TakeTimeOfDay(ref text, out double fraction))
            return default;

        List<string> numbers = [], words = [];
        for (int i = 0, start; (start = i) < text.Length; i = Math.Max(i, start + 1))
        {
            bool digits = char.IsAsciiDigit(text[i]);
            while (i < text.Length && (digits ? char.IsAsciiDigit(text[i]) : char.IsLetter(text[i])))
                i++;
            if (i > start)
                (digits ? numbers : words).Add(text[start..i]);
            else if (!" -/.,".Contains(text[i]))
                return default;
        }

        words.RemoveAll(word => Fillers.Contains(word) || (MonthOf(word) == 0 && word.Length > 2 && Array.Exists(Weekdays, day => day.StartsWith(word, StringComparison.Ordinal))));
        CalendarDate date = numbers.Exists(number => number.Length > 8) ? default : FromParts(numbers, words, nearYear, text);
        return new CalendarDate(date.DayFirst + fraction, date.MonthFirst + fraction);
    }

    private static CalendarDate FromParts(List<string> numbers, List<string> words, int nearYear, string text)
    {
        int[] n = [.. numbers.Select(number => int.Parse(number, CultureInfo.InvariantCulture))];
        int Year(int k) => numbers[k].Length == 4 ? n[k] : numbers[k].Length == 2 ? n[k] + 100 * (int)Math.Round((nearYear - n[k]) / 100.0) : 0;
        static CalendarDate Only(double? day) => new(day, day);

        // The last word is the month: "mar, 3 mar 2020" starts with a Spanish Tuesday.
        int month = words is [_] or ["mar", _] ? MonthOf(words[^1]) : 0;
        return (words, numbers) switch
        {
            (["w"], [{ Length: 4 }, { Length: <= 2 }]) => Only(Week(n[0], n[1], 1)),
            (["w"], [{ Length: 4 }, { Length: 2 }, { Length: 1 }]) => Only(Week(n[0], n[1], n[2])),
            (["w"], [{ Length: 4 }, { Length: 3 }]) => Only(Week(n[0], n[1] / 10, n[1] % 10)),
            ([], [{ Length: 8 }]) => Only(Day(n[0] / 10000, n[0] / 100 % 100, n[0] % 100)),
            ([], [{ Length: 4 }, _, _]) => Only(Day(n[0], n[1], n[2])),
            ([], [{ Length: 4 }, { Length: 2 }]) when text.Length == 7 && text[4] == '-' => Only(Day(n[0], n[1], 1)),

            // 20-02-21 could start with its year as well.
            ([], [_, _, var year]) when year.Length == 4 || !text.Contains('-') => new(Day(Year(2), n[1], n[0]), Day(Year(2), n[0], n[1])),
            (_, [{ Length: 4 }]) => Only(Day(n[0], month, 1)),
            (_, [{ Length: 4 }, _]) => Only(Day(n[0], month, n[1])),
            (_, [_, _]) => Only(Day(Year(1), month, n[0])),
            _ => default,
        };
    }

    private static int MonthOf(string word) =>
        word.Length < 3 ? 0 : 1 + Array.FindIndex(Months, names => Array.Exists(names, name => name.StartsWith(word, StringComparison.Ordinal)));

    private static double? Day(int year, int month, int day) =>
        year is >= 1000 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month) ? new DateOnly(year, month, day).DayNumber : null;

    private static double? Week(int year, int week, int day) =>
        year is >= 1000 and < 9999 && week >= 1 && week <= ISOWeek.GetWeeksInYear(year) && day is >= 1 and <= 7 ? ISOWeek.ToDateOnly(year, week, (DayOfWeek)day).DayNumber : null;

    /// <summary>Cuts a time of day off the end. It is taken as the clock shows it, whatever its zone.</summary>
    private static bool TakeTimeOfDay(ref string text, out double fraction)
    {
        fraction = 0;
        if (text.IndexOf(':') is not (>= 0 and int colon))
            return true;

        text = text.Replace(". m.", "m").Replace(".m.", "m");
        int start = text.AsSpan(0, colon).LastIndexOfAny(' ', 't');
        string clock = text[(start + 1)..].Replace("utc", "").Split('z', '+', '-')[0].Trim();
        if (start < 0 || !TimeOnly.TryParse(clock, CultureInfo.InvariantCulture, out TimeOnly time))
            return false;

        (text, fraction) = (text[..start], time.ToTimeSpan().TotalDays);
        return true;
    }
}
