namespace QnmFast.Structures;

/// <summary>Which field is normal to the plane of incidence: along y and a grating's ridges, at azimuth 0.</summary>
public enum Polarization
{
    /// <summary>The electric field.</summary>
    TE,

    /// <summary>The magnetic field.</summary>
    TM,

    /// <summary>
    /// Both, as four ports: TM and TE in front, then TM and TE behind. At azimuth 0 those are x and y.
    /// </summary>
    Both,

    /// <summary>
    /// Both, as the right and the left hand in front, and then behind. Each is reckoned along its wave's own direction.
    /// </summary>
    Circular,
}

/// <summary>What a <see cref="Structure"/> holds besides its layers.</summary>
public sealed record StructureOptions
{
    /// <summary>The angle of incidence in degrees, in the medium of port 1.</summary>
    public double Angle { get; init; }

    /// <summary>The polarization.</summary>
    public Polarization Polarization { get; init; }

    /// <summary>The turn of the plane of incidence from xz toward y, in degrees.</summary>
    public double Azimuth { get; init; }

    /// <summary>The period along x; needed only with segments or shapes.</summary>
    public double? Period { get; init; }

    /// <summary>The period along y; needed only with shapes.</summary>
    public double? PeriodY { get; init; }

    /// <summary>The two vectors of any lattice, in place of the periods.</summary>
    public ((double X, double Y) First, (double X, double Y) Second)? Lattice { get; init; }

    /// <summary>The permittivity of the medium at port 1.</summary>
    public double FrontEpsilon { get; init; } = 1;

    /// <summary>The permittivity of the medium at port 2.</summary>
    public double BackEpsilon { get; init; } = 1;

    /// <summary>The medium at port 1, in place of <see cref="FrontEpsilon"/>. It must be transparent.</summary>
    public Material? FrontMaterial { get; init; }

    /// <summary>The medium behind the layers, in place of <see cref="BackEpsilon"/>. It may absorb.</summary>
    public Material? BackMaterial { get; init; }

    /// <summary>
    /// The unit of the lengths in metres, such as 1e-9. A material that depends on the wavelength needs it.
    /// </summary>
    public double? LengthUnit { get; init; }

    /// <summary>The medium that the angle is measured in, for layers that lie deep within another structure.</summary>
    internal Material? Source { get; init; }

    /// <summary>The vectors that diffraction orders are counted by.</summary>
    internal (Planar First, Planar Second) Vectors => Lattice is var (first, second)
        ? (new Planar(first.X, first.Y), new Planar(second.X, second.Y))
        : (new Planar(Period ?? 1, 0), new Planar(0, PeriodY ?? Period ?? 1));

    /// <summary>The same with every length multiplied by a factor.</summary>
    internal StructureOptions Scaled(double factor) => this with
    {
        Period = Period * factor,
        PeriodY = PeriodY * factor,
        Lattice = Lattice is var (a, b) ? ((a.X * factor, a.Y * factor), (b.X * factor, b.Y * factor)) : null,
    };
}
