namespace QnmFast.Structures;

/// <summary>A diagonal permittivity.</summary>
internal readonly record struct Tensor(Complex XX, Complex YY, Complex ZZ)
{
    public bool IsLossless => XX.Imaginary == 0 && YY.Imaginary == 0 && ZZ.Imaginary == 0;

    public double Largest => Math.Max(XX.Magnitude, Math.Max(YY.Magnitude, ZZ.Magnitude));

    public Complex this[int axis] => axis == 0 ? XX : axis == 1 ? YY : ZZ;
}

/// <summary>The wave and the materials at one frequency, in the units of a <see cref="UnitCell"/>.</summary>
/// <param name="K">The wavenumber in vacuum.</param>
/// <param name="InPlane">The incident wavevector's part along the layers.</param>
/// <param name="Front">The permittivity at port 1.</param>
/// <param name="Back">The permittivity behind the layers.</param>
/// <param name="Epsilons">The permittivities of each slab's materials.</param>
/// <param name="Sheets">The impedance of each sheet's metal.</param>
/// <param name="Films">The admittance over i of the film on each face; zero where there is none.</param>
internal sealed record Incidence(
    double K, Planar InPlane, Complex Front, Complex Back, Tensor[][] Epsilons, Complex[] Sheets, Complex[] Films)
{
    /// <summary>
    /// While the layers are solved, the specular waves are ended in this lossless admittance, over i, in place of the
    /// outer media. That keeps the matrices real. Any value will do that no round-numbered structure resonates with.
    /// </summary>
    public const double Termination = 0.7390851332;

    /// <summary>
    /// From a sheet's metal the elimination starts at a short circuit, and a round number of quarter waves then makes
    /// it singular. Moving ε by the root of the precision keeps half the digits there, and costs as few elsewhere.
    /// </summary>
    private const double Detuning = 1 + 1.4e-8;

    public static Incidence On(UnitCell cell, double frequency)
    {
        Structure structure = cell.Structure;
        Complex Epsilon(Material material) => Dispersion.Epsilon(structure, material, frequency);
        double detuning = cell.Sheets.Length > 0 ? Detuning : 1;
        Complex Along(Material material, int axis) => detuning * Epsilon(material.Along(axis));
        Tensor[] InSlab(Slab slab) =>
            Array.ConvertAll(slab.Pattern.Materials, m => new Tensor(Along(m, 0), Along(m, 1), Along(m, 2)));
        Complex Impedance(int layer) =>
            structure.Layers[layer].Impedance.At((structure.Options.LengthUnit ?? 1) / frequency);

        var films = new Complex[cell.Slabs.Length + 1];
        foreach (Film film in cell.Films)
            films[film.Face] = -Complex.ImaginaryOne / Impedance(film.Layer);

        double k = Math.Tau * frequency * cell.Size;
        double tangential = k * Math.Sqrt(Epsilon(structure.Source).Real) * double.SinPi(structure.Options.Angle / 180);
        return new Incidence(
            k,
            tangential * cell.Plane,
            Epsilon(structure.Front).Real,
            Epsilon(structure.Back),
            Array.ConvertAll(cell.Slabs, InSlab),
            Array.ConvertAll(cell.Sheets, sheet => Impedance(sheet.Layer)),
            films);
    }

    public Planar Wavevector(Order order) => InPlane + order.Offset;

    /// <summary>The same materials and angle at a multiple of the frequency.</summary>
    public Incidence Scaled(double factor) => this with { K = factor * K, InPlane = factor * InPlane };

    /// <summary>The tangential E, 1/√Y, of a TM (0) or a TE wave of unit power on one side.</summary>
    public Complex UnitAmplitude(bool isBehind, int polarization)
    {
        (Complex tm, Complex te) = SlabAdmittance.OfHalfSpace(isBehind ? Back : Front, K, InPlane);
        return 1 / Complex.Sqrt(Complex.ImaginaryOne * (polarization == 0 ? tm : te));
    }

    /// <summary>What an order meets outside the layers, in a medium of a given permittivity.</summary>
    public (Complex TM, Complex TE) Outside(Complex epsilon, Order order) =>
        order.IsSpecular ? (Termination, Termination) : SlabAdmittance.OfHalfSpace(epsilon, K, Wavevector(order));

    /// <summary>Whether nothing is absorbed, and no order but the specular one carries power away.</summary>
    public bool IsReactive(Order[] orders) =>
        Back.Imaginary == 0
        && Epsilons.SelectMany(slab => slab).All(epsilon => epsilon.IsLossless)
        && Sheets.Concat(Films).All(impedance => impedance == 0)
        && !Array.Exists(orders, IsDiffracted);

    /// <summary>Whether an order other than the specular one travels on either side.</summary>
    public bool IsDiffracted(Order order) => !order.IsSpecular && (Travels(order, Front) || Travels(order, Back));

    /// <summary>Whether an order carries power away through an outer medium. An opaque one absorbs it.</summary>
    public bool Travels(Order order, Complex medium)
    {
        Planar g = Wavevector(order);
        return Structure.IsTransparent(medium) && g.Dot(g) <= medium.Real * K * K;
    }
}
