using System.CommandLine;
using Brote.Files.Output;
using Brote.Inference.Filtering;

namespace Brote.Cli.Commands;

internal sealed class ForecastCommand : ModelCommand
{
    private const string Example = "brote forecast lockdown.yaml --horizon 14 --seed 1";

    private readonly Option<string> horizon = Flags.Value("--horizon", "days", "How far to look ahead.");
    private readonly Option<string> members = Flags.Value("--members", "number", "The size of the ensemble; 200 by default.");
    private readonly Option<string> inflation = Flags.Value("--inflation", "factor", "Spreads the ensemble by this factor before each update; by default it follows the recent errors.");
    private readonly Option<bool> backtest = Flags.Switch("--backtest", "Forecasts from every observation after the second, and scores those forecasts.");
    private readonly Option<bool> json = Flags.Switch("--json", "Writes JSON, with the parameters and the reproduction number over time.");
    private readonly UntilFlag until = new();

    public ForecastCommand()
        : base("forecast", "Follows the counts with an ensemble Kalman filter, and writes quantiles for forecast hubs.", Example) => AddFlags(horizon, until.Option, members, inflation, backtest, json);

    protected override string[] Formats(Flags flags) => flags.Has(json) ? [] : Outlet.TableFormats;

    protected override Action<ModelRun> Prepare(Flags flags)
    {
        flags.Require(Example, horizon);
        (double days, Func<ModelRun, double?> last, bool asJson) = (flags.Number(horizon) ?? 0, until.Read(flags), flags.Has(json));
        var options = new ForecastOptions { Members = (int?)flags.Whole(members, 2, Assimilation.MostMembers) ?? new ForecastOptions().Members, Inflation = flags.Number(inflation), Backtest = flags.Has(backtest), History = asJson };
        return run =>
        {
            ForecastOptions settled = options with { Until = last(run), Seed = run.Seed() };
            run.Compute("forecast", writesAsItGoes: false, (shared, outlet) =>
            {
                Forecast forecast = run.Model.Forecast(days, shared.Into(settled));
                if (asJson || (options.Backtest && !run.Destination.IsTable))
                    outlet.Write(forecast, asJson, LearningJson.Of, LearningText.OfScores);
                else
                    HubTable.Write(forecast, outlet);
            });
        };
    }
}
