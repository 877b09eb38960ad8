namespace QnmFast.Structures;

/// <summary>
/// A sheet's own field in a high harmonic G: Current/G on every current, and besides Charge·G + Curvature/G on the
/// part of it along G, which carries the charge.
/// </summary>
internal readonly record struct Asymptote(Complex Current, Complex Charge, Complex Curvature)
{
    /// <summary>From the expansion of 1/(b₁ + b₂) for a patch, and of −(b₁ + b₂) for an aperture.</summary>
    public static Asymptote Between(Complex before, Complex behind, double k, bool isAperture)
    {
        Complex sum = before + behind;
        if (isAperture)
            return new Asymptote(k * sum, -2 / k, -k * sum / 2);
        Complex spread = (before * before + behind * behind) / (sum * sum);
        return new Asymptote(k / 2, -1 / (k * sum), k * (spread - 1) / 2);
    }
}

/// <summary>The sums over all harmonics that an <see cref="Asymptote"/>'s three terms multiply.</summary>
internal readonly record struct TailSums<T>(Matrix<T> Current, Matrix<T> Charge, Matrix<T> Curvature)
    where T : unmanaged, INumberBase<T>;

/// <summary>Sums a sheet's asymptote over all harmonics, which one by one would take millions.</summary>
/// <remarks>
/// 1/G = (2/√π)·∫exp(−t²G²) dt, and 1/G³ = (4/√π)·∫t²·exp(−t²G²) dt. Past the radius only small t count. A narrow
/// Gaussian in G's place is one in space too, so it reaches a few cells' copies, and it is a product of one factor for
/// each axis of the grid. Within the radius, what these Gaussians give is taken off the exact terms again.
/// </remarks>
internal sealed class SheetTail
{
    /// <summary>The trapezoid rule in log t has an error of about exp(−π²/(2·step)).</summary>
    private const double Step = 0.4;

    private readonly SheetGrid grid;
    private readonly double[] widths, inverseWeights, cubeWeights;
    private readonly (Planar Shift, GaussianMoments[] Moments)[] copies;

    public SheetTail(SheetGrid grid, double radius)
    {
        this.grid = grid;
        widths = Widths(grid, radius);
        inverseWeights = Array.ConvertAll(widths, width => 2 / Math.Sqrt(Math.PI) * Step * width);
        cubeWeights = [.. widths.Zip(inverseWeights, (width, weight) => 2 * width * width * weight)];

        // The cells cannot tell narrower Gaussians from the last one, which takes the weight of them all.
        inverseWeights[^1] /= 1 - Math.Exp(-Step);

        Dictionary<(int, double), GaussianMoments> known = [];
        GaussianMoments Moments(int axis, double shift) => known.TryGetValue((axis, shift), out var moments)
            ? moments
            : known[(axis, shift)] = new GaussianMoments(grid.Axes[axis], shift, widths);
        copies =
        [
            .. from shift in NearCopies(GaussianMoments.Range * widths[0])
               let own = shift.InFrame(grid.Frame)
               select (shift, new[] { Moments(0, own.X), Moments(1, own.Y) }),
        ];
    }

    /// <summary>
    /// About the memory of the moments. They pair every cell of an axis with every cell of each near copy, whether or
    /// not it holds metal, so scattered shapes need far more for them than for their unknowns.
    /// </summary>
    public static double EstimateBytes(SheetGrid grid, double radius)
    {
        const double BytesOfEmptyList = 32;
        double[] widths = Widths(grid, radius);
        double CopiesAlong(int axis) => 1 + 2 * Math.Ceiling(GaussianMoments.Range * widths[0] / grid.Period[axis]);
        double OfAxis(int axis)
        {
            // A pair is listed for each width that bridges it, which a share of them is in proportion to the width.
            double listed = widths.Sum(width => 2 * GaussianMoments.Range * width / grid.Period[axis]);
            double copies = grid.Wraps ? CopiesAlong(axis) : CopiesAlong(0) * CopiesAlong(1);
            double perPair = copies * BytesOfEmptyList + copies / CopiesAlong(axis) * listed * sizeof(double);
            return 2 * Math.Pow(grid.Axes[axis].Cells + 1, 2) * perPair;
        }

        return OfAxis(0) + OfAxis(1);
    }

    /// <summary>What the sums hold of one harmonic, for a current along its wavevector and across it.</summary>
    public (Complex Along, Complex Across) Share(Asymptote asymptote, Planar g)
    {
        double square = g.Dot(g), inverse = 0, cube = 0;
        for (int t = 0; t < widths.Length; t++)
        {
            double gaussian = Math.Exp(-widths[t] * widths[t] * square);
            inverse += inverseWeights[t] * gaussian;
            cube += cubeWeights[t] * gaussian;
        }

        Complex across = asymptote.Current * inverse;
        return (across + square * (asymptote.Charge * inverse + asymptote.Curvature * cube), across);
    }

