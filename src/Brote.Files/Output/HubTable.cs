using System.Globalization;

namespace Brote.Files.Output;

/// <summary>Forecasts as the rows of quantiles that hubverse takes. A model with no dates has days in their place.</summary>
internal static class HubTable
{
    public static void Write(Forecast forecast, Stream stream)
    {
        var table = new CsvBuffer();
        string Day(double day) => forecast.Model.StartDate is { } start ? start.AddDays((int)Math.Floor(day)).ToString("O", CultureInfo.InvariantCulture) : day.ToString("R", CultureInfo.InvariantCulture);
        table.Add(CsvBuffer.Fields("reference_date", "target", "horizon", "target_end_date", "location", "output_type", "output_type_id", "value"));
        table.EndLine();
        foreach (Prediction prediction in forecast.Past.Concat(forecast.Ahead))
        {
            byte[] keys = CsvBuffer.Fields(Day(prediction.Span.Origin), prediction.Series, $"{prediction.Span.Horizon}", Day(prediction.Span.End), prediction.Patch ?? "total", "quantile");
            foreach ((double level, double value) in Forecast.Levels.Zip(prediction.Quantiles))
            {
                table.Add(keys);
                table.Add(level);
                table.Add(value);
                table.EndLine();
            }
        }

        table.MoveTo(stream);
    }
}
