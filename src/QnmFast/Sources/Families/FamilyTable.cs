namespace QnmFast.Families;

/// <summary>A family's S at fixed parameters, as a table of modes. The ratio is unitary only to its error.</summary>
internal static class FamilyTable
{
    /// <summary>The fit is asked for this many times the family's error, which it should not follow.</summary>
    private const double Slack = 10;

    public static FitResult Of(Family family, double[] parameters, RunOptions? run)
    {
        Patch[] patches = Array.FindAll(family.Patches, patch => patch.Box.Contains(parameters));
        Complex[] lines = [.. family.Resonances(parameters).Select(line => line.Pole)];
        double[] inLines = FrequencyGrid.InLines(Array.FindAll(lines, w => -w.Imaginary >= family.NarrowestDecay));
        var options = new FitOptions
        {
            Accuracy = Math.Min(Slack * family.Error, 0.1),
            Cutoffs = patches.SelectMany(patch => patch.Cutoffs).Distinct().Select(c => c.At(parameters)).ToArray(),
            Seeds = Array.FindAll(inLines, family.Band.Contains),
        };
        void Solve(ReadOnlySpan<double> frequencies, Span<Complex> s) => family.Sweep(parameters, frequencies, s);
        BandFit fit = BandFit.FromSolver(Solve, family.Ports, family.Band, options, run).Join(run);
        double error = fit.Error.Value + family.Error;
        Diagnostic note = new(Remark.Accuracy, $"The table is within {error:g2} of the solver, in S.");
        Diagnostic[] said = [note, .. Diagnostic.Of(family.Warnings), .. Diagnostic.Of(fit.Warnings)];
        return new FitResult(fit, family.Solves, said) { Error = error };
    }
}
