namespace QnmFast.Structures;

/// <summary>A sheet's unknowns in one sector.</summary>
internal sealed class SheetBasis
{
    private readonly Sheet sheet;
    private readonly SheetGrid grid;

    public SheetBasis(Sheet sheet, SheetGrid grid, Sector sector)
    {
        this.sheet = sheet;
        this.grid = grid;
        Combinations = sector.Combinations(grid.Rooftops.Length, (index, flip) =>
        {
            int image = flip == Flip.Identity ? index : grid.Image(grid.Rooftops[index], flip);
            return new Member(image, Math.Sign(flip.Of(Field(index)).Dot(Field(image))));
        });
    }

    public Member[][] Combinations { get; }

    /// <summary>The amplitude of each wave in each unknown: of a patch's current, or of an aperture's field.</summary>
    public Matrix<T> Transform<T>(WaveBasis waves, Planar inPlane)
        where T : unmanaged, INumberBase<T>
    {
        var transform = new Matrix<T>(waves.Count, Combinations.Length);
        Complex[][] pulses = Array.ConvertAll(grid.Axes, axis => new Complex[axis.Cells]);
        Complex[][] hats = Array.ConvertAll(grid.Axes, axis => new Complex[axis.Cells + 1]);
        Planar[] fields = [.. Enumerable.Range(0, grid.Rooftops.Length).Select(Field)];
        double area = grid.Period.X * grid.Period.Y;
        foreach (Order order in waves.Orders)
        {
            Planar g = (inPlane + order.Offset).InFrame(grid.Frame);
            for (int axis = 0; axis < 2; axis++)
                grid.Axes[axis].Transform(g[axis], pulses[axis], hats[axis]);
            double scale = order.Norm / Math.Sqrt(area);
            for (int j = 0; j < Combinations.Length; j++)
            {
                Complex x = 0, y = 0;
                foreach ((int index, double weight) in Combinations[j])
                {
                    Rooftop rooftop = grid.Rooftops[index];
                    Complex amplitude =
                        weight * hats[rooftop.Axis][rooftop.Node] * pulses[1 - rooftop.Axis][rooftop.Lane];
                    x += amplitude * fields[index].X;
                    y += amplitude * fields[index].Y;
                }

                for (int i = 0; i < order.Axes.Length; i++)
                    transform[order.Row + i, j] = Matrix.Entry<T>(scale * (order.Axes[i] == 0 ? x : y));
            }
        }

        return transform;
    }

    /// <summary>∫ conj(a)·b between the unknowns. Times an impedance, it is the metal's own reaction.</summary>
    public Matrix<T> Overlaps<T>(Planar inPlane)
        where T : unmanaged, INumberBase<T> =>
        Sector.Reduce<T>(Combinations, (i, j) =>
        {
            Rooftop a = grid.Rooftops[i], b = grid.Rooftops[j];
            if (a.Axis != b.Axis || a.Lane != b.Lane)
                return 0;
            return grid.Axes[a.Axis].Overlap(a.Node, b.Node, inPlane[a.Axis]) / grid.Axes[1 - a.Axis].Width(a.Lane);
        });

    /// <summary>An aperture's electric field lies across its magnetic current.</summary>
    private Planar Field(int rooftop)
    {
        Planar current = grid.Direction(grid.Rooftops[rooftop]);
        return sheet.IsAperture ? current.Left : current;
    }
}
