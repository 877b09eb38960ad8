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

    /// <summary>False only if that is so at every frequency.</summary>
    private readonly bool hasBackPort = structure.IsDispersive || structure.HasBackPort;

    /// <summary>
    /// Reciprocity relates an incidence to the opposite one. The two are alike if they are normal, or if a half turn
    /// keeps the structure.
    /// </summary>
    private readonly Lazy<bool> isSymmetric = new(() =>
        structure.Options.Angle == 0
        || !structure.IsGrating
        || new UnitCell(structure).Symmetries.Contains(Flip.HalfTurn));

    /// <summary>These tell sooner than the whole structure that something absorbs.</summary>
    private readonly Lazy<Material[]> dispersive = new(() =>
        [.. structure.Media.Where(each => each.FixedEpsilon is null && each != structure.Front).Distinct()]);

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

    /// <summary>An audit of the same structure that has seen no solve.</summary>
    public SolveAudit Fresh()
    {
        var fresh = (SolveAudit)MemberwiseClone();
        fresh.worst = null;
        return fresh;
    }

    /// <summary>Checks solves, as <see cref="IScatterer.Sweep"/> wrote them.</summary>
    /// <exception cref="NumericalException">One is not finite, or is plainly wrong.</exception>
    public void Check(ReadOnlySpan<double> frequencies, ReadOnlySpan<Complex> s, ReadOnlySpan<double> stray)
    {
        int ports = 2 * structure.PortsPerSide, entries = ports * ports;
        for (int i = 0; i < frequencies.Length; i++)
        {
            ReadOnlySpan<Complex> one = s.Slice(i * entries, entries);
            if (ports != 2 || stray[2 * i] != 0 || stray[2 * i + 1] != 0 || !IsSoundTwoPort(one))
                CheckOne(frequencies[i], one, stray.Slice(i * ports, ports));
        }
    }

    /// <summary>Checks that the shares of one wave's power add up, and that none is negative.</summary>
    /// <exception cref="NumericalException">They are not finite, or are plainly wrong.</exception>
    public void Check(double frequency, PowerFlow flow)
    {
        double excess = Math.Abs(flow.Total - 1), least = flow.Absorbed.DefaultIfEmpty().Min();
        if (!double.IsFinite(excess))
            throw new NumericalException($"The powers are not finite at {Phrase.At(frequency, 17)}.");
        if (excess > Doubtful)
            Judge(new Breach(excess, frequency, $"leaves {excess:g2} of the power unaccounted for"));
        if (isPassive && -least > Doubtful)
            Judge(new Breach(-least, frequency, $"has a passive layer give out {-least:g2} of the power"));
    }

    /// <summary>
    /// The laws for a two-port in a few products, since a stack's solve takes little more. With no gain, the matrix
    /// (1 + δ) − S†·S has no negative diagonal entry or determinant.
    /// </summary>
    private bool IsSoundTwoPort(ReadOnlySpan<Complex> s)
    {
        double first = 1 + Doubtful - s[0].SquaredMagnitude() - s[2].SquaredMagnitude();
        double second = 1 + Doubtful - s[1].SquaredMagnitude() - s[3].SquaredMagnitude();
        double overlap = (s[0].Conjugate() * s[1] + s[2].Conjugate() * s[3]).SquaredMagnitude();
        bool isClosed = s[2] == 0 && s[3] == 0 && !hasBackPort;
        return first >= 0
            && first * second >= overlap
            && (s[1] - s[2]).SquaredMagnitude() <= Doubtful * Doubtful
            && (!mayBeLossless || (first <= 2 * Doubtful && (second <= 2 * Doubtful || isClosed)));
    }

    private void CheckOne(double frequency, ReadOnlySpan<Complex> s, ReadOnlySpan<double> stray)
    {
        // Magnitudes alone tell nothing of gain, but each port's powers below still do.
        int ports = stray.Length;
        double gain = Gain.Over(1 + Doubtful, s, ports) - 1;
        if (double.IsNaN(gain))
            throw new NumericalException($"S is not finite at {Phrase.At(frequency, 17)}.");
        if (isPassive && gain > Doubtful && !structure.IsIncoherent)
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

    private bool MustConserve(double frequency, bool isBehind)
    {
        bool Absorbs(Material material) => Dispersion.Epsilon(structure, material, frequency).Imaginary != 0;
        return !Array.Exists(dispersive.Value, Absorbs)
            && structure.At(frequency) is { IsLossy: false } there
            && (there.HasBackPort || !isBehind);
    }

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
