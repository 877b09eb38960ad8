namespace QnmFast;

/// <summary>Reduces an eigensolver's list to one mode per mirror pair (w, D), (−conj w, conj D).</summary>
internal static class Mirrors
{
    /// <summary>A row that a script has mirrored matches its original to this.</summary>
    private const double ExactCopy = 1e-10;

    /// <summary>A frequency under this many decays is the solver's noise on a mode of the axis.</summary>
    private const double AxisTolerance = 1e-4;

    /// <summary>How far, in decays and in coupling angle, a listed mirror may be from the exact one.</summary>
    public const double PartnerTolerance = 0.02;

    public static Complex Of(Complex pole) => new(0 - pole.Real, pole.Imaginary);

    /// <summary>
    /// Puts a mode's mirror after it, in lists of poles, of lossy poles if there are any, and of couplings.
    /// </summary>
    [MethodImpl(Inline)]
    public static void Follow(
        int mode,
        Span<Complex> poles,
        Span<Complex> lossyPoles,
        Span<Complex> couplings,
        int ports)
    {
        poles[mode + 1] = Of(poles[mode]);
        if (!lossyPoles.IsEmpty)
            lossyPoles[mode + 1] = Of(lossyPoles[mode]);
        for (int i = mode * ports; i < (mode + 1) * ports; i++)
            couplings[i + ports] = couplings[i].Conjugate();
    }

    /// <summary>Whether a lossy pole can belong to a mode on the axis.</summary>
    public static bool StaysOnAxis(Complex lossyPole) =>
        Math.Abs(lossyPole.Real) <= PartnerTolerance * -lossyPole.Imaginary;

    public static bool IsOnAxis(Complex pole) => Math.Abs(pole.Real) <= AxisTolerance * -pole.Imaginary;

    /// <summary>
    /// A mode on the axis is its own mirror, so its couplings are real up to one phase: half that of Σ d². Takes that
    /// phase out, drops the imaginary parts, and returns their relative size.
    /// </summary>
    public static double MakeReal(Span<Complex> couplings)
    {
        double norm = ComplexVector.Norm(couplings), dropped = 0;
        Complex squares = 0;
        foreach (Complex d in couplings)
            squares += d / norm * (d / norm);
        Complex turn = Complex.FromPolarCoordinates(1, -squares.Phase / 2);
        foreach (ref Complex d in couplings)
            (d, dropped) = ((d * turn).Real, double.Hypot(dropped, (d * turn).Imaginary));
        return dropped / norm;
    }

    public static List<ListedMode> KeepOneOfEachPair(List<ListedMode> listed, List<Diagnostic> notes)
    {
        var positive = new PoleIndex(listed.Where(mode => mode.Frequency >= 0));
        var partnered = new HashSet<int>();
        var kept = new List<ListedMode>();
        foreach (ListedMode mode in listed)
        {
            if (mode.Frequency >= 0)
            {
                kept.Add(mode);
                continue;
            }

            var mirror = new ListedMode(
                mode.Position, Of(mode.Pole), Of(mode.LossyPole), [.. mode.Couplings.Select(Complex.Conjugate)]);
            var near = positive.Near(mirror.Pole, PartnerTolerance * mode.Decay + Roundoff.FewSteps * mirror.Frequency);
            var free = near.FindAll(other => !partnered.Contains(other.Position));
            if (free.Count > 0 && ModeChecks.DistanceFromSpan(mirror.Couplings, near) <= PartnerTolerance)
            {
                partnered.Add(free.MinBy(other => (other.Pole - mirror.Pole).Magnitude)!.Position);
                continue;
            }

            if (free.Count > 0)
            {
                notes.Add(
                    Remark.Assumed,
                    $"The mode at {mode.Frequency:g6} has the pole of a mirror mode but not its "
                    + $"conjugate couplings; it is kept as a mode of its own.");
            }

            kept.Add(mirror);
        }

        kept = kept.ConvertAll(mode => Snap(mode, notes));
        if (partnered.Count > 0)
        {
            // A list made by mirroring every row holds each mode of the axis twice.
            var onAxis = new PoleIndex(kept.Where(mode => mode.Frequency == 0));
            bool IsCopy(ListedMode mode) => onAxis.Near(mode.Pole, ExactCopy * mode.Decay).Exists(other =>
                other.Position < mode.Position && ComplexVector.Sine(other.Couplings, mode.Couplings) <= ExactCopy);
            kept.RemoveAll(mode => mode.Frequency == 0 && IsCopy(mode));
            notes.Add(Remark.LeftOut, $"{listed.Count - kept.Count} listed mirror mode(s) are counted once.");
        }

        return kept;
    }

    private static ListedMode Snap(ListedMode mode, List<Diagnostic> notes)
    {
        if (!IsOnAxis(mode.Pole))
        {
            if (mode.Frequency < 100 * AxisTolerance * mode.Decay)
            {
                notes.Add(
                    Remark.Assumed,
                    $"The mode at {mode.Frequency:g3} with decay {mode.Decay:g3} is close to the "
                    + $"imaginary axis but is taken as one of a pair. If it lies on the axis, give it frequency 0.");
            }

            return mode;
        }

        Complex[] real = [.. mode.Couplings];
        double imaginary = MakeReal(real);
        if (imaginary > PartnerTolerance)
            throw new ModeException(
                mode.Position,
                "it lies on the imaginary axis, so its couplings must be real up to one common phase");
        if (!StaysOnAxis(mode.LossyPole))
            throw new ModeException(
                mode.Position,
                "it lies on the imaginary axis, so its lossy frequency must be 0 too");
        if (mode.Frequency != 0 || imaginary > Roundoff.Computed)
            notes.Add(
                Remark.Converted,
                $"The mode with decay {mode.Decay:g6} is put on the imaginary axis, with real couplings.");
        return new ListedMode(mode.Position, new(0, mode.Pole.Imaginary), new(0, mode.LossyPole.Imaginary), real);
    }
}
