using MathNet.Numerics.Integration;

namespace QnmFast.Structures;

/// <summary>A layer's permittivity between the coupled waves of a sector.</summary>
/// <param name="InPlane">From the tangential E to the tangential D.</param>
/// <param name="NormalInverse">From Dz to Ez, between scalar harmonics.</param>
internal readonly record struct Permittivity<T>(Matrix<T> InPlane, Matrix<T> NormalInverse)
    where T : unmanaged, INumberBase<T>;

/// <summary>Turns a pattern into the matrices of its permittivity.</summary>
/// <remarks>
/// A truncated product of series converges slowly where both factors jump, as ε and the E normal to an edge do. That
/// part of D is continuous, and is given by [1/ε]⁻¹ in place of [ε] (Li, J. Opt. Soc. Am. A 14, 2758, 1997). For edges
/// along x and y the rule is applied row by row. For any others, an <see cref="EdgeSplit{T}"/> picks the part out.
/// </remarks>
internal sealed class PatternedLayer
{
    private static readonly GaussLegendreRule Gauss = new(0, 1, 16);

    private readonly Pattern pattern;
    private readonly Harmonic highest;

    /// <summary>The series of where each material lies, but for the background.</summary>
    private readonly FourierSeries[] regions;
    private readonly (FourierSeries XX, FourierSeries XY) normals;

    public PatternedLayer(Slab slab, Harmonic highest, Flip[] symmetries)
    {
        pattern = slab.Pattern;
        this.highest = highest;
        regions = [.. pattern.Materials.Skip(1).Select(_ => new FourierSeries(highest, pattern.Lattice))];
        foreach ((double from, double to, double weight) in Rows())
        {
            Run[] runs = pattern.Row((from + to) / 2);
            foreach (int material in runs.Select(run => run.Material).Where(material => material > 0).Distinct())
            {
                Complex[] row =
                    FourierSeries.OfRuns(runs, own => own == material ? 1 : 0, pattern.Lattice.X, highest.X);
                regions[material - 1].AddRow(row, from, to, weight);
            }
        }

        foreach (FourierSeries region in regions)
            region.Symmetrize(symmetries);
        if (!pattern.IsAligned)
            normals = slab.Normals.Series(highest, symmetries);
    }

    /// <summary>How the field parts at the edges; null where they all run along x and y, and need no normals.</summary>
    public EdgeSplit<T>? Split<T>(WaveBasis waves)
        where T : unmanaged, INumberBase<T>
    {
        Complex Projector(Wave a, Wave b)
        {
            Harmonic difference = a.Harmonic - b.Harmonic;
            if (a.Axis != b.Axis)
                return normals.XY[difference];
            double identity = difference == default ? 1 : 0;
            return a.Axis == 0 ? normals.XX[difference] : identity - normals.XX[difference];
        }

        return pattern.IsAligned ? null : new EdgeSplit<T>(waves.OfVectors<T>(Projector));
    }

    /// <param name="epsilons">The permittivity of each of the pattern's materials.</param>
    /// <param name="waves">The basis.</param>
    /// <param name="split">What <see cref="Split"/> gave for that basis.</param>
    public Permittivity<T> Between<T>(Tensor[] epsilons, WaveBasis waves, EdgeSplit<T>? split)
        where T : unmanaged, INumberBase<T>
    {
        Complex[] alongZ = Array.ConvertAll(epsilons, epsilon => epsilon.ZZ);
        Matrix<T> normal = waves.OfScalars<T>((a, b) => Coefficient(alongZ, a - b));
        Matrix<T> inPlane = split is null ? ByRows<T>(epsilons, waves) : ByNormals(epsilons, waves, split);
        return new Permittivity<T>(inPlane, normal.Invert());
    }

    /// <summary>
    /// Only a scalar commutes with the split. So of a tensor it takes the mean, with the lesser of the two losses. The
    /// rest, which is passive too, takes the plain product.
    /// </summary>
    private Matrix<T> ByNormals<T>(Tensor[] epsilons, WaveBasis waves, EdgeSplit<T> split)
        where T : unmanaged, INumberBase<T>
    {
        static Complex Scalar(Tensor epsilon)
        {
            // A mean between opposite signs could be zero, and has to be inverted.
            (Complex x, Complex y) = (epsilon.XX, epsilon.YY);
            return new(x.Real * y.Real > 0 ? (x.Real + y.Real) / 2 : 1, Math.Min(x.Imaginary, y.Imaginary));
        }

        Matrix<T> Product(Func<Tensor, int, Complex> value)
        {
            Complex[][] values =
                [.. Enumerable.Range(0, 2).Select(axis => epsilons.Select(e => value(e, axis)).ToArray())];
            return waves.OfVectors<T>((a, b) =>
                a.Axis == b.Axis ? Coefficient(values[a.Axis], a.Harmonic - b.Harmonic) : 0);
        }

        Complex Part(Tensor epsilon) => epsilon.XX == epsilon.YY ? epsilon.XX : Scalar(epsilon);
        Matrix<T> sum = split.Combine(Product((each, _) => Part(each)), Product((each, _) => 1 / Part(each)));
        if (Array.Exists(epsilons, epsilon => epsilon.XX != epsilon.YY))
            sum.Add(1, Product((each, axis) => each[axis] - Part(each)));
        return sum;
    }

