namespace QnmFast;

/// <summary>What tuning keeps small while it makes S symmetric.</summary>
public enum TuningMethod
{
    /// <summary><see cref="Angle"/>, after taking out the delay per port that the modes left out of the table amount to.</summary>
    Auto,

    /// <summary>Σ sin² of the angle that each mode's couplings turn through: the same under any scaling or port numbering.</summary>
    Angle,

    /// <summary>Σ |Δσ|², with σ the ratios to port 1, or to the strongest port for a mode that port 1 does not see.</summary>
    Couplings,

    /// <summary>The change in the off-diagonal residues, each divided by its mode's decay.</summary>
    Residues,
}

/// <summary>Reciprocal modes, and what it took to get them.</summary>
public sealed class TuningResult
{
    /// <summary>A mode that turns by more than this, in radians, draws a warning.</summary>
    private const double FarAngle = 0.35;

    internal TuningResult(ModeSet modes, double[] sines, int iterations, bool settled)
    {
        (Modes, Iterations) = (modes, iterations);
        Angles = [.. sines.Select(Math.Asin)];
        TotalAngle = Math.Sqrt(sines.Sum(sine => sine * sine));
        var warnings = new List<string>();
        int[] far = [.. Enumerable.Range(0, sines.Length).Where(n => Angles[n] > FarAngle).OrderByDescending(n => sines[n])];
        if (far.Length > 0)
        {
            warnings.Add(Invariant($"Tuning turned {far.Length} mode(s) by over {FarAngle} rad; the farthest, at frequency ")
                + Invariant($"{modes.Poles[far[0]].Real:g6}, by {Angles[far[0]]:f2} rad. Low-Q modes may be missing, the couplings ")
                + "may be taken away from the device's faces, or the device may not be reciprocal.");
        }

        if (!settled)
            warnings.Add(Invariant($"The modes are reciprocal, but after {iterations} iterations they may not be the nearest such modes."));
        Warnings = warnings;
    }

    /// <summary>The tuned modes, in the same order, with any port delays that tuning found.</summary>
    public ModeSet Modes { get; }

    /// <summary>The angle in radians that each mode's couplings turned through, apart from the port delays.</summary>
    public IReadOnlyList<double> Angles { get; }

    /// <summary>√Σ sin² over <see cref="Angles"/>.</summary>
    public double TotalAngle { get; }

    /// <summary>The Gauss–Newton iterations taken; zero for modes that were already reciprocal.</summary>
    public int Iterations { get; }

    /// <summary>Reasons to doubt the tuned modes; usually none.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
