namespace QnmFast;

/// <summary>The constant background C, stored row by row.</summary>
internal static class DirectMatrix
{
    /// <summary>How far from unitary a matrix typed to a few digits may be.</summary>
    private const double TypingTolerance = 2e-3;

    public static Complex[] MinusIdentity(int ports)
    {
        var c = new Complex[ports * ports];
        for (int p = 0; p < ports; p++)
            c[p * ports + p] = -1;
        return c;
    }

    public static bool IsReal(Complex[] c) => Array.TrueForAll(c, entry => entry.Imaginary == 0);

    /// <summary>The largest |C − Cᵗ|.</summary>
    public static double Asymmetry(ReadOnlySpan<Complex> c, int ports)
    {
        double largest = 0;
        for (int p = 0; p < ports; p++)
        {
            for (int q = 0; q < p; q++)
                largest = Math.Max(largest, (c[p * ports + q] - c[q * ports + p]).Magnitude);
        }

        return largest;
    }

    /// <summary>
    /// Newton–Schulz steps C ← C + (I − CC†)C/2, which converge quadratically and keep C real or symmetric.
    /// </summary>
    public static Complex[] NearestUnitary(ReadOnlySpan<Complex> direct, int ports, List<Diagnostic> notes)
    {
        Complex[] c = direct.ToArray();
        for (int step = 0; step < 4; step++)
        {
            Complex[] next = [.. c];
            double defect = 0;
            for (int p = 0; p < ports; p++)
            {
                for (int q = 0; q < ports; q++)
                {
                    Complex gap =
                        (p == q ? 1 : 0) - ComplexVector.Dot(c.AsSpan(q * ports, ports), c.AsSpan(p * ports, ports));
                    defect = Math.Max(defect, gap.Magnitude);
                    ComplexVector.AddScaled(c.AsSpan(q * ports, ports), gap / 2, next.AsSpan(p * ports, ports));
                }
            }

            if (!(defect <= TypingTolerance))
                throw new ArgumentException(
                    Invariant($"The direct matrix is not unitary: |CC† − I| reaches {defect:g3}."));
            if (defect <= 4 * Roundoff.LastPlace)
                break;
            if (step == 0 && defect > Roundoff.Computed)
                notes.Add(
                    Remark.Converted,
                    $"The direct matrix is unitary only to {defect:g2}; the nearest unitary one is used.");
            c = next;
        }

        return c;
    }
}
