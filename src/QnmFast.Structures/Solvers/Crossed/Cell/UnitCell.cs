namespace QnmFast.Structures;

/// <summary>A layer of some thickness, with its index in the structure.</summary>
internal sealed record Slab(int Layer, double Thickness, Pattern Pattern)
{
    private readonly Lazy<NormalField> normals = new(() => new NormalField(Pattern));

    /// <summary>Kept here, since every discretization shares it.</summary>
    public NormalField Normals => normals.Value;

    /// <summary>Whether it is uniform and isotropic, so that each order crosses it alone, as TM and TE.</summary>
    public bool IsPlain => Pattern.Materials is [not AnisotropicMaterial];
}

/// <summary>A conducting sheet on a face of the slabs, which are counted from the front.</summary>
/// <param name="Layer">Its index in the structure.</param>
/// <param name="Face">The number of slabs before it.</param>
/// <param name="IsAperture">Whether its shapes are cut from the metal.</param>
/// <param name="Outline">Its shapes, as material 1.</param>
internal sealed record Sheet(int Layer, int Face, bool IsAperture, Pattern Outline)
{
    private readonly Lazy<SheetBlocks> blocks = new(() => new SheetBlocks(Outline));

    /// <summary>Kept here, since every discretization shares them.</summary>
    public SheetBlocks Blocks => blocks.Value;
}

/// <summary>A lossy sheet with no edges, which is no more than an admittance across its face.</summary>
internal readonly record struct Film(int Layer, int Face);

/// <summary>
/// A structure's geometry in its lattice's frame, in units of the longer side of that lattice's box, and with the
/// origin at its centre of symmetry.
/// </summary>
internal sealed class UnitCell
{
    public UnitCell(Structure structure)
    {
        Structure = structure;
        Lattice lattice = structure.Lattice;
        Size = structure.Varies(1) ? Math.Max(lattice.Box.X, lattice.Box.Y) : lattice.X;
        Lattice = lattice.Scaled(1 / Size);
        Plane = Planar.AtAngle(structure.Options.Azimuth - lattice.Turn);
        List<Slab> slabs = [];
        List<Sheet> sheets = [];
        List<Film> films = [];
        foreach ((int index, Layer layer) in structure.Layers.Select(layer => layer.Scaled(1 / Size)).Index())
        {
            if (layer.Thickness > 0)
                slabs.Add(new Slab(index, layer.Thickness, Pattern.Of(layer, Lattice)));
            if (!layer.IsSheet || SheetOf(layer, index, slabs.Count) is not { } sheet)
                continue;
            if (sheet.Outline.IsUniform && !layer.Impedance.IsPerfect)
                films.Add(new Film(index, sheet.Face));
            else
                sheets.Add(sheet);
        }

        (Origin, Symmetries) = FindCenter([.. slabs.Select(slab => slab.Pattern)], [.. sheets]);
        Slabs = [.. slabs.Select(slab => new Slab(slab.Layer, slab.Thickness, slab.Pattern.SeenFrom(Origin)))];
        Sheets = [.. sheets.Select(at => new Sheet(at.Layer, at.Face, at.IsAperture, at.Outline.SeenFrom(Origin)))];
        Films = [.. films];

        Planar incidence = IsNormal ? default : Plane;
        Group = Array.FindAll(Symmetries, flip => flip.Of(incidence) == incidence);

        Polarizations = structure.Options.Polarization switch
        {
            Polarization.TM => [0],
            Polarization.TE => [1],
            _ => [0, 1],
        };
        IEnumerable<int> lit = Enumerable.Range(0, 2).Where(axis => Polarizations.Any(port => Field(port)[axis] != 0));
        Sector[] sectors = [.. lit.Select(axis => new Sector(Group, axis))];
        Sectors = sectors[0].Holds(1) ? sectors[..1] : sectors;
    }

    public Structure Structure { get; }

    /// <summary>The unit of length here, in the structure's own.</summary>
    public double Size { get; }

    public Lattice Lattice { get; }

    /// <summary>The centre of symmetry, as seen from the structure's own origin.</summary>
    public Planar Origin { get; }

    /// <summary>The direction of the plane of incidence.</summary>
    public Planar Plane { get; }

    public Slab[] Slabs { get; }

    public Sheet[] Sheets { get; }

    public Film[] Films { get; }

    /// <summary>The flips that keep the geometry, the identity first.</summary>
    public Flip[] Symmetries { get; }

    /// <summary>Those that keep the incidence too.</summary>
    public Flip[] Group { get; }

    /// <summary>The polarizations that are ports: 0 for TM, and 1 for TE.</summary>
    public int[] Polarizations { get; }

