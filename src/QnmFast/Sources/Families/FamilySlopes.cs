namespace QnmFast.Families;

/// <summary>The derivatives of a family's S = N/d, which are (N′ − S·d′)/d.</summary>
internal static class FamilySlopes
{
    public static void InParameter(
        Family family, double[] parameters, int parameter, ReadOnlySpan<double> frequencies, Span<Complex> slopes)
    {
        int entries = family.Ports * family.Ports;
        for (int f = 0; f < frequencies.Length;)
        {
            Patch patch = family.PatchAt(parameters, frequencies[f]);
            Slice slice = patch.At(parameters), changes = patch.At(parameters, parameter);
            double[] speeds = patch.CutoffSpeeds(parameters, parameter);
            for (; f < frequencies.Length && patch.Box.Band.Contains(frequencies[f]); f++)
            {
                double x = patch.X(frequencies[f]);
                Complex d = slice.At(0, x).Value, changeOfD = Patch.Change(slice, changes, speeds, 0, x);
                for (int e = 0; e < entries; e++)
                {
                    Complex s = slice.At(1 + e, x).Value / d;
                    slopes[f * entries + e] = (Patch.Change(slice, changes, speeds, 1 + e, x) - s * changeOfD) / d;
                }
            }
        }
    }

    /// <summary>The delay is Im(N′/N − d′/d)/2π. It is NaN where the entry is lost in the family's error.</summary>
    public static void Delays(
        Family family, ReadOnlySpan<double> parameters, ReadOnlySpan<double> frequencies, Span<double> delays)
    {
        int entries = family.Ports * family.Ports;
        for (int f = 0; f < frequencies.Length;)
        {
            Patch patch = family.PatchAt(parameters, frequencies[f]);
            Slice slice = patch.At(parameters);
            for (; f < frequencies.Length && patch.Box.Band.Contains(frequencies[f]); f++)
            {
                double x = patch.X(frequencies[f]);
                (Complex d, Complex slopeOfD) = slice.At(0, x);
                for (int e = 0; e < entries; e++)
                {
                    (Complex n, Complex slope) = slice.At(1 + e, x);
                    double delay = (slope / n - slopeOfD / d).Imaginary / (Math.PI * patch.Box.Band.Width);
                    delays[f * entries + e] = n.Magnitude > family.Error * d.Magnitude ? delay : double.NaN;
                }
            }
        }
    }
}
