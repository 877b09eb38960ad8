namespace QnmFast.Fitting;

/// <summary>Tells a table's resonances from the poles that only stand for its background.</summary>
internal static class Resonances
{
    /// <summary>
    /// How far a resonance may move between fits, as a share of its decay or of the band, whichever is less.
    /// </summary>
    private const double LargestMove = 0.01;

    /// <summary>
    /// A pole that is known to <see cref="LargestMove"/> has a residue with errors of that share, which are no modes.
    /// </summary>
    private const double FaintestMode = LargestMove;

    /// <summary>
    /// Marks the background, and gives each resonance its error. A resonance belongs to the device, so every good fit
    /// finds it; the other poles belong to one fit, and move when its degree changes.
    /// </summary>
    /// <param name="table">The table.</param>
    /// <param name="validation">The fits that it was made from.</param>
    /// <param name="errorInS">
    /// The table's error. Inside a line, that is the effect of moving the pole by about as many decays.
    /// </param>
    public static ModeSet Mark(ModeSet table, Validation[] validation, double errorInS)
    {
        Complex[][] otherFits =
        [
            [.. validation.SelectMany(piece => piece.Trial.PoleFrequencies)],
            [.. validation.SelectMany(piece => piece.FullFit.PolesOfFinerFit())],
        ];
        bool[] background = new bool[table.Count];
        var errors = new Complex[table.Count];
        for (int n = 0, strongest = 0; n < table.Count; n++)
        {
            Complex pole = table.Poles[n];
            double decay = -pole.Imaginary;
            double move = otherFits.Max(poles =>
                poles.Select(other => (other - pole).Magnitude).DefaultIfEmpty(double.MaxValue).Min());
            strongest = table.Poles[strongest] == pole ? strongest : n;
            bool staysPut = move <= LargestMove * Math.Min(decay, table.Band!.Value.Width);
            bool isPartner = table.IsGeneral && n > strongest;
            background[n] = !staysPut || (isPartner && n - strongest >= Degeneracy(pole, validation, table.Ports));

            double error = 2 * move + errorInS * decay + 4 * ErrorBudget.Epsilon * pole.Magnitude;
            errors[n] = background[n] ? Complex.NaN : new Complex(error, error);
        }

        return new ModeSet(
            table.Poles,
            table.Couplings,
            table.Ports,
            table.Options with { Background = background, PoleErrors = errors });
    }

    /// <summary>
    /// How many of the device's modes share a pole: the rank of its residue. That is read from the fit, since in a
    /// table's residue least squares has mixed in what the poles around it lack.
    /// </summary>
    private static int Degeneracy(Complex pole, Validation[] validation, int ports)
    {
        var fitted =
            from piece in validation
            from own in piece.FullFit.Poles
            where own.Frequency is not null
            orderby (own.Frequency!.Value - pole).Magnitude
            select piece.FullFit.ResidueAt(own);
        if (fitted.FirstOrDefault() is not { } residue)
            return 1;
        double[] values = Lapack.Provider.SingularValues(Matrix.FromRows(ports, residue));
        return values.Count(value => value > FaintestMode * values[0]);
    }
}
