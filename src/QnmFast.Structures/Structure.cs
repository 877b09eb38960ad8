namespace QnmFast.Structures;

/// <summary>Which field lies along the layers and the grating's ridges.</summary>
public enum Polarization
{
    /// <summary>The electric field.</summary>
    TE,

    /// <summary>The magnetic field.</summary>
    TM,
}

/// <summary>What a <see cref="Structure"/> holds besides its layers.</summary>
public sealed record StructureOptions
{
    /// <summary>The angle of incidence in degrees, in the medium of port 1.</summary>
    public double Angle { get; init; }

    /// <summary>The polarization.</summary>
    public Polarization Polarization { get; init; }

    /// <summary>The period; needed only with segmented layers.</summary>
    public double? Period { get; init; }

    /// <summary>The permittivity of the medium at port 1.</summary>
    public double FrontEpsilon { get; init; } = 1;

    /// <summary>The permittivity of the medium at port 2.</summary>
    public double BackEpsilon { get; init; } = 1;
}

/// <summary>
/// Layers from port 1 to port 2, lit by a plane wave at a fixed angle. Frequencies are in c/length. The ports sit on the outer
/// faces and measure the tangential electric field, normalized to power.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Naming",
    "CA1716",
    Justification = "The word of the field, the files and the commands; only Visual Basic reserves it.")]
public sealed class Structure
{
    /// <summary>Checks and copies a structure.</summary>
    /// <exception cref="ArgumentException">Something is out of range, or a layer's widths do not add up to the period.</exception>
    public Structure(IEnumerable<Layer> layers, StructureOptions? options = null)
    {
        (Layers, Options) = ([.. layers], options ?? new());
        if (!(Math.Abs(Options.Angle) < 90))
            throw new ArgumentException(Invariant($"angle: {Options.Angle} is not between −90 and 90 degrees."));
        if (!(Options.FrontEpsilon > 0 && Options.BackEpsilon > 0 && double.IsFinite(Options.FrontEpsilon + Options.BackEpsilon)))
            throw new ArgumentException("ambient: both permittivities must be positive and finite.");
        if (Options.BackEpsilon <= Tangential * Tangential)
            throw new ArgumentException("angle: the wave is totally reflected, so no power can leave by port 2.");
        if (Options.Period is not (null or (> 0 and < double.PositiveInfinity)) || !Enum.IsDefined(Options.Polarization))
            throw new ArgumentException("period: it must be positive and finite, and the polarization TE or TM.");
        foreach ((int i, Layer layer) in Layers.Index().Where(layer => layer.Item.IsSegmented))
        {
            double sum = layer.Segments.Sum(segment => segment.Width);
            if (Options.Period is not { } period)
                throw new ArgumentException(Invariant($"layers[{i}]: it has segments, so the structure needs a period."));
            if (Math.Abs(sum - period) > 1e-9 * period)
                throw new ArgumentException(Invariant($"layers[{i}]: the widths add up to {sum:g12}, not to the period {period}."));
        }
    }

    /// <summary>The layers, from port 1.</summary>
    public IReadOnlyList<Layer> Layers { get; }

    /// <summary>The incidence, the period and the outer media.</summary>
    public StructureOptions Options { get; }

    /// <summary>
    /// The frequency past which a grating diffracts, so that two ports no longer hold all the power; infinite for a stack.
    /// </summary>
    public double Cutoff => Cutoffs(1).DefaultIfEmpty(double.PositiveInfinity).Min();

    internal bool IsGrating => Layers.Any(layer => !layer.IsUniform);

    internal bool IsLossy => Layers.Any(layer => layer.Segments.Any(segment => segment.Epsilon.Imaginary != 0));

    /// <summary>kₓ/k₀ = √ε₁·sin θ, the same in every layer and at every complex frequency.</summary>
    internal double Tangential => Math.Sqrt(Options.FrontEpsilon) * double.SinPi(Options.Angle / 180);

    /// <summary>Σ n·d over the densest material of each layer; a wave's phase changes by about 2π times this per unit frequency.</summary>
    internal double OpticalThickness =>
        Layers.Sum(layer =>
            layer.Thickness * layer.Segments.Max(segment => Math.Sqrt(segment.Epsilon.Magnitude + Tangential * Tangential)));

    /// <summary>Engineers write a loss with the other sign, so gain is always pointed out.</summary>
    internal string[] GainWarning => Layers.Any(layer => layer.Segments.Any(segment => segment.Epsilon.Imaginary < 0))
        ? ["A permittivity with a negative imaginary part amplifies. Under exp(−iωt) a loss is positive."]
        : [];

    /// <summary>The same structure with real permittivities.</summary>
    public Structure Lossless() => WithLoss(0);

    /// <summary>Where the orders ±1 … ±<paramref name="orders"/> start to radiate on either side.</summary>
    internal IEnumerable<double> Cutoffs(int orders) =>
        from order in Enumerable.Range(1, IsGrating ? orders : 0)
        from epsilon in new[] { Options.FrontEpsilon, Options.BackEpsilon }
        from tangential in new[] { Tangential, -Tangential }
        select order / (Options.Period!.Value * (Math.Sqrt(epsilon) + tangential));

    /// <summary>The structure with a fraction of its absorption and gain.</summary>
    internal Structure WithLoss(double fraction)
    {
        Complex Scaled(Complex epsilon) => new(epsilon.Real, epsilon.Imaginary * fraction);
        return new(Layers.Select(layer => layer.IsSegmented
            ? new Layer(layer.Thickness, layer.Segments.Select(segment => segment with { Epsilon = Scaled(segment.Epsilon) }))
            : new Layer(layer.Thickness, Scaled(layer.Segments[0].Epsilon))), Options);
    }
}
