using Brote.Errors;
using Brote.Numerics;

namespace Brote.Models;

/// <summary>Notices a table of contacts with its rows and columns the wrong way round, as some packages store them.</summary>
internal static class ContactCheck
{
    public static void WarnIfTransposed(SparseMatrix contacts, Strata groups, Place place, Problems problems)
    {
        double asGiven = Imbalance(contacts, groups.Population), transposed = Imbalance(contacts.Transposed, groups.Population);
        if (asGiven > 0.05 && transposed < asGiven / 3)
        {
            problems.Add(Code.TransposedContacts, place, $"the contacts look transposed: those that two groups have with each other differ by {100 * asGiven:0} % "
                + $"as given, and by {100 * transposed:0} % if transposed; a row must hold the daily contacts of one person of that row's group");
        }
    }

    /// <summary>How far the table is from N_a c_ab = N_b c_ba, as a share of all contacts between different groups.</summary>
    private static double Imbalance(SparseMatrix contacts, double[] people)
    {
        double difference = 0, sum = 0;
        for (int a = 0; a < contacts.Size; a++)
        {
            foreach (int b in contacts.Columns(a))
            {
                double there = people[a] * contacts.At(a, b), back = people[b] * contacts.At(b, a);
                if (a < b || contacts.At(b, a) == 0)
                    (difference, sum) = (difference + Math.Abs(there - back), sum + there + back);
            }
        }

        return sum > 0 ? difference / sum : 0;
    }
}
