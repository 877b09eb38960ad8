namespace QnmFast.Studies;

/// <summary>What a measure reads at one frequency, or off the resonance nearest to it.</summary>
public enum Reading
{
    /// <summary>|S|² of an entry.</summary>
    Power,

    /// <summary>Its level in decibels.</summary>
    DB,

    /// <summary>Its phase in radians, from −π to π.</summary>
    Phase,

    /// <summary>Its group delay, in 1/(frequency unit).</summary>
    Delay,

    /// <summary>The resonance's frequency.</summary>
    Frequency,

    /// <summary>Its loaded Q.</summary>
    Q,

    /// <summary>Its decay: half its width.</summary>
    Decay,
}

/// <summary>A measure that is no objective on the grid.</summary>
internal sealed record Probe(Reading Reading, double Frequency, PortPair Entry)
{
    /// <summary>A delay is taken over this share of the frequency: fine for a Q of 10⁶, yet over rounding.</summary>
    private const double Difference = 1e-8;

    /// <summary>The diffraction order that is read in place of the entry of S, if any is.</summary>
    public (int M, int N)? Order { get; init; }

    /// <summary>What a resonance's frequency and decay are counted on; null for the subject's own unit.</summary>
    public SpectralAxis? Axis { get; init; }

    /// <param name="design">The design.</param>
    /// <param name="ports">Its ports.</param>
    /// <param name="band">The study's band.</param>
    /// <param name="poles">The design's resonances; null to find them from its S.</param>
    public double Of(DesignSolver design, int ports, FrequencyBand band, Func<IEnumerable<Complex>>? poles = null)
    {
        ScatteringSolver sweep = design.Sweep;
        if (!band.Contains(Frequency))
            throw ErrorText.Refusal($"{Phrase.At(Frequency)} lies outside the study's grid.");
        if (Reading >= Reading.Frequency)
            return OfResonance((poles?.Invoke() ?? Resonances(sweep, ports, band)).ToArray());
        Entry.Check(ports);
        if (Order is { } order)
        {
            double power = design.Orders!(Frequency, Entry, order);
            return Reading == Reading.DB ? 10 * Math.Log10(power) : power;
        }

        Complex At(double frequency)
        {
            var s = new Complex[ports * ports];
            sweep([frequency], s);
            return s[Entry.Output * ports + Entry.Input];
        }

        double step = Difference * Math.Max(Math.Abs(Frequency), band.Width);
        double high = Math.Min(Frequency + step, band.To);
        double low = band.Width > 0 ? Math.Max(high - 2 * step, band.From) : high - step;
        return Reading switch
        {
            Reading.Power => Math.Pow(At(Frequency).Magnitude, 2),
            Reading.DB => 20 * Math.Log10(At(Frequency).Magnitude),
            Reading.Phase => At(Frequency).Phase,
            _ => (At(high) / At(low)).Phase / (Math.Tau * (high - low)),
        };
    }

    private static IEnumerable<Complex> Resonances(ScatteringSolver sweep, int ports, FrequencyBand band)
    {
        var fit = BandFit.FromSolver(sweep, ports, band);
        return fit.IsConfirmed
            ? fit.Tables.SelectMany(Structures.StructureFit.Resonances)
            : throw Diagnostic.Of(fit.Warnings)[0].AsFailure();
    }

    private double OfResonance(Complex[] poles)
    {
        if (poles.Length == 0)
            throw new NumericalException("There is no resonance in the study's band.");
        Complex pole = poles.MinBy(pole => Math.Abs(pole.Real - Frequency));
        return Reading switch
        {
            Reading.Frequency => Axis?.Position(pole.Real) ?? pole.Real,
            Reading.Decay => -pole.Imaginary * (Axis?.Stretch(pole.Real) ?? 1),
            _ => Math.Abs(pole.Real / (2 * pole.Imaginary)),
        };
    }
}
