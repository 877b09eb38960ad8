namespace QnmFast.Structures;

/// <summary>The parts of a discretized cell that all its sectors and frequencies share.</summary>
internal sealed class Mesh
{
    public Mesh(UnitCell cell, Fineness fineness)
    {
        Cell = cell;
        Fineness = fineness;
        Layers = Array.ConvertAll(
            cell.Slabs,
            slab => slab.Pattern.IsUniform ? null : new PatternedLayer(slab, fineness.Highest, cell.Symmetries));
        Grids = Array.ConvertAll(cell.Sheets, sheet => new SheetGrid(sheet.Blocks, fineness.CellsPerEdge));
        Tails =
            Array.ConvertAll(Grids, grid => grid.Rooftops.Length == 0 ? null : new SheetTail(grid, fineness.Radius));
        Stack = cell.HasEdges || !cell.HasPatterns ? new UniformStack(cell) : null;
    }

    public UnitCell Cell { get; }

    public Fineness Fineness { get; }

    /// <summary>For each slab; null if it is uniform.</summary>
    public PatternedLayer?[] Layers { get; }

    public SheetGrid[] Grids { get; }

    /// <summary>For each sheet; null for a ground plane.</summary>
    public SheetTail?[] Tails { get; }

    /// <summary>Null if every wave is a coupled one.</summary>
    public UniformStack? Stack { get; }
}
