namespace QnmFast;

/// <summary>Completes a table from nothing but the asymmetry of its S.</summary>
internal sealed class SymmetryCompletion(ModeSet modes, RisingProgress progress, CancellationToken cancellation)
{
    /// <summary>
    /// The asymmetry left by noise in the couplings, past which added modes would follow the noise and do harm.
    /// </summary>
    private const double LargestNoise = 0.007;

    /// <summary>With fewer equations to spare, the added modes can follow noise and nothing shows it.</summary>
    private const int FewestSpare = 2;

    /// <summary>
    /// With none to spare, they are believed only if they leave under this share of the asymmetry. Being broad and
    /// outside the table, they take that much from missing modes, and seldom from noise.
    /// </summary>
    private const double Decisive = 0.01;

    /// <summary>Tuning away less asymmetry than this costs no more than a completed table's own error.</summary>
    private const double Harmless = 0.005;

    /// <summary>Symmetry gives ports − 1 equations for each mode off the axis.</summary>
    private readonly int equations =
        (modes.Ports - 1) * Enumerable.Range(0, modes.Count).Count(n => !modes.IsOnAxis(n));

    public CompletionResult Run()
    {
        if (Reciprocity.Asymmetry(modes, cancellation).Value <= Reciprocity.Negligible)
            return OnlyTuned(null);
        Reciprocity.CheckTunable(modes);
        if (!Reciprocity.HasPortsApart(modes))
            return OnlyTuned("its direct matrix already states the whole background");

        int added = Math.Max(2, modes.Ports);
        while (added > 0 && Spare(added) < FewestSpare)
            added--;
        var problem = new CompletionProblem(modes, null);
        if (problem.Work(added) * added * (2 * modes.Ports + 3) > Completion.MostWork)
            return OnlyTuned("it is too large");

        var search = new SupplementSearch(problem, modes, progress, cancellation);
        Supplement delays = search.DelaysOnly();
        double before = problem.Errors(delays).Asymmetry;
        if (added == 0)
            return OnlyTuned("it has too few modes to show what is missing", before);

        problem.Pull = 0.003 * before;
        Supplement supplement = search.PastTheEnds(delays, added);
        bool isExplained = IsAboveNoise(before, problem.Errors(supplement).Asymmetry, Spare(added));

        // A short table may lack both an even and an odd neighbour, and one mode cannot stand for the two.
        if (!isExplained && added < Math.Max(2, modes.Ports) && Spare(added + 1) >= 0)
        {
            supplement = search.PastTheEnds(delays, ++added);
            isExplained = problem.Errors(supplement).Asymmetry <= Decisive * before;
        }

        if (!isExplained)
        {
            const string Cause = "noise in its couplings or a missing broad mode";
            return OnlyTuned($"added modes do not remove its asymmetry, which is then {Cause}", before);
        }

        var run = new RunOptions { Cancellation = cancellation };
        TuningResult last = Completion.Tune(problem.Apply(supplement), TuningMethod.Angle, run);
        return last.Asymmetry <= Reciprocity.Tolerance
            ? new CompletionResult(last, added, null, double.NaN, last.Warnings)
            : OnlyTuned("with added modes it overlaps too much to be tuned", before);
    }

    /// <summary>An added mode brings ports − 1 equations and 2·ports unknowns. The delays are ports − 1 more.</summary>
    private int Spare(int added) => equations - added * (modes.Ports + 1) - (modes.Ports - 1);

    /// <summary>The unknowns absorb their share of any noise, and with few equations to spare maybe more.</summary>
    private bool IsAboveNoise(double before, double left, int spare)
    {
        double noise = left * Math.Sqrt((double)equations / spare);
        return left <= before / 5 && noise <= LargestNoise * Math.Min(1, spare / 5.0);
    }

    /// <param name="reason">Why the table is not completed; null if it needs nothing.</param>
    /// <param name="asymmetry">The rms asymmetry that port delays leave, where it was measured.</param>
    private CompletionResult OnlyTuned(string? reason, double asymmetry = 0)
    {
        var run = new RunOptions { Cancellation = cancellation, Progress = progress };
        TuningResult tuning = Completion.Tune(modes, TuningMethod.Auto, run);
        List<Diagnostic> warnings = [.. Diagnostic.Of(tuning.Warnings)];
        if (!(asymmetry <= Harmless))
        {
            warnings.Add(new(
                Doubt.NotCompleted,
                $"The table could not be completed, and tuning only hides its asymmetry of {asymmetry:g2}. "
                + $"Expect an error of about that in S, or more if a broad mode is missing. "
                + $"A few direct samples, or more modes past the band, would mend it."));
        }

        return new CompletionResult(tuning, 0, reason, double.NaN, Diagnostic.AsLines(warnings));
    }
}
