namespace QnmFast.Structures;

/// <summary>The parts of a discretized cell that all its sectors and frequencies share.</summary>
internal sealed class Mesh
{
    public Mesh(UnitCell cell, Truncation truncation)
    {
        Cell = cell;
        Truncation = truncation;
        Layers = Array.ConvertAll(
            cell.Slabs,
            slab => slab.IsPlain ? null : new PatternedLayer(slab, truncation.Bounds, cell.Symmetries));
        Grids = truncation.Grids;
        Tails =
            Array.ConvertAll(Grids, grid => grid.Rooftops.Length == 0 ? null : new SheetTail(grid, truncation.Radius));
        Stack = cell.HasEdges ? new UniformStack(cell) : null;
    }

    public UnitCell Cell { get; }

    public Truncation Truncation { get; }

    /// <summary>For each slab; null if it is uniform and isotropic.</summary>
    public PatternedLayer?[] Layers { get; }

    public SheetGrid[] Grids { get; }

    /// <summary>For each sheet; null for a ground plane.</summary>
    public SheetTail?[] Tails { get; }

    /// <summary>Null if every wave is a coupled one.</summary>
    public UniformStack? Stack { get; }
}
