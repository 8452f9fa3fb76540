using Brote.Expressions;
using Brote.Numerics;

namespace Brote.Models;

/// <summary>The operators that couple cells, written out with constant matrices.</summary>
/// <remarks>
/// The residence matrix is P = diag(home) + diag(away) W. Keeping W apart lets <c>away</c> be any expression,
/// changed by interventions and differentiated like the rest, with no matrix ever rebuilt.
/// </remarks>
internal sealed class Mixing
{
    private readonly Coupling? journeys, contacts;
    private readonly Term away, home, areas;

    public Mixing(Draft draft, Cells cells, Term away)
    {
        Graph graph = away.Graph;
        journeys = draft.Residence is { } residence ? cells.AcrossPatches(residence.Shares) : null;
        contacts = draft.Contacts is { } matrix ? cells.AcrossGroups(matrix) : null;
        (this.away, areas) = (away, cells.Areas is null ? graph.One : graph.Data(cells.Areas));
        TimeAway = draft.Residence is null ? graph.Zero : away * graph.Data(cells.Spread(draft.Residence.Shares.RowSums(), byPatch: true));

        // A row that adds up to 1 may do so only to within rounding. More than that is refused.
        home = (1 - TimeAway).Max(graph.Zero);
    }

    /// <summary>The share of the day that a cell's residents spend in other patches.</summary>
    public Term TimeAway { get; }

    public bool UsesJourneys { get; private set; }

    public bool UsesContacts { get; private set; }

    public Term Apply(string name, Term x)
    {
        Graph graph = x.Graph;
        if (name == "total")
            return graph.Total(areas * x);
        if (name == "contacts")
        {
            UsesContacts = true;
            return contacts is null ? x : graph.Couple(contacts, x);
        }

        UsesJourneys = true;
        return journeys is null ? x
            : name == "visited" ? home * x + away * graph.Couple(journeys, x)
            : home * x + graph.Couple(journeys.Transposed, away * x);
    }
}
