namespace QnmFast.Families;

/// <summary>Numbers a family's resonances so that each keeps its number along one parameter.</summary>
/// <remarks>
/// Each pole's slope predicts where it will be. A step is halved until every prediction is far nearer to one pole than
/// to any other, so lines that cross keep their ways, and lines that avoid each other are followed round the bend.
/// </remarks>
internal sealed class Tracker(Family family, double[] parameters, int parameter)
{
    /// <summary>A prediction's miss must be under this share of its distance to the second nearest pole.</summary>
    private const double Clear = 0.2;

    /// <summary>The longest and the shortest step, as shares of the range. Poles that meet are never clear.</summary>
    private const double LongestStep = 1.0 / 64, ShortestStep = 1e-6;

    /// <summary>A pole that misses its prediction by this share of the band is another one.</summary>
    private const double Stranger = 0.02;

    private FamilyResonance[]? lines;
    private double place;
    private int nextMode;

    private double Range => family.Parameters[parameter].To - family.Parameters[parameter].From;

    public IReadOnlyList<FamilyResonance> MoveTo(double value)
    {
        parameters[parameter] = value;
        family.CheckInside(parameters);
        if (lines is null)
            (lines, place) = ([.. At(value).Select(line => line.Numbered(nextMode++))], value);
        while (place != value)
        {
            double step = Math.Clamp(value - place, -LongestStep * Range, LongestStep * Range);
            while (!TryStep(step == value - place ? value : place + step))
                step /= 2;
        }

        return lines;
    }

    private IReadOnlyList<FamilyResonance> At(double value)
    {
        parameters[parameter] = value;
        return family.Resonances(parameters);
    }

    private bool TryStep(double value)
    {
        IReadOnlyList<FamilyResonance> found = At(value);
        double step = value - place;

        // The trapezoid rule is good to third order, and tells two lines apart by their slopes where they cross.
        double Miss(FamilyResonance from, FamilyResonance to) =>
            (from.Pole + step / 2 * (from.Slopes[parameter] + to.Slopes[parameter]) - to.Pole).Magnitude;
        List<(FamilyResonance Line, int Index, double Miss)> pairs =
            [.. lines!.SelectMany(from => found.Select((to, i) => (from, i, Miss(from, to)))).OrderBy(p => p.Item3)];
        bool mayHalve = Math.Abs(step) > ShortestStep * Range;
        int?[] modes = new int?[found.Count];
        while (pairs is [var (line, index, miss), ..] && miss < Stranger * family.Band.Width)
        {
            bool IsRival((FamilyResonance Line, int Index, double Miss) other) =>
                other.Line == line || other.Index == index;
            if (mayHalve && pairs.Skip(1).Any(p => IsRival(p) && !(miss < Clear * p.Miss)))
                return false;
            modes[index] = line.Mode;
            pairs.RemoveAll(IsRival);
        }

        // One pole lost and another gained may be the same, which moved farther than its slopes foretold.
        if (mayHalve && pairs.Count > 0)
            return false;
        lines = [.. found.Select((line, i) => line.Numbered(modes[i] ?? nextMode++))];
        place = value;
        return true;
    }
}
