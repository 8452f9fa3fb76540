using Brote.Exact.States;
using Brote.Models;

namespace Brote.Exact.Transient;

/// <summary>Takes a chain's law through time: from epoch to epoch, across moves, and for an open chain into a new box when its mass leaves the old one.</summary>
internal sealed class Evolution
{
    /// <summary>What a whole run may lose to each of its short cuts, and through the faces of its box.</summary>
    private const double Tolerance = 5e-11, BoxTolerance = 1e-9;

    private readonly Chain chain;
    private readonly Timeline timeline;
    private readonly long limit;
    private readonly Tally? watched;
    private IEnumerable<(int[] Point, double Chance)> masses = [];
    private Law? law;
    private IStepper? stepper;
    private double error, boxTime;

    /// <param name="chain">The chain.</param>
    /// <param name="limit">The most states.</param>
    /// <param name="watched">A tally for <see cref="Dwell"/>.</param>
    public Evolution(Chain chain, long limit, Tally? watched = null)
    {
        (this.chain, timeline, this.limit, this.watched) = (chain, chain.Horizon.Timeline, limit, watched);
        Cross([chain.Axes.Start], [(chain.Axes.Start, 1)]);
    }

    public RateTable Rates { get; private set; } = null!;

    public Law Law => law ??= new Law(Rates, masses);

    /// <summary>The states that have mass. Before any time has passed, this needs no <see cref="Law"/>.</summary>
    public IEnumerable<(int[] Point, double Chance)> Masses => law?.Masses ?? masses;

    public double Time { get; private set; }

    public int Epoch { get; private set; }

    /// <summary>The most by which the probabilities can be wrong, all added up.</summary>
    public double ErrorBound => error + Math.Abs(1 - (law?.Support.Sum(law.Mass) ?? masses.Sum(each => each.Chance)));

    /// <summary>The most states that it has had at once.</summary>
    public int States { get; private set; }

    /// <summary>The days so far in which the watched tally is expected not to have been 0.</summary>
    public double Dwell { get; private set; }

    /// <summary>Goes on to a time, and makes the moves of that time.</summary>
    public void AdvanceTo(double target, Action<double>? progress = null)
    {
        while (Epoch < timeline.Count && (Time < target || Time == timeline.Edge(Epoch + 1)))
        {
            if (Time < timeline.Edge(Epoch + 1))
                Step(Math.Min(target, timeline.Edge(Epoch + 1)));
            else if (++Epoch == Rates.Space.End)
                Cross(Rates.Space.Points, Masses);
            progress?.Invoke(Time);
        }
    }

    /// <summary>Moves out the faces of the box through which most is lost.</summary>
    /// <param name="weight">How long each state lasts, or how likely it is.</param>
    /// <param name="follows">The box is first drawn in to the mass.</param>
    public void Widen(Func<int, double> weight, bool follows = false)
    {
        (StateSpace space, List<(int[] Point, double Chance)> held) = (Rates.Space, [.. Masses]);
        double[] losses = new double[2 * chain.Axes.Count];
        foreach ((int state, int jump, int face) in space.Exits())
            losses[face] += weight(state) * Rates[jump, state];
        Box box = follows ? Box.Around(held.Select(each => each.Point)) : space.Box!;
        List(held.Select(each => each.Point), held, box.Widened(face => losses[face] >= 1e-4 * losses.Max() ? (follows ? 0.25 : 0.6) : 0));
    }

    private void Step(double to)
    {
        double days = timeline.Edge(timeline.Count);
        stepper ??= chain.Horizon.Events is { ChangesInTime: true, Grid: null } ? new SmoothStepper(Law) : new Uniformisation(Law);
        Stretch stretch = stepper.Advance(Epoch, Time, to, Tolerance / days, watched is null ? [] : Law.Where(watched, isZero: false));
        if (chain.IsOpen && Law.Support.Sum(Law.Mass) - Law.Support.Sum(Law.Next) > BoxTolerance * (stretch.Until - Time) / days + stretch.Error + 1e-15 && Rates.Space.Exits().Any())
        {
            Law left = Law;
            Widen(state => Math.Max(left.Mass[state], left.Next[state]), follows: Time > boxTime);
            return;
        }

        Law.Accept();
        (Time, error, Dwell) = (stretch.Until, error + stretch.Error, Dwell + stretch.Dwell);
    }

    /// <summary>A closed chain keeps even the states that have no mass to speak of, since the time to extinction can turn on them.</summary>
    private void Cross(IEnumerable<int[]> points, IEnumerable<(int[] Point, double Chance)> before)
    {
        List<(int[] Point, double Chance)> after = [.. before.SelectMany(each => chain.Across(Epoch, each.Point).Select(outcome => (outcome.Point, outcome.Chance * each.Chance)))];
        IEnumerable<int[]> held = after.Select(each => each.Point);
        List(chain.IsOpen ? held : points.SelectMany(point => chain.Across(Epoch, point)).Select(outcome => outcome.Point), after, chain.IsOpen ? Box.Around(held) : null);
    }

    private void List(IEnumerable<int[]> seeds, List<(int[] Point, double Chance)> held, Box? box)
    {
        Rates = new RateTable(new StateSpace(chain, Epoch, seeds, box, limit));
        (masses, law, stepper, boxTime, States) = (held, null, null, Time, Math.Max(States, Rates.Space.Distinct));
    }
}
