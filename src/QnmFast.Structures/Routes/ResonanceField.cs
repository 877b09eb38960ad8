namespace QnmFast.Structures;

/// <summary>The field of one resonance: the residue of the driven field at its pole.</summary>
/// <remarks>
/// The driven field times Π (f − pₙ), over the poles nearby, is smooth around the line. So the polynomial through it at
/// a few real frequencies reaches the pole, and the residue is a weighted sum of driven fields. This needs no solve off
/// the real axis, and so takes any structure. A second set of frequencies measures its error.
/// </remarks>
public sealed class ResonanceField
{
    /// <summary>The solves of the sum and of its check. More would multiply rounding by over 1e4.</summary>
    private const int Nodes = 16, NodesOfCheck = 13;

    /// <summary>Solves lie within so many decays of the line. Poles within so many of that are taken out.</summary>
    private const double HalfWidth = 2, PoleReach = 3;

    /// <summary>A share of the field that shows in a plot.</summary>
    private const double Visible = 1e-2;

    /// <summary>An E under this share of Z₀·H lies on a node, and is the sum's error.</summary>
    private const double Nodal = 1e-4;

    /// <summary>The bands that are searched in turn, as shares of the frequency to each side.</summary>
    private static readonly double[] Searches = [0.03, 0.12, 0.45];

    private readonly DirectSolver solver;
    private readonly BandModes modes;
    private readonly Complex[] poles;
    private readonly FrequencyBand window;

    private ResonanceField(BandModes modes, FrequencyBand band, Complex pole)
    {
        (this.modes, Pole, solver) = (modes, pole, modes.Solver);

        // S has a branch point at a cutoff, which no polynomial crosses.
        IEnumerable<double> cutoffs = Diffraction.Cutoffs(solver.Structure, solver.Harmonics / 2);
        double clear = cutoffs.Select(cutoff => Math.Abs(cutoff - pole.Real) / 2).DefaultIfEmpty(band.Width).Min();
        double half = Math.Min(-HalfWidth * pole.Imaginary, clear);
        window = new FrequencyBand(Math.Max(band.From, pole.Real - half), Math.Min(band.To, pole.Real + half));
        poles = [.. PolesOf(modes).Where(other => (other - pole).Magnitude < PoleReach * half).Distinct()];
    }

    /// <summary>The resonance's complex frequency.</summary>
    public Complex Pole { get; }

    /// <summary>What the solver assumed and the search found, in words.</summary>
    public IReadOnlyList<string> Notes => modes.Notes;

    /// <summary>Reasons to doubt the pole, or the fields that were given so far.</summary>
    public IReadOnlyList<string> Warnings =>
        Diagnostic.AsLines([.. StrayPower.Omitted(Diagnostic.Of(modes.Warnings)), .. Doubts]);

    private Diagnostic[] Doubts { get; set; } = [];

    /// <summary>Finds the resonance nearest to a frequency, among those that reach the ports.</summary>
    /// <exception cref="ArgumentException">There is none within 45% of it.</exception>
    public static ResonanceField Near(
        Structure structure, double frequency, SolverOptions? options = null, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(structure);
        if (!(frequency > 0 && double.IsFinite(frequency)))
            throw new ArgumentException("Fields need a positive and finite frequency.", nameof(frequency));
        structure.At(frequency);
        FrequencyBand range = Dispersion.Range(structure), band = default;
        foreach (double share in Searches)
        {
            band = new(Math.Max(range.From, (1 - share) * frequency), Math.Min(range.To, (1 + share) * frequency));
            var modes = BandModes.Find(structure, band, new BandOptions { Solver = options ?? new() }, run);
            if (PolesOf(modes).ToArray() is not [_, ..] found)
                continue;

            // A line that is wider than the band is seen better from the next one.
            Complex pole = found.MinBy(each => Math.Abs(each.Real - frequency));
            bool fits = band.Contains(pole.Real + pole.Imaginary) && band.Contains(pole.Real - pole.Imaginary);
            if (fits || share == Searches[^1])
                return new ResonanceField(modes, band, pole);
        }

        throw ErrorText.Refusal($"From {band} the structure has no resonance that reaches its ports.");
    }

