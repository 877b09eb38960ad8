namespace QnmFast.Structures;

/// <summary>A layer of some thickness.</summary>
internal sealed record Slab(double Thickness, Pattern Pattern)
{
    private readonly Lazy<NormalField> normals = new(() => new NormalField(Pattern));

    /// <summary>Kept here, since every discretization shares it.</summary>
    public NormalField Normals => normals.Value;
}

/// <summary>A conducting sheet on a face of the slabs, which are counted from the front.</summary>
/// <param name="Face">The number of slabs before it.</param>
/// <param name="IsAperture">Whether its shapes are cut from the metal.</param>
/// <param name="Outline">Its shapes, as material 1.</param>
internal sealed record Sheet(int Face, bool IsAperture, Pattern Outline)
{
    private readonly Lazy<SheetBlocks> blocks = new(() => new SheetBlocks(Outline));

    /// <summary>Kept here, since every discretization shares them.</summary>
    public SheetBlocks Blocks => blocks.Value;
}

/// <summary>A structure's geometry in units of its longer period, with the origin at its centre of symmetry.</summary>
internal sealed class UnitCell
{
    public UnitCell(Structure structure)
    {
        Structure = structure;
        Planar lattice = structure.Lattice;
        Size = structure.Varies(1) ? Math.Max(lattice.X, lattice.Y) : lattice.X;
        Period = 1 / Size * lattice;
        List<Slab> slabs = [];
        List<Sheet> sheets = [];
        foreach (Layer layer in structure.Layers.Select(layer => layer.Scaled(1 / Size)))
        {
            if (layer.Thickness > 0)
                slabs.Add(new Slab(layer.Thickness, Pattern.Of(layer, Period)));
            else if (layer.IsSheet && SheetOf(layer, slabs.Count) is { } sheet)
                sheets.Add(sheet);
        }

        (Planar origin, Symmetries) = FindCenter([.. slabs.Select(slab => slab.Pattern)], [.. sheets]);
        Slabs = [.. slabs.Select(slab => new Slab(slab.Thickness, slab.Pattern.SeenFrom(origin)))];
        Sheets = [.. sheets.Select(sheet => new Sheet(sheet.Face, sheet.IsAperture, sheet.Outline.SeenFrom(origin)))];

        Planar incidence = IsNormal ? default : Planar.AtAngle(structure.Options.Azimuth);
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

    public Planar Period { get; }

    public Slab[] Slabs { get; }

    public Sheet[] Sheets { get; }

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

    /// <summary>Whether a sheet has anything to solve for, as a ground plane has not.</summary>
    public bool HasEdges => Array.Exists(Sheets, sheet => !sheet.Outline.IsUniform);

    /// <summary>The tangential electric field of the TM wave, which is 0, or of the TE wave.</summary>
    public Planar Field(int polarization)
    {
        Planar plane = Planar.AtAngle(Structure.Options.Azimuth);
        return polarization == 0 ? plane : plane.Left;
    }

    /// <summary>The places, modulo half a period, about which a flip could take the first shape to another.</summary>
    private static double[] CandidateCenters(Pattern[] patterns, int axis)
    {
        foreach (Pattern pattern in patterns)
        {
            CellShape[] bounded = Array.FindAll(pattern.Shapes, shape => !shape.Spans(axis, pattern.Period));
            if (bounded.Length == 0)
                continue;
            IEnumerable<double> halfway = bounded.Select(shape => (shape.Middle[axis] + bounded[0].Middle[axis]) / 2);
            return Pattern.AroundPeriod(halfway, pattern.Period[axis] / 2)[..^1];
        }

        return [0];
    }

    private static (Planar Center, Flip[] Flips) FindCenter(Pattern[] patterns, Sheet[] sheets)
    {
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
            let flips = Array.FindAll(Flip.All, flip => Keeps(flip, center))

            // Two flips imply the third. At the limit of rounding only two may pass, and are no group.
            select (Center: center, Flips: flips.Length == 3 ? flips[..2] : flips);
        return centers.MaxBy(candidate => candidate.Flips.Length);
    }

    /// <summary>Patches that cover the cell are a ground plane, and apertures that do are nothing.</summary>
    private Sheet? SheetOf(Layer layer, int face)
    {
        bool isAperture = layer.Sheet == SheetKind.Apertures;
        var outline = Pattern.Of(layer, Period);
        if (outline.IsUniform || outline.Boundary.Length > 0)
            return new Sheet(face, isAperture, outline);
        return isAperture ? null : new Sheet(face, IsAperture: true, Pattern.Of(Layer.Apertures([]), Period));
    }
}
