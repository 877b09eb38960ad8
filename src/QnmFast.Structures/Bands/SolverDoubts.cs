namespace QnmFast.Structures;

/// <summary>Where a structure's model stops holding, as far as that shows before any solve.</summary>
internal static class SolverDoubts
{
    /// <summary>Through fewer wavelengths of a layer, no lamp or roughness washes out the fringes.</summary>
    private const double ThinnestIncoherent = 1;

    public static Diagnostic[] OfDiffraction(Structure structure, double highest, int harmonics)
    {
        double cutoff = structure.Cutoff;
        if (!(highest > cutoff))
            return [];
        Diagnostic diffracts = new(
            Doubt.Diffraction,
            $"Past {Phrase.At(cutoff)} the grating diffracts, so the ports no longer hold all the power.");
        int needed = Diffraction.HarmonicsForOrders(structure, highest);
        if (harmonics >= needed)
            return [diffracts];
        Diagnostic leftOut = new(
            Doubt.OrdersLeftOut,
            $"At {Phrase.At(highest)} it takes {needed} harmonics to hold every order that travels. "
            + $"With {harmonics}, the power of the others is wrongly given to those that are held.");
        return [diffracts, leftOut];
    }

    public static Diagnostic[] OfIncoherence(Structure structure, double highest)
    {
        if (!structure.IsIncoherent || highest == 0)
            return [];
        double Wavelengths(Layer layer) => layer.Thickness * highest
            * Math.Sqrt(Dispersion.Epsilon(structure, layer.Segments[0].Material, highest).Magnitude);
        return
        [
            .. from each in structure.Layers.Index()
               where each.Item.IsIncoherent && Wavelengths(each.Item) < ThinnestIncoherent
               select new Diagnostic(
                   Doubt.ThinIncoherent,
                   $"layers[{each.Index}] is incoherent, but only {Wavelengths(each.Item):g2} wavelengths thick. "
                   + $"Such a film interferes; check its unit, or leave it coherent."),
        ];
    }

    /// <summary>A sheet is one shunt impedance Z, which passes an amplitude of about 2Z/Z₀.</summary>
    public static Diagnostic[] OfSkins(Structure structure, double highest)
    {
        Layer[] screens =
            [.. structure.Layers.Where(each => each is { Sheet: SheetKind.Apertures, Conductivity: > 0 })];
        if (screens.Length == 0 || highest == 0)
            return [];
        double wavelength = (structure.Options.LengthUnit ?? 1) / highest;
        double leak = 20 * Math.Log10(2 * screens.Max(screen => screen.Impedance.At(wavelength).Magnitude));
        return
        [
            new(
                Remark.Accuracy,
                $"A sheet with a conductivity passes about {leak:f0} dB where solid metal would pass nothing, "
                + $"so a transmission that low is too high. For a shield, give the metal as a layer."),
        ];
    }
}
