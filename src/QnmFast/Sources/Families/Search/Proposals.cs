using QnmFast.Fitting;

namespace QnmFast.Families;

/// <summary>Chooses where to solve in a box. It repeats no point, and is the same at every run.</summary>
internal sealed class Proposals(Box box, int first)
{
    /// <summary>A pole this far from the axis, in x, gives a feature that scattered points see anyway.</summary>
    private const double Broad = 0.2;

    /// <summary>Checks are picked from this many times as many candidates, which cost no solve.</summary>
    private const int CandidatesPerCheck = 12;

    /// <summary>Every so many candidates lie at a corner of the parameters, where polynomials err most.</summary>
    private const int CornerEvery = 5;

    /// <summary>A series of degree 10 has its last extremum one to two times this far from an end, in x.</summary>
    private const double EndInset = 0.03;

    private readonly Halton scattered = new(box, first);
    private int drawn = first;

    /// <summary>Points to fit: scattered, with every third inside a line that the last fit predicts.</summary>
    public double[][] Samples(int count, Patch? last) =>
        [.. Enumerable.Range(0, count).Select(i => last is not null && i % 3 == 0 ? InLine(last) : scattered.Next())];

    /// <summary>Points to test a fit at: a third like its samples, and the rest where a rival differs most.</summary>
    public double[][] Checks(int count, Patch patch, Patch? rival)
    {
        if (rival is null)
            return Samples(count, patch);
        IEnumerable<double[]> suspects = Enumerable.Range(0, CandidatesPerCheck * count)
            .Select(i => Candidate(i, patch, rival))
            .OrderByDescending(point => Sample.Distance(patch.S(point), rival.S(point)));

        // Neighbours in one trouble spot would all tell the same.
        List<double[]> chosen = [];
        foreach (double[] point in suspects.TakeWhile(_ => chosen.Count < 2 * count / 3))
        {
            if (!chosen.Exists(other => Distance(point, other) < 1.0 / count))
                chosen.Add(point);
        }

        return [.. chosen, .. Samples(count - chosen.Count, patch)];
    }

    /// <summary>
    /// At two opposite corners, a point in each line and one near each end of the band. Samples are thinnest there, so
    /// a fit and its rival may err alike.
    /// </summary>
    public double[][] AtCorners(Patch patch)
    {
        double[] point = scattered.Next();
        double[] Corner(int sign) =>
            [.. point.Select((value, k) => box.Value(k, sign * Math.Sign(box.Scaled(k, value))))];
        double[] NearEnd(double[] corner, int sign)
        {
            double inset = EndInset * (1 + Halton.RadicalInverse(++drawn, 31));
            return [.. corner[..^1], box.Value(box.Parameters, sign * (1 - inset))];
        }

        double[][] Along(double[] corner) =>
            [.. Lines(patch, corner).Select(line => Into(line, corner)), NearEnd(corner, -1), NearEnd(corner, 1)];
        return [.. Along(Corner(1)), .. Along(Corner(-1))];
    }

    /// <summary>Parameters that no sample has.</summary>
    public double[] Parameters() => scattered.Next()[..^1];

    private double Distance(double[] a, double[] b) =>
        a.Select((value, k) => Math.Abs(value - b[k]) / box.Radius(k)).Max();

    private double[] Candidate(int index, Patch patch, Patch rival)
    {
        double[] point = scattered.Next();
        for (int k = 0; index % CornerEvery == 0 && k < box.Parameters; k++)
            point[k] = box.Value(k, Math.Sign(box.Scaled(k, point[k])));
        double[] atEnd = [.. point[..^1], point[^1] < box.Band.Center ? box.Band.From : box.Band.To];
        return (index % 8) switch { 0 => point, 4 => atEnd, 1 or 5 => InLine(rival, point), _ => InLine(patch, point) };
    }

    /// <summary>The point moved into one of its lines, the narrowest most often; as it is if it has none.</summary>
    private double[] InLine(Patch patch, double[]? point = null)
    {
        point ??= scattered.Next();
        Complex[] lines = Lines(patch, point);
        if (lines.Length == 0)
            return point;
        double pick = Halton.RadicalInverse(drawn + 1, 29);
        return Into(lines[(int)(pick * pick * lines.Length)], point);
    }

    /// <summary>The poles of the lines at a point's parameters, the narrowest first.</summary>
    private Complex[] Lines(Patch patch, double[] point) =>
    [
        .. patch.At(point.AsSpan(..^1)).Poles().Select(patch.Frequency)
            .Where(pole => box.Band.DistanceTo(pole.Real) <= Math.Abs(pole.Imaginary))
            .Where(pole => Math.Abs(pole.Imaginary) < Broad * box.Radius(box.Parameters))
            .OrderBy(pole => Math.Abs(pole.Imaginary)),
    ];

    /// <summary>The point with a frequency inside a line, or beside one that is too narrow to resolve.</summary>
    private double[] Into(Complex line, double[] point)
    {
        double side = 2 * Halton.RadicalInverse(++drawn, 31) - 1;
        double least = Slice.Resolution * box.Radius(box.Parameters);
        double offset = Math.Abs(line.Imaginary) > least ? side * line.Imaginary : Math.CopySign(least, side);
        return [.. point[..^1], Math.Clamp(line.Real + offset, box.Band.From, box.Band.To)];
    }
}
