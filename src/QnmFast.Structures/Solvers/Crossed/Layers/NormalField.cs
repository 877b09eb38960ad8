using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace QnmFast.Structures;

/// <summary>
/// A smooth field of projectors that equals n·nᵗ on every edge of a pattern: the mean over all its edges, weighted by
/// an inverse power of their distance. It needs no rule for each kind of shape, and so holds for any overlap of them.
/// </summary>
internal sealed class NormalField
{
    /// <summary>The field is smooth on the scale of this grid, so its higher harmonics are taken as zero.</summary>
    private const int Points = 128;

    private readonly double[,] xx = new double[Points, Points], xy = new double[Points, Points];
    private readonly Lattice lattice;

    public NormalField(Pattern pattern)
    {
        lattice = pattern.Lattice;
        EdgePiece[] edges = lattice.IsOblique ? [.. pattern.Boundary.SelectMany(InNearRows)] : pattern.Boundary;
        double softening = Math.Pow(0.5 * edges.Select(edge => edge.Length).DefaultIfEmpty().Max(), 2);
        double[] lengths = Array.ConvertAll(edges, edge => edge.Length);
        double[] ownXX = Array.ConvertAll(edges, edge => edge.Normal.X * edge.Normal.X);
        double[] ownXY = Array.ConvertAll(edges, edge => edge.Normal.X * edge.Normal.Y);
        double[][] alongX = SquaredDistances(edges, 0), alongY = SquaredDistances(edges, 1);
        double[] weights = new double[edges.Length];
        for (int i = 0; i < Points && edges.Length > 0; i++)
        {
            for (int j = 0; j < Points; j++)
            {
                // Length over the fourth power of the distance.
                TensorPrimitives.Add<double>(alongX[i], alongY[j], weights);
                TensorPrimitives.Add(weights, softening, weights);
                TensorPrimitives.Multiply<double>(weights, weights, weights);
                TensorPrimitives.Divide<double>(lengths, weights, weights);
                double total = TensorPrimitives.Sum<double>(weights);
                xx[i, j] = TensorPrimitives.Dot<double>(weights, ownXX) / total;
                xy[i, j] = TensorPrimitives.Dot<double>(weights, ownXY) / total;
            }
        }
    }

    /// <summary>The series of Nxx and Nxy. The projector's trace is 1, which gives Nyy.</summary>
    public (FourierSeries XX, FourierSeries XY) Series(Harmonic highest, Flip[] symmetries)
    {
        FourierSeries diagonal = Transform(xx, highest), mixed = Transform(xy, highest);
        diagonal.Symmetrize(symmetries);
        mixed.Symmetrize(symmetries, isOdd: true);
        return (diagonal, mixed);
    }

    /// <summary>The projector at the node that is nearest to a point.</summary>
    public Dyad At(Planar point)
    {
        double j = Math.Round(point.Y / lattice.Y * Points), row = Math.Floor(j / Points);
        j -= row * Points;
        double i = Math.Round((point.X / lattice.X - row * lattice.Shear) * Points);
        i -= Points * Math.Floor(i / Points);
        return new Dyad(xx[(int)i, (int)j], xy[(int)i, (int)j], 1 - xx[(int)i, (int)j]);
    }

    private double Place(int index, int axis) => lattice[axis] * index / Points;

    /// <summary>An edge's copies in the rows from one below the grid's to one above.</summary>
    private IEnumerable<EdgePiece> InNearRows(EdgePiece edge)
    {
        var step = new Planar(lattice.Shear * lattice.X, lattice.Y);
        double own = Math.Floor(edge.Point.Y / lattice.Y);
        return Enumerable.Range(-1, 3).Select(row => edge with { Point = edge.Point + (row - own) * step });
    }

    /// <summary>From each line of the grid to the nearest copy of each edge, along one axis.</summary>
    /// <remarks>The rows of an oblique lattice are not copies along y, so the nearest two both count.</remarks>
    private double[][] SquaredDistances(EdgePiece[] edges, int axis)
    {
        double To(EdgePiece edge, int index)
        {
            double distance = Place(index, axis) - edge.Point[axis];
            if (axis == 0 || !lattice.IsOblique)
                return Math.IEEERemainder(distance, lattice[axis]);
            return Math.Abs(distance) <= lattice.Y ? distance : double.PositiveInfinity;
        }

        return [.. Enumerable.Range(0, Points).Select(i => Array.ConvertAll(edges, edge => Math.Pow(To(edge, i), 2)))];
    }

    private FourierSeries Transform(double[,] values, Harmonic highest)
    {
        Complex[] Point(int index, int axis) => FourierSeries.OfInterval(
            Place(index, axis), Place(index, axis), lattice[axis] / Points, lattice[axis], highest[axis]);
        Complex[][] columns = [.. Enumerable.Range(0, Points).Select(i => Point(i, 0))];

        var series = new FourierSeries(highest, lattice);
        for (int j = 0; j < Points; j++)
        {
            var row = new Complex[4 * highest.X + 1];
            for (int i = 0; i < Points; i++)
            {
                Span<double> sum = MemoryMarshal.Cast<Complex, double>(row.AsSpan());
                TensorPrimitives.MultiplyAdd(
                    MemoryMarshal.Cast<Complex, double>(columns[i].AsSpan()), values[i, j], sum, sum);
            }

            series.AddRow(row, Place(j, 1), Place(j, 1), lattice.Y / Points);
        }

        series.Truncate(Points / 2 - 1);
        return series;
    }
}