    /// <summary>E and Z₀·H at each point of a grid, scaled so that the largest component of E there is 1.</summary>
    /// <param name="grid">The points, which also says where each one's numbers are.</param>
    /// <param name="run">Cancellation and progress; null for neither.</param>
    public Complex[] Fields(FieldGrid grid, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(grid);
        int port = StrongestPort();
        Complex[] fields = Residue(grid, port, Nodes, run);

        Complex peak = fields.Where((_, i) => i % FieldGrid.Components < 3).MaxBy(Complex.Abs);
        Complex largest = fields.MaxBy(Complex.Abs);
        double error = Change(grid, port, fields, run) / largest.Magnitude;
        Doubts = error <= Visible ? [] : [Inexact(error)];
        if (peak.Magnitude < Nodal * largest.Magnitude)
        {
            peak = largest;
            Doubts = [.. Doubts, new(Doubt.InexactSolve, $"E vanishes on this grid, so the largest H is 1 instead.")];
        }

        ComplexVector.Scale(fields, peak == 0 ? 1 : 1 / peak);
        return fields;
    }

    private static IEnumerable<Complex> PolesOf(BandModes modes) =>
        modes.Fit.Tables.SelectMany(StructureFit.Resonances);

    private static Diagnostic Inexact(double error) => new(
        Doubt.InexactSolve,
        $"The resonance's field is uncertain by {error:g2} of its peak: "
        + $"it is broad or near a cutoff, or the grid reaches far from the layers.");

    /// <summary>Chebyshev's nodes on the window, with the weight of each in the residue.</summary>
    private (double Frequency, Complex Weight)[] Rule(int count)
    {
        double Node(int j) => window.Center + window.Width / 2 * double.CosPi((j + 0.5) / count);
        Complex Weight(int j)
        {
            Complex weight = (Node(j) - Pole) / window.Width;
            foreach (Complex other in poles.Where(other => other != Pole))
                weight *= (Node(j) - other) / (Pole - other);
            foreach (int i in Enumerable.Range(0, count).Where(i => i != j))
                weight *= (Pole - Node(i)) / (Node(j) - Node(i));
            return weight;
        }

        return [.. Enumerable.Range(0, count).Select(j => (Node(j), Weight(j)))];
    }

    /// <summary>How far another rule is from a residue, at a few places along each axis.</summary>
    private double Change(FieldGrid grid, int port, Complex[] fields, RunOptions? run)
    {
        const int Steps = 4;
        static int[] Some(int count) =>
            [.. Enumerable.Range(0, Steps + 1).Select(i => i * (count - 1) / Steps).Distinct()];
        (int[] xs, int[] ys, int[] zs) = (Some(grid.X.Count), Some(grid.Y.Count), Some(grid.Z.Count));
        var probe = new FieldGrid(
            [.. xs.Select(x => grid.X[x])], [.. ys.Select(y => grid.Y[y])], [.. zs.Select(z => grid.Z[z])]);
        Complex[] other = Residue(probe, port, NodesOfCheck, run is null ? null : run with { Progress = null });
        IEnumerable<Complex> same =
            from x in xs
            from y in ys
            from z in zs
            from component in Enumerable.Range(0, FieldGrid.Components)
            select fields[grid.IndexOf(x, y, z) + component];
        return same.Zip(other, (a, b) => (a - b).Magnitude).Aggregate(Math.Max);
    }

    /// <summary>The column of S with the largest residue.</summary>
    private int StrongestPort()
    {
        int ports = solver.Ports;
        Complex[] s = new Complex[ports * ports], residue = new Complex[s.Length];
        foreach ((double frequency, Complex weight) in Rule(NodesOfCheck))
        {
            solver.Sweep([frequency], s);
            ComplexVector.AddScaled(s, weight, residue);
        }

        return ComplexVector.IndexOfLargest(residue) % ports;
    }

    private Complex[] Residue(FieldGrid grid, int port, int count, RunOptions? run)
    {
        var fields = new Complex[FieldGrid.Components * grid.Points];
        (double Frequency, Complex Weight)[] rule = Rule(count);
        ((run ?? new()) with { Threads = 1 }).ForBlocks(count, 1, (j, _) =>
            solver.AddFields(rule[j].Frequency, grid, port, rule[j].Weight, fields));
        return fields;
    }
}
