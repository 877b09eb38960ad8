namespace QnmFast.Structures;

/// <summary>
/// Holds each direct solve to the laws that its structure obeys: no gain from passive materials, all the power
/// accounted for where nothing absorbs, and a symmetric S where reciprocity makes it so. Thread-safe.
/// </summary>
/// <param name="structure">The structure.</param>
/// <param name="mayBeLossless">Whether there are frequencies in the band at which nothing absorbs.</param>
internal sealed class SolveAudit(Structure structure, bool mayBeLossless)
{
    /// <summary>The accuracy that a band is fitted to. A sound solve keeps the laws a thousand times better.</summary>
    private const double Doubtful = 1e-6;

    /// <summary>A solve that breaks a law by more than this is of no use.</summary>
    private const double Wrong = Gain.Plain;

    private readonly bool isPassive = !structure.HasGain;

    /// <summary>
    /// Reciprocity relates an incidence to the opposite one. The two are alike if they are normal, or if a half turn
    /// keeps the structure.
    /// </summary>
    private readonly Lazy<bool> isSymmetric = new(() =>
        structure.Options.Angle == 0
        || !structure.IsGrating
        || new UnitCell(structure).Symmetries.Contains(Flip.HalfTurn));

    private readonly Lock gate = new();
    private Breach? worst;

    /// <summary>The worst doubtful solve so far, if there was one.</summary>
    public Diagnostic[] Warnings
    {
        get
        {
            const string Cause = "S has no more digits there; a very sharp line or a cutoff may be the cause.";
            return worst is { } breach ? [new(Doubt.InexactSolve, $"{breach.InWords}. {Cause}")] : [];
        }
    }

    /// <summary>Checks a solve, as <see cref="IScatterer.Scatter"/> wrote it.</summary>
    /// <exception cref="NumericalException">It is not finite, or is plainly wrong.</exception>
    public void Check(double frequency, ReadOnlySpan<Complex> s, ReadOnlySpan<double> stray)
    {
        int ports = stray.Length;
        double gain = Gain.Over(1 + Doubtful, s, ports) - 1;
        if (double.IsNaN(gain))
            throw new NumericalException($"S is not finite at {Phrase.At(frequency, 17)}.");
        if (isPassive && gain > Doubtful)
            Judge(new Breach(gain, frequency, $"has a gain of 1 + {gain:g2}, from passive materials"));

        for (int port = 0; port < ports; port++)
        {
            double absorbed = Absorbed(s, stray, port);
            if (isPassive && -absorbed > Doubtful)
                Judge(new Breach(-absorbed, frequency, $"gives out {-absorbed:g2} more power than it takes in"));
            if (mayBeLossless && absorbed > Doubtful && MustConserve(frequency, isBehind: 2 * port >= ports))
                Judge(new Breach(absorbed, frequency, $"loses {absorbed:g2} of the power, where nothing absorbs"));
        }

        if (DirectMatrix.Asymmetry(s, ports) is > Doubtful and double asymmetry && isSymmetric.Value)
            Judge(new Breach(asymmetry, frequency, $"breaks reciprocity by {asymmetry:g2}"));
    }

    /// <summary>The share of a port's power that leaves by no wave at all.</summary>
    public static double Absorbed(ReadOnlySpan<Complex> s, ReadOnlySpan<double> stray, int port)
    {
        double left = 1 - stray[port];
        for (int to = 0; to < stray.Length; to++)
            left -= s[to * stray.Length + port].SquaredMagnitude();
        return left;
    }

    private bool MustConserve(double frequency, bool isBehind) =>
        structure.At(frequency) is { IsLossy: false } there && (there.HasBackPort || !isBehind);

    private void Judge(Breach breach)
    {
        double size = breach.Size - CrossTerm(structure.At(breach.Frequency));
        if (size > Wrong)
            throw new NumericalException($"{breach.InWords}, so it is wrong. Try other harmonics.");
        if (size <= Doubtful)
            return;
        lock (gate)
        {
            // Ties go to the lower frequency, so that the order of the threads does not show.
            if (worst is null || (breach.Size, -breach.Frequency).CompareTo((worst.Size, -worst.Frequency)) > 0)
                worst = breach;
        }
    }

    /// <summary>
    /// In a far side that absorbs a little, a wave and its reflection exchange up to 2·Im Y/Re Y of the power, which
    /// |S|² does not hold. This is twice that.
    /// </summary>
    private static double CrossTerm(Structure there) => there.HasBackPort
        ? 2 * there.BackEpsilon.Imaginary / (there.BackEpsilon.Real - there.Tangential * there.Tangential)
        : 0;

    /// <summary>By how much a law was broken, where, and which.</summary>
    private sealed record Breach(double Size, double Frequency, Phrase Law)
    {
        public Phrase InWords => $"The direct solve at {Phrase.At(Frequency, 9)} {Law}";
    }
}
