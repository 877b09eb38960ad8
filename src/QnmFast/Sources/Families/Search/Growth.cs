namespace QnmFast.Families;

/// <summary>Raises the degrees of a patch from one fit to the next, and notices when that no longer helps.</summary>
internal sealed class Growth(int[] first, int roots, double accuracy)
{
    /// <summary>Each round has this many times the terms of the last, so that all rounds cost twice the last.</summary>
    private const double TermsPerRound = 1.25;

    /// <summary>About what one more order takes off a variable's last terms.</summary>
    private const double FallPerOrder = 5;

    /// <summary>One line on a sloping background needs about this in frequency, and it moves in a curve.</summary>
    private const int FirstInFrequency = 4, FirstInParameter = 2;

    /// <summary>A fit that meets its samples to this share of the accuracy lacks samples, and not terms.</summary>
    private const double Easily = 0.05;

    /// <summary>A smooth S gains a digit in a round or two. Noise gains not even a factor of 2 in this many.</summary>
    private const int IdleRounds = 5;

    /// <summary>A typical misfit over this is of lines that are yet to be found, which may take many rounds.</summary>
    private const double MostNoise = 3e-3;

    /// <summary>Noise misses no sample by more than this many times the median. An unresolved line does.</summary>
    private const double NoiseSpread = 10;

    private readonly List<double> typicalMisfits = [];

    public int[] Degrees { get; private set; } = first;

    public Terms Terms => Terms.Simplex(Degrees, roots);

    /// <summary>What to tell the user, once the misfit has stopped falling.</summary>
    public string? Stall { get; private set; }

    /// <summary>Whether it then missed all samples alike, so that a smaller box would do no better.</summary>
    public bool IsNoisy { get; private set; }

    public static int[] First(int parameters) => [.. Enumerable.Repeat(FirstInParameter, parameters), FirstInFrequency];

    public bool IsWithin(int mostTerms) => Degrees.Max() <= Terms.MostOrder && Terms.Count <= mostTerms;

    /// <summary>Takes a fit that failed its checks, and the samples that it was made from.</summary>
    public void Follow(Patch patch, FamilySample[] samples, bool hasMoreSamples = true)
    {
        double[] misfits = [.. samples.Select(sample => sample.MissOf(patch).Size).Order()];
        if (hasMoreSamples && misfits[^1] < Easily * accuracy)
            return;
        double typical = misfits[misfits.Length / 2];
        typicalMisfits.Add(typical);
        if (typicalMisfits.Count > IdleRounds && typical < MostNoise && 2 * typical > typicalMisfits[^(IdleRounds + 1)])
        {
            bool isMet = typical < Easily * accuracy;
            IsNoisy = !isMet && misfits[^1] < NoiseSpread * typical;
            Stall = Invariant($"More terms do not meet the samples better than {typical:g1}, ") + (isMet
                ? "so a line is too narrow to follow, as near a bound state, or S has a step. Narrow the ranges."
                : "so the solver is noisy or S has a step or a cutoff. Fix its mesh, or ask for less.");
        }

        Raise(patch);
    }

    /// <summary>Raises the degrees of the variables whose last terms matter most.</summary>
    private void Raise(Patch patch)
    {
        double[] tails = [.. Degrees.Select((_, k) => Tail(patch, k))];
        Degrees = [.. Degrees];
        while (Degrees.Max() <= Terms.MostOrder && Terms.Count < TermsPerRound * patch.Terms.Count)
        {
            int neediest = tails.Index().MaxBy(tail => tail.Item).Index;
            Degrees[neediest]++;
            tails[neediest] /= FallPerOrder;
        }
    }

    /// <summary>The size of the terms that one degree less in a variable would lose.</summary>
    private double Tail(Patch patch, int variable)
    {
        int[] lower = [.. Degrees];
        lower[variable]--;
        double sum = Roundoff.Floor;
        foreach ((int j, int[] row) in patch.Terms.Rows.Index().Where(each => !Terms.IsWithin(each.Item, lower)))
        {
            // A term of several variables counts for each by its share, or the tails would all be alike.
            double share = (double)row[variable] / Degrees[variable];
            sum += Math.Pow(share * ComplexVector.Norm(patch.Coefficients[j..(j + 1), ..].Copy().Data), 2);
        }

        return Math.Sqrt(sum);
    }
}
