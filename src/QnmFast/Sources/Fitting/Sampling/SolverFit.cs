namespace QnmFast.Fitting;

/// <summary>
/// Runs the searches of a band's pieces in rounds, so that each round's solves can go to the solver together.
/// </summary>
internal sealed class SolverFit(ScatteringSolver solver, int ports, FitOptions options, RunOptions run)
{
    public int Solves { get; private set; }

    /// <summary>Whether the searches were stopped by <see cref="FitOptions.MaxSolves"/>.</summary>
    public bool ReachedLimit { get; private set; }

    public FittedPiece[] Run(FrequencyBand band)
    {
        PieceSearch[] searches =
            [.. BandAxis.Between(band, options.Cutoffs.Span).Select(axis => new PieceSearch(axis, options))];
        if (searches.Sum(search => search.Wanted.Length) is var first && first > options.MaxSolves)
            throw new ArgumentException(
                Invariant($"The limit of {options.MaxSolves} solves is under the {first} that a first fit takes."));

        RunOptions quiet = run with { Progress = null };
        var pieces = new List<FittedPiece>();
        var progress = new RisingProgress(run.Progress);
        while (searches.Length > 0)
        {
            double[] wanted = [.. searches.SelectMany(search => search.Wanted).Distinct()];
            ReachedLimit = Solves + wanted.Length > options.MaxSolves;
            if (ReachedLimit)
            {
                pieces.AddRange(searches.SelectMany(Conclude));
                break;
            }

            Dictionary<double, Sample> solved = Solve(wanted, quiet).ToDictionary(sample => sample.Frequency);
            quiet.ForBlocks(searches.Length, 1, (i, _) =>
                searches[i].Take([.. searches[i].Wanted.Select(f => solved[f])], run.Cancellation));
            pieces.AddRange(searches.Where(search => search.Successors.Length == 0).Select(search => search.Result!));
            searches = [.. searches.SelectMany(search => search.Successors)];

            double left = searches.Sum(search => (1 - search.Progress) * search.Axis.Band.Width) / band.Width;
            progress.Report(1 - left);
        }

        progress.Report(1);
        return [.. pieces.OrderBy(piece => piece.Validation.Band.From)];
    }

    /// <summary>With no solves left, some of those made are set aside as the checks.</summary>
    private IEnumerable<FittedPiece> Conclude(PieceSearch search) =>
        new SampleFit(options, run.Cancellation)
            .Run(search.Axis, search.Samples)
            .Select(outcome => outcome.Piece.Value);

    private Sample[] Solve(double[] frequencies, RunOptions quiet)
    {
        // NaN shows an entry that the solver leaves unwritten.
        int entries = ports * ports;
        var s = new Complex[frequencies.Length * entries];
        Array.Fill(s, Complex.NaN);
        int together = quiet.Threads > 1 ? 1 : Math.Max(1, frequencies.Length);
        quiet.ForBlocks(frequencies.Length, together, (first, end) =>
            Call(frequencies[first..end], s.AsSpan((first * entries)..(end * entries))));
        Solves += frequencies.Length;

        Sample[] samples = Sample.From(frequencies, s, ports);
        return samples.Select(sample => sample.NonFiniteEntry()).FirstOrDefault(entry => entry is not null) is { } bad
            ? throw new NumericalException($"The solver gave no finite value for {bad}.")
            : samples;
    }

    private void Call(double[] frequencies, Span<Complex> s)
    {
        try
        {
            solver(frequencies, s);
        }
        catch (Exception error) when (error is not (OperationCanceledException or OutOfMemoryException))
        {
            string place = frequencies.Length == 1
                ? Invariant($"frequency {frequencies[0]}")
                : Invariant($"one of {frequencies.Length} frequencies from {frequencies.Min()} to {frequencies.Max()}");
            throw new NumericalException(
                $"After {Solves} solves, the solver failed at {place}: {error.Message}",
                error);
        }
    }
}
