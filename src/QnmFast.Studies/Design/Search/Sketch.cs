using QnmFast.Families;

namespace QnmFast.Studies.Design;

/// <summary>S over a band as one ratio of polynomials, from the fewest solves that determine it.</summary>
/// <remarks>
/// The frequencies and the degree are fixed, so the ratio changes smoothly with the design, and can be differenced. An
/// adaptive fit would take twice the solves, and its choices would be noise.
/// </remarks>
internal sealed class Sketch
{
    /// <summary>The terms beyond the modes' own that follow a background which slopes, and one which curves.</summary>
    public const int SlopingBackground = 1, CurvedBackground = 2;

    /// <summary>Asks the fit for all the digits that its normal equations hold.</summary>
    private const double Accuracy = 1e-7;

    private readonly Box box;
    private readonly Terms terms;
    private readonly double[] nodes;
    private readonly int entries;

    /// <remarks>
    /// The numerators take one solve for each term. Each further solve gives the denominator an equation for every
    /// independent entry, of which a mirror-symmetric two-port has two.
    /// </remarks>
    public Sketch(FrequencyBand band, int degree, int ports)
    {
        box = new Box([band]);
        terms = Terms.Simplex([degree], roots: 0);
        entries = ports * ports;
        int count = terms.Count + (ports == 1 ? degree : (degree + 1) / 2);
        nodes = [.. Enumerable.Range(0, count).Select(i => box.Value(0, double.CosPi((i + 0.5) / count)))];
    }

    public int Solves => nodes.Length;

    public Patch Of(DesignSolver solver)
    {
        var s = new Complex[nodes.Length * entries];
        solver.Sweep(nodes, s);
        FamilySample[] samples = [.. nodes.Zip(s.Chunk(entries), (f, matrix) => new FamilySample([f], matrix))];
        return PatchFit.Of(box, terms, cutoffs: [], samples, last: null, Accuracy);
    }

    /// <summary>A sketch's S at real or complex frequencies, one matrix after another.</summary>
    public static Complex[] Sweep(Patch patch, params IEnumerable<Complex> frequencies)
    {
        Slice slice = patch.At([]);
        Complex[] at = [.. frequencies], s = new Complex[at.Length * patch.Entries];
        for (int f = 0; f < at.Length; f++)
        {
            Complex x = (at[f] - patch.Box.Band.Center) / patch.Box.Radius(0);
            slice.Ratios(x, s.AsSpan(f * patch.Entries, patch.Entries));
        }

        return s;
    }
}