    /// <param name="basis">Combinations of the rooftops.</param>
    /// <param name="inPlane">The wavevector that gives each copy its phase.</param>
    public TailSums<T> Between<T>(Member[][] basis, Planar inPlane)
        where T : unmanaged, INumberBase<T>
    {
        Complex[] phases = Array.ConvertAll(copies, copy => Complex.FromPolarCoordinates(1, inPlane.Dot(copy.Shift)));
        Rooftop[] rooftops = grid.Rooftops;
        Complex BetweenCurrents(int i, int j)
        {
            Rooftop a = rooftops[i], b = rooftops[j];
            Complex sum = 0;
            for (int c = 0; c < copies.Length && a.Axis == b.Axis; c++)
            {
                double[] along = copies[c].Moments[a.Axis].Hats[a.Node, b.Node];
                double[] across = copies[c].Moments[1 - a.Axis].Pulses[a.Lane, b.Lane];
                sum += phases[c] * Sum(inverseWeights, along, across);
            }

            return sum;
        }

        return new TailSums<T>(
            Sector.Reduce<T>(basis, BetweenCurrents),
            BetweenCharges<T>(basis, inverseWeights, phases),
            BetweenCharges<T>(basis, cubeWeights, phases));
    }

    /// <summary>From a Gaussian that has died out at the radius, down to a twentieth of the smallest cell.</summary>
    private static double[] Widths(SheetGrid grid, double radius)
    {
        double widest = 3.5 / radius;
        double smallestCell = grid.Axes.Min(axis => Enumerable.Range(0, axis.Count).Min(axis.Width));
        int count = Math.Max(2, (int)(Math.Log(widest / (0.05 * smallestCell)) / Step));
        return [.. Enumerable.Range(0, count).Select(i => widest * Math.Exp(-Step * i))];
    }

    private static double Sum(double[] weights, double[] first, double[] second)
    {
        double sum = 0;
        for (int t = 0; t < first.Length && t < second.Length; t++)
            sum += weights[t] * first[t] * second[t];
        return sum;
    }

    /// <summary>A rooftop's divergence is the pulse of its source, less that of its sink.</summary>
    private Matrix<T> BetweenCharges<T>(Member[][] basis, double[] weights, Complex[] phases)
        where T : unmanaged, INumberBase<T>
    {
        (int U, int V)[] cells = [.. grid.Rooftops.SelectMany(each => new[] { each.Source, each.Sink }).Distinct()];
        Dictionary<(int, int), int> indices = cells.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        int[] sources = Array.ConvertAll(grid.Rooftops, rooftop => indices[rooftop.Source]);
        int[] sinks = Array.ConvertAll(grid.Rooftops, rooftop => indices[rooftop.Sink]);

        // Only the cells of the combinations' first members are ever asked for.
        var potentials = new T[]?[cells.Length];
        T[] PotentialAt(int cell) => potentials[cell] ??= Array.ConvertAll(cells, other =>
        {
            Complex sum = 0;
            for (int c = 0; c < copies.Length; c++)
            {
                GaussianMoments[] moments = copies[c].Moments;
                double[] alongU = moments[0].Pulses[cells[cell].U, other.U];
                sum += phases[c] * Sum(weights, alongU, moments[1].Pulses[cells[cell].V, other.V]);
            }

            return Matrix.Entry<T>(sum);
        });

        return Sector.Reduce<T>(basis, (i, j) =>
        {
            T[] atSource = PotentialAt(sources[i]), atSink = PotentialAt(sinks[i]);
            (int source, int sink) = (sources[j], sinks[j]);
            return Matrix.ToComplex(atSource[source] - atSource[sink] - (atSink[source] - atSink[sink]));
        });
    }

    /// <summary>The vectors of the lattice whose copies of the shapes come within a distance.</summary>
    private IEnumerable<Planar> NearCopies(double distance)
    {
        double Extent(int axis)
        {
            double[] nodes = grid.Axes[axis].Nodes;
            int[] cells = [.. grid.Rooftops.SelectMany(each => new[] { each.Source, each.Sink })
                .Select(cell => axis == 0 ? cell.U : cell.V)];
            return nodes[cells.Max() + 1] - nodes[cells.Min()];
        }

        var reach = new Planar(Extent(0) + distance, Extent(1) + distance);
        return
            from shift in new Lattice(grid.Period).Within(default, new Planar(reach.Length, reach.Length))
            let own = shift.InFrame(grid.Frame)
            where Math.Abs(own.X) < reach.X && Math.Abs(own.Y) < reach.Y
            select shift;
    }
}
