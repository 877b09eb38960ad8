namespace QnmFast.Structures;

/// <summary>
/// Layers from port 1 to port 2, lit by a plane wave at a fixed angle. Frequencies are in c/length. The ports sit on
/// the outer faces and measure the tangential electric field, normalized to power.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Naming",
    "CA1716",
    Justification = "The word of the field, the files and the commands; only Visual Basic reserves it.")]
public sealed class Structure
{
    /// <summary>With this loss tangent, power falls by 1/e in about 8000 wavelengths.</summary>
    private const double ClearLossTangent = 2e-5;

    /// <summary>Checks and copies a structure.</summary>
    /// <exception cref="ArgumentException">
    /// Something is out of range, or a layer's widths do not add up to the period.
    /// </exception>
    public Structure(IEnumerable<Layer> layers, StructureOptions? options = null)
        : this([.. layers], options ?? new StructureOptions(), check: true)
    {
    }

    private Structure(Layer[] layers, StructureOptions options, bool check)
    {
        Layers = Array.AsReadOnly(layers);
        Options = options;
        Front = options.FrontMaterial ?? Material.FromEpsilon(options.FrontEpsilon);
        Back = options.BackMaterial ?? Material.FromEpsilon(options.BackEpsilon);
        IsGrating = Array.Exists(layers, layer => !layer.IsUniform);
        IsIncoherent = Array.Exists(layers, layer => layer.IsIncoherent);
        IsAnisotropic = layers.SelectMany(layer => layer.Fillings).Any(material => material is AnisotropicMaterial);
        if (!check)
            return;
        IsDispersive = Media.Append(Source).Any(material => material.FixedEpsilon is null);
        StructureChecks.Check(this);
    }

    /// <summary>The layers, from port 1.</summary>
    public IReadOnlyList<Layer> Layers { get; }

    /// <summary>The incidence, the period and the outer media.</summary>
    public StructureOptions Options { get; }

    /// <summary>The frequency past which a grating diffracts power away from the ports; infinite for a stack.</summary>
    public double Cutoff => Diffraction.Cutoffs(this, orders: 1).DefaultIfEmpty(double.PositiveInfinity).Min();

    /// <summary>Whether some layer is incoherent, so that it has powers and no S.</summary>
    public bool IsIncoherent { get; }

    /// <summary>What the readers of it and of its materials had to assume, in words.</summary>
    public IReadOnlyList<string> Notes =>
        Diagnostic.Join([Definition?.Notes ?? [], .. MaterialNotes]);

    private IEnumerable<IReadOnlyList<string>> MaterialNotes =>
        Media.Select(material => material.Note).OfType<string>().Distinct()
            .Select(note => Diagnostic.Note(Remark.Assumed, $"{note}"));

    /// <summary>
    /// The numbers that <see cref="With"/> can set: those that its file names, and then every other by its path.
    /// </summary>
    public IReadOnlyList<StructureParameter> Parameters => ParameterTable.All;

    internal ParameterTable ParameterTable => field ??= new ParameterTable(this);

    /// <summary>Null for a structure that was made in code, or derived from another.</summary>
    internal StructureDefinition? Definition { get; private init; }

    internal Material Front { get; }

    internal Material Back { get; }

    /// <summary>The medium that the angle is measured in.</summary>
    internal Material Source => Options.Source ?? Front;

    /// <summary>
    /// Whether some material depends on the wavelength. If so, only <see cref="At"/> has permittivities.
    /// </summary>
    internal bool IsDispersive { get; private init; }

    /// <summary>Whether some layer is not uniform.</summary>
    internal bool IsGrating { get; }

    internal bool IsAnisotropic { get; }

    /// <summary>Whether it is more than an isotropic stack or lamellar grating in one polarization.</summary>
    internal bool IsCrossed =>
        PortsPerSide == 2
        || IsAnisotropic
        || Layers.Any(layer => layer.IsSheet || layer.Shapes.Count > 0)
        || (Options.Azimuth != 0 && IsGrating);

    internal int PortsPerSide => PortsOf(Options.Polarization);

    /// <summary>The lattice. Any period will do along a direction in which nothing changes.</summary>
    internal Lattice Lattice => Options.Lattice is null || !IsGrating
        ? new(new Planar(Options.Period ?? 1, Options.PeriodY ?? Options.Period ?? 1))
        : Lattice.Of(Options.Vectors.First, Options.Vectors.Second);

    /// <summary>Every material.</summary>
    internal IEnumerable<Material> Media => Layers.SelectMany(layer => layer.Materials).Concat([Front, Back]);

    /// <summary>Every material, with the place that messages call it by.</summary>
    internal IEnumerable<(string Place, Material Material)> Materials =>
        Layers.SelectMany((layer, i) => layer.Materials.Select(material => (Invariant($"layers[{i}]"), material)))
            .Concat([("ambient[0]", Front), ("ambient[1]", Back)]);

    internal double FrontEpsilon => Front.FixedEpsilon!.Value.Real;

    internal Complex BackEpsilon => Back.FixedEpsilon!.Value;

    internal bool IsLossy =>
        BackEpsilon.Imaginary != 0
        || Layers.SelectMany(Epsilons).Any(epsilon => epsilon.Imaginary != 0)
        || Layers.Any(layer => !layer.Impedance.IsPerfect);

