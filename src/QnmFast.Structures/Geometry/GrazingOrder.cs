namespace QnmFast.Structures;

/// <summary>One diffraction order on one side, whose cutoff can be followed as a structure changes.</summary>
/// <param name="M">The order along the rows of the lattice.</param>
/// <param name="N">The order across them.</param>
/// <param name="IsBehind">Whether it grazes the far side.</param>
/// <param name="Anchor">A frequency at which the materials hold, where the search for a cutoff starts.</param>
internal readonly record struct GrazingOrder(int M, int N, bool IsBehind, double Anchor)
{
    /// <summary>Each step gains the ratio of the dispersion to the index: a digit or two.</summary>
    private const int Steps = 30;

    /// <summary>Every order that may travel in any of some structures, up to somewhat past a band.</summary>
    public static IEnumerable<GrazingOrder> Near(Structure[] structures, FrequencyBand band)
    {
        IEnumerable<int> Along(int axis)
        {
            double Period(Lattice lattice) => axis == 0 ? lattice.X : lattice.Y + Math.Abs(lattice.Shear) * lattice.X;
            double most = structures.Max(each => Diffraction.TravellingOrders(each, band.To, Period(each.Lattice)));
            int last = structures.Any(each => each.Varies(axis)) ? (int)most + 1 : 0;
            return Enumerable.Range(-last, 2 * last + 1);
        }

        return
            from m in Along(0)
            from n in Along(1)
            where m != 0 || n != 0
            from isBehind in (bool[])[false, true]
            select new GrazingOrder(m, n, isBehind, band.Center);
    }

    /// <summary>Where it starts to travel; not finite if it never does, or if that medium absorbs.</summary>
    public double Cutoff(Structure structure)
    {
        Planar order = structure.Lattice.Reciprocal(M, N).FromFrame(structure.Lattice.Frame);
        Material medium = IsBehind ? structure.Back : structure.Front;
        FrequencyBand range = Dispersion.Range(structure, structure.Front, medium);
        double frequency = Anchor;
        for (int step = 0; step < (structure.IsDispersive ? Steps : 1) && frequency > 0; step++)
        {
            double held = Math.Clamp(frequency, range.From, range.To);
            (double index, double tangential) = Diffraction.Indices(structure, medium, held);
            frequency = Diffraction.Grazing(structure, order, side: 1, index, tangential);
        }

        return frequency > 0 ? frequency : double.NaN;
    }
}
