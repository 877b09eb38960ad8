using QnmFast.LinearAlgebra;
using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>|E| along a line or on a plane of a grid, with the structure's outline there.</summary>
/// <remarks>A grid that fills a volume is cut through the middle of its y.</remarks>
public sealed class FieldSection
{
    /// <summary>The outline is traced on so many points along each side: about one to a pixel.</summary>
    private const int Resolution = 700;

    private readonly double[][] axes;

    /// <summary>The axes that vary: across the picture, and then down it.</summary>
    private readonly int[] shown;
    private readonly Structure structure;
    private readonly Pattern[] patterns;

    /// <summary>The depth of each layer's front face, and then that of the last one's back.</summary>
    private readonly double[] faces;
    private readonly Lattice lattice;

    internal FieldSection(Structure structure, FieldGrid grid, Complex[] fields)
    {
        (this.structure, lattice) = (structure, structure.Lattice);
        axes = [[.. grid.X], [.. grid.Y], [.. grid.Z]];
        shown = [.. Enumerable.Range(0, 3).Where(axis => axes[axis].Length > 1)];
        if (shown.Length == 0)
            throw new ArgumentException("A plot needs more than one point; give an axis as FROM:TO:POINTS.");
        shown = shown.Length == 3 ? [0, 2] : shown;
        Lattice unit = lattice.Scaled(1 / lattice.X);
        patterns = [.. structure.Layers.Select(layer => Pattern.Of(layer.Scaled(1 / lattice.X), unit))];
        faces = new double[patterns.Length + 1];
        for (int i = 0; i < patterns.Length; i++)
            faces[i + 1] = faces[i] + structure.Layers[i].Thickness;

        string length = structure.Options.LengthUnit is { } metres ? $" ({LengthUnit.Format(metres)})" : "";
        Axes = [.. shown.Select(axis => ($"{"xyz"[axis]}{length}", (IReadOnlyList<double>)axes[axis].AsReadOnly()))];
        IEnumerable<int> held = Enumerable.Range(0, 3).Except(shown);
        Place = string.Join(", ", held.Select(axis => Invariant($"{"xyz"[axis]} = {Middle(axis):g6}")));

        double Magnitude(int[] at)
        {
            int Index(int axis) => Array.IndexOf(shown, axis) is >= 0 and int k ? at[k] : axes[axis].Length / 2;
            return ComplexVector.Norm(fields.AsSpan(grid.IndexOf(Index(0), Index(1), Index(2)), 3));
        }

        IEnumerable<int> Along(int k) => Enumerable.Range(0, k < shown.Length ? axes[shown[k]].Length : 1);
        Magnitudes = [.. from i in Along(0) from j in Along(1) select Magnitude([i, j])];
    }

    /// <summary>The one or two axes that vary, each with its label.</summary>
    public IReadOnlyList<(string Label, IReadOnlyList<double> Values)> Axes { get; }

    /// <summary>The other coordinates, in words.</summary>
    public string Place { get; }

    /// <summary>|E| at each point, with the first axis slowest.</summary>
    public IReadOnlyList<double> Magnitudes { get; }

    /// <summary>Points at which the material changes or metal lies. Along a line, each second one is 0.</summary>
    public IReadOnlyList<(double First, double Second)> Outline()
    {
        double[] Fine(int k) =>
            k < shown.Length ? FrequencyGrid.Uniform(axes[shown[k]].Min(), axes[shown[k]].Max(), Resolution) : [0];
        (double[] firsts, double[] seconds) = (Fine(0), Fine(1));
        double[] Point(int i, int j)
        {
            double[] point = [Middle(0), Middle(1), Middle(2)];
            point[shown[^1]] = seconds[j];
            point[shown[0]] = firsts[i];
            return point;
        }

        List<(double, double)> outline = [];
        for (int i = 0; i < firsts.Length; i++)
        {
            for (int j = 0; j < seconds.Length; j++)
            {
                double[] here = Point(i, j);
                if (IsParted(Point(Math.Max(i - 1, 0), j), here) || IsParted(Point(i, Math.Max(j - 1, 0)), here))
                    outline.Add((firsts[i], seconds[j]));
            }
        }

        return outline;
    }

    private double Middle(int axis) => axes[axis][axes[axis].Length / 2];

    /// <summary>Whether something lies between two points. From above, so do the edges of the nearest sheet.</summary>
    private bool IsParted(double[] from, double[] to)
    {
        if (!MaterialAt(from).IsSame(MaterialAt(to)))
            return true;
        IEnumerable<int> sheets = Enumerable.Range(0, patterns.Length).Where(i => structure.Layers[i].IsSheet);
        bool IsMetal(int i, double[] at) => InPattern(i, at) > 0 == (structure.Layers[i].Sheet == SheetKind.Patches);
        if (shown.Contains(2))
            return sheets.Any(i => from[2] < faces[i] && faces[i] <= to[2] && IsMetal(i, to));
        return sheets.OrderBy(i => Math.Abs(faces[i] - to[2])).Take(1).Any(i => IsMetal(i, from) != IsMetal(i, to));
    }

    private Material MaterialAt(double[] point)
    {
        int layer = Array.FindLastIndex(faces, face => face <= point[2]);
        return layer < 0 ? structure.Front
            : layer == patterns.Length ? structure.Back
            : patterns[layer].Materials[InPattern(layer, point)];
    }

    private int InPattern(int layer, double[] point) =>
        patterns[layer].At(1 / lattice.X * new Planar(point[0], point[1]).InFrame(lattice.Frame));
}
