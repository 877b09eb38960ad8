namespace QnmFast.Structures;

/// <summary>What makes shapes and sheets ones that can be solved.</summary>
internal static class ShapeChecks
{
    /// <summary>
    /// The range of a shape's sides, in periods. Outside it, the unit is more likely wrong than meant.
    /// </summary>
    private const double Smallest = 1e-6, Largest = 20;

    private const int MostShapes = 200;

    /// <summary>What can be judged without the lattice.</summary>
    public static void CheckShapes(CellShape[] shapes, SheetKind sheet)
    {
        if (sheet == SheetKind.Patches && shapes.Length == 0)
            throw new ArgumentException("A sheet of patches needs at least one shape.");
        if (shapes.Length > MostShapes)
            throw new ArgumentException(Invariant($"A layer may have {MostShapes} shapes, not {shapes.Length}."));
        foreach ((int index, CellShape shape) in shapes.Index())
        {
            ArgumentNullException.ThrowIfNull(shape);
            if ((Flaw(shape) ?? (sheet == SheetKind.None ? FlawInLayer(shape) : FlawInSheet(shape, shapes[0])))
                is { } flaw)
                throw new ArgumentException(Invariant($"shapes[{index}]: {flaw}."));
        }
    }

    public static void CheckLayer(Structure structure, int index)
    {
        string place = Invariant($"layers[{index}]");
        Layer layer = structure.Layers[index];
        if (layer.IsSheet)
            CheckSheet(place, structure, index);
        if (layer.Shapes.Count == 0)
            return;
        if (structure.Options is { PeriodY: null, Lattice: null })
            throw new ArgumentException(
                $"{place}: it has shapes, so the structure needs two periods, as in \"period\": [1, 1].");

        Lattice period = structure.Lattice;
        foreach ((int j, CellShape shape) in layer.Shapes.Index())
        {
            double longest = Math.Max(shape.Width, shape.Height) / Math.Max(period.X, period.Y);
            double shortest = Math.Min(shape.Width, shape.Height) / Math.Max(period.X, period.Y);
            if (longest > Largest || shortest < Smallest)
            {
                throw new ArgumentException(
                    Invariant($"{place}.shapes[{j}]: its sides must be from {Smallest:g1} to {Largest} periods long, ")
                    + Invariant($"and are {shortest:g3} and {longest:g3}."));
            }

            if (layer.IsSheet && !shape.IsAligned && layer.Shapes.Any(other => TouchesCopy(shape, other, period)))
            {
                throw new ArgumentException(
                    Invariant($"{place}.shapes[{j}]: it touches a shape of the next cell, ")
                    + "which in a sheet is supported only for rectangles along x and y.");
            }
        }
    }

    private static string? Flaw(CellShape shape)
    {
        bool isPlaced = double.IsFinite(shape.Center.X + shape.Center.Y + shape.Rotation);
        return isPlaced ? shape.Figure.Flaw : "its size, centre and rotation must be finite";
    }

    private static string? FlawInLayer(CellShape shape)
    {
        if (shape.Material is null)
            return "a shape in a layer needs a material";
        bool isValid = shape.Material.FixedEpsilon is not { } epsilon || (Complex.IsFinite(epsilon) && epsilon != 0);
        return isValid ? null : "its permittivity must be finite, and not zero";
    }

    private static string? FlawInSheet(CellShape shape, CellShape first)
    {
        if (shape.Figure is not Rectangle)
            return "a sheet is made of rectangles, and circles, ellipses and polygons are not supported in it";
        if (shape.Material is not null)
            return "a sheet is all of one metal, so its shapes have no material";
        bool isParallel = Math.Abs(Math.IEEERemainder(shape.Rotation - first.Rotation, 90)) < Roundoff.Typed;
        return isParallel ? null : "the rectangles of a sheet must share one rotation, up to quarter turns";
    }

    private static void CheckSheet(string place, Structure structure, int index)
    {
        IReadOnlyList<Layer> layers = structure.Layers;
        if (layers[index].Conductivity is not null && structure.Options.LengthUnit is null)
        {
            throw new ArgumentException(
                $"{place}: a metal's skin depends on the frequency, "
                + "so the structure must state its unit, as in \"unit\": \"mm\".");
        }

        if (!layers[index].IsUniform && structure.Lattice is { IsOblique: true } or { Turn: not 0 })
        {
            throw new ArgumentException(
                $"{place}: a sheet's shapes need a lattice along x and y. Give a rectangular supercell as the period.");
        }

        if (!layers[index].IsUniform && structure.IsAnisotropic)
            throw new ArgumentException($"{place}: a sheet's shapes are not supported beside anisotropic materials.");
        if (!layers[index].IsUniform && (index == 0 || index == layers.Count - 1))
        {
            throw new ArgumentException(
                $"{place}: this sheet lies outside the stack, and must lie between two layers. "
                + "For a sheet on an outer face, add a layer there with a thickness of 0.");
        }

        if (layers.Skip(index + 1).TakeWhile(layer => layer.Thickness == 0).Any(layer => layer.IsSheet))
            throw new ArgumentException($"{place}: the next sheet lies in the same plane; put a layer between them.");
    }

    private static bool TouchesCopy(CellShape shape, CellShape other, Lattice lattice)
    {
        Planar apart = shape.Middle - other.Middle;
        Planar reach = shape.ReachIn(shape.Axis) + other.ReachIn(shape.Axis);
        double slack = Roundoff.Typed * lattice.Period.Length;
        return lattice.Within(apart, shape.Reach + other.Reach + lattice.Period)
            .Where(shift => shift != default)
            .Select(shift => (apart - shift).InFrame(shape.Axis))
            .Any(gap => Math.Abs(gap.X) <= reach.X + slack && Math.Abs(gap.Y) <= reach.Y + slack);
    }
}
