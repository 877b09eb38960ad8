namespace QnmFast;

/// <summary>What tuning keeps small while it makes S symmetric.</summary>
public enum TuningMethod
{
    /// <summary>
    /// <see cref="Angle"/>, after taking out the delay per port that the modes left out of the table amount to.
    /// </summary>
    Auto,

    /// <summary>
    /// Σ sin² of the angle that each mode's couplings turn through: the same under any scaling or port numbering.
    /// </summary>
    Angle,

    /// <summary>
    /// Σ |Δσ|², with σ the ratios to port 1, or to the strongest port for a mode that port 1 does not see.
    /// </summary>
    Couplings,

    /// <summary>The change in the off-diagonal residues, each divided by its mode's decay.</summary>
    Residues,
}

/// <summary>How <see cref="Reciprocity.TuneWith"/> works.</summary>
public sealed record TuningOptions
{
    /// <summary>What to keep small.</summary>
    public TuningMethod Method { get; init; }

    /// <summary>
    /// Whether modes that cannot be made symmetric to 1e-12 give the most nearly symmetric ones found, with a warning.
    /// </summary>
    public bool AcceptBest { get; init; }

    /// <summary>Cancellation and progress. Tuning takes one thread.</summary>
    public RunOptions? Run { get; init; }
}

/// <summary>Reciprocal modes, and what it took to get them.</summary>
public sealed class TuningResult
{
    /// <summary>A mode that turns by more than this, in radians, draws a warning.</summary>
    private const double FarAngle = 0.35;

    internal TuningResult(ModeSet modes, double[] sines, int iterations, bool settled, Peak asymmetry)
    {
        Modes = modes;
        Iterations = iterations;
        Asymmetry = asymmetry.Value;
        Angles = [.. sines.Select(Math.Asin)];
        TotalAngle = Math.Sqrt(sines.Sum(sine => sine * sine));
        var warnings = new List<Diagnostic>();
        int[] far =
            [.. Enumerable.Range(0, sines.Length).Where(n => Angles[n] > FarAngle).OrderByDescending(n => sines[n])];
        if (far.Length > 0)
        {
            warnings.Add(new(
                Doubt.TunedFar,
                $"Tuning turned {far.Length} mode(s) by over {FarAngle} rad; the farthest, at "
                + $"frequency {Phrase.At(modes.Poles[far[0]].Real)}, by {Angles[far[0]]:f2} rad. "
                + $"Low-Q modes may be missing, the couplings may be taken away from the device's faces, "
                + $"or the device may not be reciprocal."));
        }

        if (!(Asymmetry <= Reciprocity.Tolerance)
            && (sines.Any(sine => sine > 0) || !(Asymmetry <= Reciprocity.Negligible)))
        {
            warnings.Add(new(
                Doubt.NotReciprocal,
                $"The modes overlap too much to be made reciprocal: |S − Sᵗ| still reaches "
                + $"{Asymmetry:g2}, at {Phrase.At(asymmetry.Frequency)}. S is unitary all the same."));
        }
        else if (!settled)
        {
            warnings.Add(new(
                Doubt.TuningUnfinished,
                $"The modes are reciprocal, "
                + $"but after {iterations} iterations they may not be the nearest such modes."));
        }

        Warnings = Diagnostic.AsLines(warnings);
    }

    /// <summary>The tuned modes, in the same order, with any port delays that tuning found.</summary>
    public ModeSet Modes { get; }

    /// <summary>The angle in radians that each mode's couplings turned through, apart from the port delays.</summary>
    public IReadOnlyList<double> Angles { get; }

    /// <summary>√Σ sin² over <see cref="Angles"/>.</summary>
    public double TotalAngle { get; }

    /// <summary>
    /// The Gauss–Newton iterations taken; zero for modes that were already reciprocal, or were only projected.
    /// </summary>
    public int Iterations { get; }

    /// <summary>The largest |S − Sᵗ| left, on and beside the lines.</summary>
    public double Asymmetry { get; }

    /// <summary>Reasons to doubt the tuned modes; usually none.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