    /// <summary>The sectors that the ports' waves have a part in.</summary>
    public Sector[] Sectors { get; }

    public bool IsNormal => Structure.Options.Angle == 0;

    /// <summary>
    /// Whether every series and every transform is real: those of patterns are if a half turn keeps the geometry, and
    /// those of sheets if it keeps the incidence too.
    /// </summary>
    public bool AllowsRealMatrices => (HasEdges ? Group : Symmetries).Contains(Flip.HalfTurn);

    public bool HasPatterns => Array.Exists(Slabs, slab => !slab.Pattern.IsUniform);

    /// <summary>Whether some waves are solved together. Between bare sheets, each goes its own way.</summary>
    public bool HasCoupledWaves => HasPatterns || !HasEdges;

    /// <summary>Whether a sheet has anything to solve for, as a ground plane has not.</summary>
    public bool HasEdges => Array.Exists(Sheets, sheet => !sheet.Outline.IsUniform);

    /// <summary>The tangential electric field of the TM wave, which is 0, or of the TE wave.</summary>
    public Planar Field(int polarization) => polarization == 0 ? Plane : Plane.Left;

    /// <summary>A harmonic's numbers of cycles along the structure's own two vectors.</summary>
    public (int M, int N) OrderOf(Harmonic harmonic)
    {
        Planar cycles = 1 / Size * Lattice.Reciprocal(harmonic.X, harmonic.Y).FromFrame(Lattice.Frame);
        (Planar first, Planar second) = Structure.Options.Vectors;
        return ((int)Math.Round(cycles.Dot(first)), (int)Math.Round(cycles.Dot(second)));
    }

    /// <summary>The places, modulo half a period, about which a flip could take the first shape to another.</summary>
    private static double[] CandidateCenters(Pattern[] patterns, int axis)
    {
        foreach (Pattern pattern in patterns)
        {
            CellShape[] bounded = Array.FindAll(pattern.Shapes, shape => !shape.Spans(axis, pattern.Lattice));
            if (bounded.Length == 0)
                continue;
            IEnumerable<double> halfway = bounded.Select(shape => (shape.Middle[axis] + bounded[0].Middle[axis]) / 2);
            Lattice lattice = pattern.Lattice;
            if (!lattice.IsOblique)
                return Pattern.AroundPeriod(halfway, lattice[axis] / 2)[..^1];

            // Half a step to the next row is a step along x too.
            double step = axis == 0 ? lattice.Shear * lattice.X / 2 : 0;
            return Pattern.Distinct(halfway.SelectMany(place => new[] { place, place + step }));
        }

        return [0];
    }

    private (Planar Center, Flip[] Flips) FindCenter(Pattern[] patterns, Sheet[] sheets)
    {
        Flip[] ofLattice = Lattice.Shear is 0 or 0.5 ? Flip.All : [Flip.Identity, Flip.HalfTurn];
        bool Keeps(Flip flip, Planar center) =>
            flip == Flip.Identity
            || (Array.TrueForAll(patterns, pattern => pattern.IsSymmetric(flip, center))
                && Array.TrueForAll(sheets, sheet => sheet.Outline.IsSymmetric(flip, center))
                && Array.TrueForAll(sheets, sheet => SheetGrid.IsSymmetric(sheet.Outline.SeenFrom(center), flip)));

        Pattern[] all = [.. sheets.Select(sheet => sheet.Outline), .. patterns];
        var centers =
            from x in CandidateCenters(all, 0)
            from y in CandidateCenters(all, 1)
            let center = new Planar(x, y)
            let flips = Array.FindAll(ofLattice, flip => Keeps(flip, center))

            // Two flips imply the third. At the limit of rounding only two may pass, and are no group.
            select (Center: center, Flips: flips.Length == 3 ? flips[..2] : flips);
        return centers.MaxBy(candidate => candidate.Flips.Length);
    }

    /// <summary>
    /// Patches that cover the cell are a ground plane, and apertures that do are nothing. A loss acts on the current in
    /// the metal, so a lossy sheet is always solved for that.
    /// </summary>
    private Sheet? SheetOf(Layer layer, int index, int face)
    {
        bool isAperture = layer.Sheet == SheetKind.Apertures;
        var outline = Pattern.Of(layer, Lattice);
        if (outline.Boundary.Length > 0 && isAperture && !layer.Impedance.IsPerfect)
            return new Sheet(index, face, IsAperture: false, outline.Complement());
        if (outline.IsUniform || outline.Boundary.Length > 0)
            return new Sheet(index, face, isAperture, outline);
        return isAperture ? null : new Sheet(index, face, IsAperture: true, Pattern.Of(Layer.Apertures([]), Lattice));
    }
}
