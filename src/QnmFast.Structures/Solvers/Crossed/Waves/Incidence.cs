namespace QnmFast.Structures;

/// <summary>The wave and the materials at one frequency, in the units of a <see cref="UnitCell"/>.</summary>
/// <param name="K">The wavenumber in vacuum.</param>
/// <param name="InPlane">The incident wavevector's part along the layers.</param>
/// <param name="Front">The permittivity at port 1.</param>
/// <param name="Back">The permittivity behind the layers.</param>
/// <param name="Epsilons">The permittivities of each slab's materials.</param>
internal sealed record Incidence(double K, Planar InPlane, Complex Front, Complex Back, Complex[][] Epsilons)
{
    /// <summary>
    /// While the layers are solved, the specular waves are ended in this lossless admittance, over i, in place of the
    /// outer media. That keeps the matrices real. Any value will do that no round-numbered structure resonates with.
    /// </summary>
    public const double Termination = 0.7390851332;

    /// <summary>
    /// An admittance is infinite where a layer is a whole number of half waves thick, and round numbers hit that
    /// exactly. Moving ε by the root of the precision keeps half the digits there, and costs as few elsewhere.
    /// </summary>
    private const double Detuning = 1 + 1.4e-8;

    public static Incidence On(UnitCell cell, double frequency)
    {
        Structure structure = cell.Structure;
        Complex Epsilon(Material material) => Dispersion.Epsilon(structure, material, frequency);
        Complex[] InSlab(Slab slab) => Array.ConvertAll(slab.Pattern.Materials, each => Detuning * Epsilon(each));

        double k = Math.Tau * frequency * cell.Size;
        double front = Epsilon(structure.Front).Real;
        double tangential = k * Math.Sqrt(front) * double.SinPi(structure.Options.Angle / 180);
        Planar inPlane = tangential * Planar.AtAngle(structure.Options.Azimuth);
        return new Incidence(k, inPlane, front, Epsilon(structure.Back), Array.ConvertAll(cell.Slabs, InSlab));
    }

    public Planar Wavevector(Order order) => InPlane + order.Offset;

    /// <summary>The same materials and angle at a multiple of the frequency.</summary>
    public Incidence Scaled(double factor) => this with { K = factor * K, InPlane = factor * InPlane };

    /// <summary>What an order meets outside the layers, in a medium of a given permittivity.</summary>
    public (Complex TM, Complex TE) Outside(Complex epsilon, Order order) =>
        order.IsSpecular ? (Termination, Termination) : SlabAdmittance.OfHalfSpace(epsilon, K, Wavevector(order));

    /// <summary>Whether nothing is absorbed, and no order but the specular one carries power away.</summary>
    public bool IsReactive(Order[] orders) =>
        Back.Imaginary == 0
        && Epsilons.SelectMany(slab => slab).All(epsilon => epsilon.Imaginary == 0)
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
