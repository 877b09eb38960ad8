namespace QnmFast.Structures;

/// <summary>The stack as a single harmonic sees it, with every layer uniform.</summary>
/// <remarks>
/// A high harmonic clings to the edges of the metal, so a pattern is the permittivity there. Each half of a patterned
/// slab takes it at the nearest sheet.
/// </remarks>
internal sealed class UniformStack
{
    private readonly List<(int Slab, double Thickness, double[] Shares)> pieces = [];

    /// <summary>The number of pieces before each face of the slabs.</summary>
    private readonly List<int> nodes = [0];

    public UniformStack(UnitCell cell)
    {
        double Depth(int face) => cell.Slabs.Take(face).Sum(slab => slab.Thickness);
        Sheet[] edged = Array.FindAll(cell.Sheets, sheet => !sheet.Outline.IsUniform);
        foreach ((int index, Slab slab) in cell.Slabs.Index())
        {
            if (slab.Pattern.IsUniform)
            {
                pieces.Add((index, slab.Thickness, [1]));
            }
            else
            {
                foreach (int face in new[] { index, index + 1 })
                {
                    Sheet nearest = edged.MinBy(sheet => Math.Abs(Depth(sheet.Face) - Depth(face)))!;
                    pieces.Add((index, slab.Thickness / 2, SharesAlong(nearest.Outline.Boundary, slab.Pattern)));
                }
            }

            nodes.Add(pieces.Count);
        }
    }

    public int NodeOf(int face) => nodes[face];

    /// <summary>The admittance across each node.</summary>
    public Complex[] Films(Incidence light)
    {
        var films = new Complex[pieces.Count + 1];
        foreach ((int face, int node) in nodes.Index())
            films[node] = light.Films[face];
        return films;
    }

    public (double Thickness, Complex Epsilon)[] Pieces(Incidence light) =>
    [
        .. pieces.Select(piece => (
            piece.Thickness,
            piece.Shares.Zip(light.Epsilons[piece.Slab], (share, each) => share * each.XX).Aggregate(Complex.Add))),
    ];

    private static double[] SharesAlong(EdgePiece[] edges, Pattern pattern)
    {
        double[] shares = new double[pattern.Materials.Length];
        double length = edges.Sum(edge => edge.Length);
        foreach (EdgePiece edge in edges)
        {
            foreach (Planar side in edge.Sides)
                shares[pattern.At(side)] += edge.Length / (2 * length);
        }

        return shares;
    }
}
