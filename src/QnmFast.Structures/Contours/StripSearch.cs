namespace QnmFast.Structures;

/// <summary>A pole, and the real frequency that names the branch on which it lies.</summary>
internal readonly record struct Root(Complex Pole, double Branch)
{
    /// <summary>Its square is the share of the decay, which is then at the level of rounding.</summary>
    private const double DarkCoupling = 1e-6;

    /// <summary>Whether a mode with these relative couplings reaches no port, to working precision.</summary>
    public bool IsDark(Complex[] couplings) =>
        -Pole.Imaginary <= Roundoff.Computed * Pole.Real || ComplexVector.Norm(couplings) <= DarkCoupling;
}

/// <summary>
/// The search in one strip between diffraction cutoffs, where the characteristic function is analytic.
/// </summary>
internal sealed class StripSearch(WaveSolver coarse, WaveSolver fine, Box strip, double step, RunOptions run)
{
    /// <summary>Two boxes may polish one zero to values that differ by this share.</summary>
    private const double SamePole = 1e-8;

    private readonly double branch = (Math.Max(strip.Left, 0) + strip.Right) / 2;

    /// <summary>
    /// Locates with few harmonics and polishes with all. The check is a second winding number, on another contour and
    /// with all harmonics, of F with the found zeros divided out: it is zero only if none is missing.
    /// </summary>
    public (Root[] Roots, bool Confirmed) Run()
    {
        Complex[] poles = Locate(coarse);
        bool confirmed = Missing(poles) == 0;
        if (!confirmed && coarse != fine)
            confirmed = Missing(poles = Locate(fine)) == 0;
        return ([.. poles.Select(pole => new Root(pole, branch))], confirmed);
    }

    /// <summary>The same without the check, which costs the most.</summary>
    public Root[] RunUnconfirmed() => [.. Locate(coarse).Select(pole => new Root(pole, branch))];

    private Func<Complex, Complex> Log(WaveSolver solver) => z =>
    {
        run.Cancellation.ThrowIfCancellationRequested();
        return solver.LogCharacteristic(z, branch);
    };

    private Complex[] Locate(WaveSolver solver)
    {
        Complex[] guesses = [.. new Contour(Log(solver), step).Zeros(strip)];
        if (solver == fine)
            return guesses;
        var polished = new Complex?[guesses.Length];
        run.ForBlocks(guesses.Length, 1, (n, _) => polished[n] = Contour.Polish(Log(fine), guesses[n], step));
        Complex[] inside = [.. polished.OfType<Complex>().Where(strip.Contains)];
        return
        [
            .. inside.Where((pole, n) =>
                !inside.Take(n).Any(other => (other - pole).Magnitude <= SamePole * pole.Magnitude)),
        ];
    }

    private int Missing(Complex[] poles)
    {
        Func<Complex, Complex> log = Log(fine);
        var rest = new Contour(z => poles.Aggregate(log(z), (sum, pole) => sum - Complex.Log(z - pole)), step);
        return rest.Moments(strip with { Top = 1.618 * strip.Top }).Count;
    }
}
