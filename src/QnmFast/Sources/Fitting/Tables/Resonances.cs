namespace QnmFast.Fitting;

/// <summary>Tells a table's resonances from the poles that only stand for its background.</summary>
internal static class Resonances
{
    /// <summary>
    /// How far a resonance may move between fits, as a share of its decay or of the band, whichever is less.
    /// </summary>
    private const double LargestMove = 0.01;

    /// <summary>
    /// Marks the background, and gives each resonance its error. A resonance belongs to the device, so every good fit
    /// finds it; the other poles belong to one fit, and move when its degree changes.
    /// </summary>
    /// <param name="table">The table.</param>
    /// <param name="otherFits">The poles of fits of other degrees.</param>
    /// <param name="errorInS">
    /// The table's error. Inside a line, that is the effect of moving the pole by about as many decays.
    /// </param>
    public static ModeSet Mark(ModeSet table, Complex[][] otherFits, double errorInS)
    {
        bool[] background = new bool[table.Count];
        var errors = new Complex[table.Count];
        for (int n = 0, strongest = 0; n < table.Count; n++)
        {
            Complex pole = table.Poles[n];
            double decay = -pole.Imaginary;
            double move = otherFits.Max(poles =>
                poles.Select(other => (other - pole).Magnitude).DefaultIfEmpty(double.MaxValue).Min());
            strongest = table.Poles[strongest] == pole ? strongest : n;
            bool isCorrection =
                table.IsGeneral && Strength(table, n) <= ResidueFit.FaintestPartner * Strength(table, strongest);
            background[n] = isCorrection || !(move <= LargestMove * Math.Min(decay, table.Band!.Value.Width));

            double error = 2 * move + errorInS * decay + 4 * ErrorBudget.Epsilon * pole.Magnitude;
            errors[n] = background[n] ? Complex.NaN : new Complex(error, error);
        }

        return new ModeSet(
            table.Poles,
            table.Couplings,
            table.Ports,
            table.Options with { Background = background, PoleErrors = errors });
    }

    private static double Strength(ModeSet table, int mode) =>
        ComplexVector.Norm(table.CouplingsOf(mode)) * ComplexVector.Norm(
            table.InputCouplings.Slice(mode * table.Ports, table.Ports));
}
