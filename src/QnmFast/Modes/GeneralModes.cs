namespace QnmFast;

/// <summary>
/// The checks on modes that carry their own input couplings. Each is then a term of a sum, so modes may repeat a pole,
/// and none may be dropped as another's mirror.
/// </summary>
internal static class GeneralModes
{
    public static List<ListedMode> Check(List<ListedMode> modes, ModeSetOptions options, List<Diagnostic> notes)
    {
        if (!options.LossyPoles.IsEmpty)
            throw new ArgumentException(
                "Modes with input couplings have their loss in their poles, so they take no lossy poles.");
        if (!Array.TrueForAll(options.Direct.ToArray(), Complex.IsFinite))
            throw new ArgumentException("The direct matrix is not finite.");
        foreach (ListedMode mode in modes)
        {
            double residue = ComplexVector.Norm(mode.Couplings) * ComplexVector.Norm(mode.Inputs);
            if (!double.IsFinite(residue / mode.Decay))
                throw new ModeException(
                    mode.Position,
                    "its input couplings, or their product with its couplings, are not finite");
        }

        return options.Mirror ? modes.ConvertAll(mode => WithImpliedMirror(mode, notes)) : modes;
    }

    private static ListedMode WithImpliedMirror(ListedMode mode, List<Diagnostic> notes)
    {
        if (Mirrors.IsOnAxis(mode.Pole))
            return OnAxis(mode, notes);
        return mode.Frequency > 0
            ? mode
            : throw new ModeException(
                mode.Position,
                "its frequency is negative, but mirrors are implied; list every pole with mirrors off");
    }

    /// <summary>
    /// A mode on the axis is its own mirror, so D·Kᵗ is real: the phase that makes D real goes into K.
    /// </summary>
    private static ListedMode OnAxis(ListedMode mode, List<Diagnostic> notes)
    {
        Complex[] couplings = [.. mode.Couplings];
        double dropped = Mirrors.MakeReal(couplings);
        Complex overlap = ComplexVector.Dot(ComplexVector.Unit(couplings), ComplexVector.Unit(mode.Couplings));
        Complex[] turned = [.. mode.Inputs.Select(k => k * overlap / overlap.Magnitude)];
        Complex[] imaginary = [.. turned.Select(k => new Complex(0, k.Imaginary))];
        if (ComplexVector.Norm(turned) > 0)
            dropped = Math.Max(dropped, ComplexVector.Norm(imaginary) / ComplexVector.Norm(turned));
        if (dropped > Mirrors.PartnerTolerance)
            throw new ModeException(
                mode.Position,
                "it lies on the imaginary axis, so with mirrors implied its D·Kᵗ must be real");
        if (mode.Frequency != 0 || dropped > Roundoff.Computed)
            notes.Add(
                Remark.Converted,
                $"The mode with decay {mode.Decay:g6} is put on the imaginary axis, with real couplings.");

        var pole = new Complex(0, mode.Pole.Imaginary);
        return new ListedMode(mode.Position, pole, pole, couplings)
        {
            Inputs = [.. turned.Select(k => new Complex(k.Real, 0))],
        };
    }
}
