namespace Brote.Files.Output;

/// <summary>Forecasts as the rows of quantiles that hubverse takes. A model with no dates has days in their place.</summary>
internal static class HubTable
{
    public static void Write(Forecast forecast, Outlet outlet)
    {
        (DateOnly? start, Holds days) = (forecast.Model.StartDate, forecast.Model.StartDate is null ? Holds.Number : Holds.Date);
        object Day(double day) => start is null ? day : start.Value.AddDays((int)Math.Floor(day));
        var table = new TableWriter(outlet,
            [("reference_date", days), ("target", Holds.Text), ("horizon", Holds.Whole), ("target_end_date", days), ("location", Holds.Text), ("output_type", Holds.Text), ("output_type_id", Holds.Number), ("value", Holds.Number)]);
        foreach (Prediction prediction in forecast.Past.Concat(forecast.Ahead))
        {
            byte[] keys = table.Fields(Day(prediction.Span.Origin), prediction.Series, (double)prediction.Span.Horizon, Day(prediction.Span.End), prediction.Patch ?? "total", "quantile");
            foreach ((double level, double value) in Forecast.Levels.Zip(prediction.Quantiles))
            {
                table.Rows.Add(keys);
                table.AddRow(level, value);
            }
        }

        table.Finish();
    }
}