    /// <summary>kₓ/k₀ = √ε₁·sin θ, the same in every layer and at every complex frequency.</summary>
    internal double Tangential => Math.Sqrt(Source.FixedEpsilon!.Value.Real) * double.SinPi(Options.Angle / 180);

    /// <summary>Whether a wave can leave by the far side, which must be transparent and not reflect totally.</summary>
    internal bool HasBackPort => BackEpsilon.Real > Tangential * Tangential && IsTransparent(BackEpsilon);

    /// <summary>
    /// Σ n·d over the densest material of each coherent layer.
    /// A wave's phase changes by about 2π times this per unit frequency.
    /// </summary>
    internal double OpticalThickness =>
        Layers.Where(layer => !layer.IsIncoherent).Sum(layer =>
            layer.Thickness * Epsilons(layer).Max(epsilon => Math.Sqrt(epsilon.Magnitude + Tangential * Tangential)));

    internal bool HasGain => Media.Any(material => material.HasGain);

    /// <summary>Engineers write a loss with the other sign, so gain is always pointed out.</summary>
    internal Diagnostic[] GainWarning => HasGain
        ? [new(
            Doubt.AmplifyingMaterial,
            $"A permittivity with a negative imaginary part amplifies. "
            + $"Under exp(−iωt) a loss is positive, and so is the k of an index.")]
        : [];

    /// <summary>
    /// The structure with other values of some of its <see cref="Parameters"/>. Formulas follow the names that they
    /// hold, and a layer's last segment takes up whatever width the others leave.
    /// </summary>
    /// <exception cref="ArgumentException">A name is unknown, or the values make no valid structure.</exception>
    public Structure With(params IEnumerable<(string Name, double Value)> values) =>
        ParameterTable.With(values.Select(each => KeyValuePair.Create(each.Name, each.Value)));

    /// <summary>The same structure with real permittivities and perfectly conducting sheets.</summary>
    public Structure Lossless() => new(
        Layers.Select(layer =>
            layer.IsSheet ? layer.WithImpedance(default) : layer.WithMaterials(material => material.Lossless())),
        Options with { BackMaterial = Options.BackMaterial?.Lossless() });

    /// <summary>Whether a wave crosses some ten thousand wavelengths of a medium, as it does in any glass.</summary>
    internal static bool IsTransparent(Complex epsilon) =>
        Math.Abs(epsilon.Imaginary) <= ClearLossTangent * epsilon.Real;

    /// <summary>The number of ports on each side.</summary>
    internal static int PortsOf(Polarization polarization) =>
        polarization is Polarization.Both or Polarization.Circular ? 2 : 1;

    internal static IEnumerable<Complex> Epsilons(Layer layer) =>
        layer.Materials.Select(material => material.FixedEpsilon!.Value);

    internal Structure DefinedBy(StructureDefinition definition) =>
        new([.. Layers], Options, check: false) { Definition = definition, IsDispersive = IsDispersive };

    /// <summary>Whether the structure changes along the rows of its lattice, which is axis 0, or across them.</summary>
    internal bool Varies(int axis)
    {
        Lattice lattice = Lattice;
        bool Ends(CellShape shape) => !shape.InFrame(lattice.Turn).Spans(axis, lattice);
        return Layers.Any(layer => layer.IsSegmented ? axis == 0 && !layer.IsUniform : layer.Shapes.Any(Ends));
    }

    /// <summary>Refuses an incoherent structure something that rests on phases.</summary>
    /// <param name="what">What it lacks, such as "modes".</param>
    internal void RequireCoherence(string what)
    {
        if (!IsIncoherent)
            return;
        throw new ArgumentException(
            Invariant($"layers[{Layers.TakeWhile(layer => !layer.IsIncoherent).Count()}] is incoherent: ")
            + $"waves add in power there and their phases are lost, so the structure has no {what}. "
            + "Ask for powers, or give that layer as the far ambient medium.");
    }

    /// <summary>The structure with each material fixed at its value for one frequency.</summary>
    internal Structure At(Complex frequency)
    {
        if (!IsDispersive)
            return this;
        Material Fixed(Material material, Complex at) => Material.FromEpsilon(Dispersion.Epsilon(this, material, at));
        Layer[] layers = [.. Layers.Select(layer => layer.WithMaterials(material => Fixed(material, frequency)))];
        var outer = Options with
        {
            FrontMaterial = Fixed(Front, frequency.Real),
            BackMaterial = Fixed(Back, frequency.Real),
            Source = Options.Source is null ? null : Fixed(Source, frequency.Real),
        };
        return new Structure(layers, outer, check: false);
    }

    /// <summary>The same device, measured in another unit of length, in metres.</summary>
    internal Structure InUnit(double lengthUnit)
    {
        double factor = Options.LengthUnit!.Value / lengthUnit;
        StructureOptions options = Options.Scaled(factor) with { LengthUnit = lengthUnit };
        return new Structure(Layers.Select(layer => layer.Scaled(factor)), options);
    }

    /// <summary>The structure with a fraction of its layers' absorption and gain.</summary>
    internal Structure WithLoss(double fraction)
    {
        Material Scaled(Material material)
        {
            Complex epsilon = material.FixedEpsilon!.Value;
            return Material.FromEpsilon(new Complex(epsilon.Real, epsilon.Imaginary * fraction));
        }

        return new Structure(Layers.Select(layer => layer.WithMaterials(Scaled)), Options);
    }
}
