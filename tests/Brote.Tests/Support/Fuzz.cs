using System.Globalization;

namespace Brote.Tests;

/// <summary>Damages valid input at random. The result must be a value or a coded error.</summary>
internal static class Fuzz
{
    private static readonly int Inputs = int.Parse(Environment.GetEnvironmentVariable("BROTE_FUZZ") ?? "3000", CultureInfo.InvariantCulture);

    public static void Run<T>(T[][] samples, T[] alphabet, Action<T[]> read, Func<T[], string> show)
    {
        var random = new Random(1);
        int accepted = 0;
        for (int k = 0; k < Inputs; k++)
        {
            T[] input = Mutate(random, samples[random.Next(samples.Length)], alphabet);
            Exception? failure = Record.Exception(() => read(input));
            Assert.True(failure is null or BroteException, $"input {k}: {show(input)}\n{failure}");
            accepted += failure is null ? 1 : 0;
        }

        Assert.InRange(accepted, 1, Inputs - 1);
    }

    private static T[] Mutate<T>(Random random, T[] sample, T[] alphabet)
    {
        List<T> input = [.. sample];
        for (int edits = 1 + random.Next(4); edits > 0 && input.Count > 0; edits--)
        {
            int at = random.Next(input.Count), length = Math.Min(input.Count - at, 1 + random.Next(random.Next(2) == 0 ? 3 : 30));
            switch (random.Next(4))
            {
                case 0: input[at] = alphabet[random.Next(alphabet.Length)]; break;
                case 1: input.Insert(at, alphabet[random.Next(alphabet.Length)]); break;
                case 2: input.RemoveRange(at, length); break;
                default: input.InsertRange(random.Next(input.Count), input.GetRange(at, length)); break;
            }
        }

        return [.. input];
    }
}
