namespace QnmFast.Structures;

internal sealed class ConstantMaterial(Complex epsilon) : Material
{
    internal override Complex? FixedEpsilon => epsilon;

    internal override bool HasGain => epsilon.Imaginary < 0;

    internal override Complex Evaluate(double wavelength) => epsilon;
}

/// <summary>A constant, Sellmeier's terms and damped oscillators, all added up.</summary>
internal sealed class OscillatorMaterial : Material
{
    public OscillatorMaterial(double constant, SellmeierTerm[] terms, Oscillator[] oscillators)
    {
        if (!double.IsFinite(constant + terms.Sum(term => term.B + term.C)))
            throw new ArgumentException("The coefficients must be finite.");
        static bool IsPassive(Oscillator term) => term is { Plasma: >= 0, Resonance: >= 0, Damping: >= 0 };
        if (!oscillators.All(term => IsPassive(term) && double.IsFinite(term.Plasma + term.Resonance + term.Damping)))
            throw new ArgumentException(
                "An oscillator's strength, frequency and damping must be finite and not negative.");
        Constant = constant;
        Terms = terms;
        Oscillators = oscillators;
    }

    public double Constant { get; }

    public SellmeierTerm[] Terms { get; }

    public Oscillator[] Oscillators { get; }

    internal override Complex Evaluate(double wavelength)
    {
        double perMicrometre = 1e-6 / wavelength, frequency = 1e6 * SpeedOfLight * perMicrometre;
        double real = Constant, imaginary = 0;
        foreach (SellmeierTerm term in Terms)
            real += term.B / (1 - term.C * perMicrometre * perMicrometre);
        foreach ((double plasma, double resonance, double damping) in Oscillators)
        {
            double detuning = resonance * resonance - frequency * frequency, friction = damping * frequency;
            double strength = plasma * plasma / (detuning * detuning + friction * friction);
            real += strength * detuning;
            imaginary += strength * friction;
        }

        return new Complex(real, imaginary);
    }
}

/// <summary>A material that is made from another, and holds where that one does.</summary>
internal abstract class DerivedMaterial : Material
{
    protected DerivedMaterial(Material original)
    {
        Original = original;
        Name = original.Name;
        Path = original.Path;
        Note = original.Note;
        ShortestWavelength = original.ShortestWavelength;
        LongestWavelength = original.LongestWavelength;
    }

    public Material Original { get; }

    internal override double TabulatedUpTo => Original.TabulatedUpTo;
}

internal sealed class LosslessMaterial(Material original) : DerivedMaterial(original)
{
    internal override Complex Evaluate(double wavelength) => Original.Evaluate(wavelength).Real;
}

internal sealed class LossyMaterial : DerivedMaterial
{
    public LossyMaterial(Material original, double lossTangent, double conductivity)
        : base(original)
    {
        if (!(lossTangent >= 0 && conductivity >= 0 && double.IsFinite(lossTangent + conductivity)))
            throw new ArgumentException("A loss tangent and a conductivity must be finite and not negative.");
        LossTangent = lossTangent;
        Conductivity = conductivity;
    }

    public double LossTangent { get; }

    public double Conductivity { get; }

    internal override Complex? FixedEpsilon =>
        Conductivity == 0 && Original.FixedEpsilon is not null ? Evaluate(1) : null;

    internal override bool HasGain => Original.HasGain;

    internal override Complex Evaluate(double wavelength)
    {
        Complex epsilon = Original.Evaluate(wavelength);

        // σ/(ω·ε₀) is σ·Z₀·λ/2π.
        double conduction = Conductivity == 0 ? 0 : Conductivity * FreeSpace * wavelength / Math.Tau;
        return epsilon + new Complex(0, Math.Abs(epsilon.Real) * LossTangent + conduction);
    }
}