    /// <summary>
    /// Between two levels an aligned pattern does not change. Any other is integrated over the angle θ of
    /// y = (1 − cos θ)/2, in which a circle's chord is smooth up to its top.
    /// </summary>
    private IEnumerable<(double From, double To, double Weight)> Rows()
    {
        double[] levels = pattern.Levels(1);
        double widest = pattern.Shapes.Select(shape => Math.Min(1, 2 * shape.Reach.X)).DefaultIfEmpty().Max();
        foreach ((double from, double to) in levels.Zip(levels[1..]))
        {
            if (pattern.IsAligned)
            {
                yield return (from, to, to - from);
                continue;
            }

            int panels = 2 + (int)(Math.Max(highest.X, highest.Y) * (to - from + widest));
            for (int point = 0; point < panels * Gauss.Order; point++)
            {
                (int panel, int node) = Math.DivRem(point, Gauss.Order);
                (double sin, double cos) = double.SinCosPi((panel + Gauss.GetAbscissa(node)) / panels);
                double y = from + (to - from) * (1 - cos) / 2;
                yield return (y, y, (to - from) * Math.PI / 2 * sin * Gauss.GetWeight(node) / panels);
            }
        }
    }

    /// <summary>A Fourier coefficient of the function that has a given value in each material.</summary>
    private Complex Coefficient(Complex[] values, Harmonic harmonic)
    {
        Complex sum = harmonic == default ? values[0] : 0;
        for (int i = 0; i < regions.Length; i++)
            sum += (values[i + 1] - values[0]) * regions[i][harmonic];
        return sum;
    }

    /// <summary>Each component takes the inverse rule along its own axis, and the plain product across it.</summary>
    private Matrix<T> ByRows<T>(Tensor[] epsilons, WaveBasis waves)
        where T : unmanaged, INumberBase<T>
    {
        Strip[] Along(int axis) =>
            Array.Exists(waves.CoupledOrders, order => order.Axes.Contains(axis)) ? Strips(epsilons, axis) : [];
        Strip[][] strips = [Along(0), Along(1)];
        return waves.OfVectors<T>((a, b) =>
        {
            if (a.Axis != b.Axis)
                return 0;
            int along = a.Axis, across = 1 - along;
            int row = highest[along] + a.Harmonic[along];
            int column = highest[along] + b.Harmonic[along];
            int difference = 2 * highest[across] + a.Harmonic[across] - b.Harmonic[across];
            Complex sum = 0;
            foreach (Strip strip in strips[along])
                sum += strip.InverseRule[row, column] * strip.Extent[difference];
            return sum;
        });
    }

    private Strip[] Strips(Tensor[] epsilons, int along)
    {
        int across = 1 - along, order = 2 * highest[along] + 1;
        Planar period = pattern.Lattice.Period;
        double[] cuts = pattern.Levels(along), levels = pattern.Levels(across);
        Strip Between(double from, double to)
        {
            Run[] runs = pattern.Runs(cuts, along, (from + to) / 2);
            Complex[] series = FourierSeries.OfRuns(runs, i => 1 / epsilons[i][along], period[along], highest[along]);
            var toeplitz = new Matrix<Complex>(order, order);
            for (int j = 0; j < order; j++)
                series.AsSpan(order - 1 - j, order).CopyTo(toeplitz.Column(j));
            Complex[] extent = FourierSeries.OfInterval(from, to, to - from, period[across], highest[across]);
            return new Strip(toeplitz.Invert(), extent);
        }

        return [.. levels.Zip(levels[1..], Between)];
    }

    /// <summary>A band between two levels: [1/ε]⁻¹ along it, and the series of where it lies.</summary>
    private readonly record struct Strip(Matrix<Complex> InverseRule, Complex[] Extent);
}
