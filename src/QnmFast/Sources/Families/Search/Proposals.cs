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

    /// <summary>Parameters that no sample has.</summary>
    public double[] Parameters() => scattered.Next()[..^1];

    private double Distance(double[] a, double[] b) =>
        a.Select((value, k) => Math.Abs(value - b[k]) / box.Radius(k)).Max();

    private double[] Candidate(int index, Patch patch, Patch rival)
    {
        double[] point = scattered.Next();
        for (int k = 0; index % CornerEvery == 0 && k < box.Parameters; k++)
            point[k] = box.Value(k, Math.Sign(box.Scaled(k, point[k])));
        return (index % 4) switch { 0 => point, 1 => InLine(rival, point), _ => InLine(patch, point) };
    }

    /// <summary>The point moved into one of its lines, the narrowest most often; as it is if it has none.</summary>
    private double[] InLine(Patch patch, double[]? point = null)
    {
        point ??= scattered.Next();
        IEnumerable<Complex> poles = patch.At(point.AsSpan(..^1)).Poles().Select(patch.Frequency);
        double radius = box.Radius(box.Parameters);
        Complex[] lines =
        [
            .. poles.Where(pole => box.Band.DistanceTo(pole.Real) <= Math.Abs(pole.Imaginary))
                .Where(pole => Math.Abs(pole.Imaginary) < Broad * radius)
                .OrderBy(pole => Math.Abs(pole.Imaginary)),
        ];
        if (lines.Length == 0)
            return point;
        double pick = Halton.RadicalInverse(++drawn, 29), side = 2 * Halton.RadicalInverse(drawn, 31) - 1;
        Complex line = lines[(int)(pick * pick * lines.Length)];
        double least = Slice.Resolution * radius;
        double offset = Math.Abs(line.Imaginary) > least ? side * line.Imaginary : Math.CopySign(least, side);
        return [.. point[..^1], Math.Clamp(line.Real + offset, box.Band.From, box.Band.To)];
    }
}
