namespace QnmFast.Families;

/// <summary>Holds a patch against a whole band's model, which is fitted afresh at one set of parameters.</summary>
/// <remarks>
/// Single solves can flatter: a line that the patch misplaces or lacks gets none inside it. A band's model finds such a
/// line from its tails.
/// </remarks>
internal static class BandCheck
{
    /// <summary>The band's model has this share of the family's accuracy.</summary>
    private const double Share = 0.2;

    private const int MostSolves = 150, EvenPoints = 101;

    /// <summary>The largest difference, which is confirmed by a solve if it matters.</summary>
    public static Miss Of(Patch patch, double[] parameters, double accuracy, Func<double[][], FamilySample[]> solve)
    {
        FrequencyBand band = patch.Box.Band;
        List<FamilySample> solved = [];
        void Solve(ReadOnlySpan<double> frequencies, Span<Complex> s)
        {
            FamilySample[] fresh = solve([.. frequencies.ToArray().Select(f => (double[])[.. parameters, f])]);
            fresh.SelectMany(sample => sample.S).ToArray().CopyTo(s);
            solved.AddRange(fresh);
        }

        var options = new FitOptions
        {
            Accuracy = Math.Max(Share * accuracy, Roundoff.Computed),
            MaxSolves = MostSolves,
            Cutoffs = Array.ConvertAll(patch.Cutoffs, cutoff => cutoff.At(parameters)),
        };
        BandFit fit = BandFit.FromSolver(Solve, (int)Math.Sqrt(patch.Entries), band, options);

        Complex[] own = [.. patch.At(parameters).Poles().Select(patch.Frequency)];
        Complex[] poles = [.. own, .. fit.Tables.SelectMany(table => table.Poles.ToArray())];
        double least = Slice.Resolution * band.Width / 2;
        bool IsResolved(double f) => band.DistanceTo(f) == 0 && poles.All(pole => (pole - f).Magnitude >= least);
        double[] even = FrequencyGrid.Uniform(band.From, band.To, EvenPoints);
        double[] grid = [.. FrequencyGrid.InLines(poles).Concat(even).Where(IsResolved)];
        var modelled = new Complex[grid.Length * patch.Entries];
        fit.Sweep(grid, modelled);
        Miss largest = Miss.Worst(
            grid.Zip(modelled.Chunk(patch.Entries), (f, s) => new FamilySample([.. parameters, f], s).MissOf(patch)));

        // The band's model may be the one that is wrong.
        if (largest.Size > Share * accuracy)
            largest = solve([largest.Point])[0].MissOf(patch);
        return Miss.Worst([largest, .. solved.Where(each => IsResolved(each.Point[^1])).Select(s => s.MissOf(patch))]);
    }
}
