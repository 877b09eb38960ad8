namespace QnmFast;

/// <summary>Finds the modes near a pole without comparing every pair.</summary>
internal sealed class PoleIndex(IEnumerable<ListedMode> modes)
{
    // Sorting by frequency + decay also separates modes that share a frequency, as those on the axis do.
    private readonly ListedMode[] sorted = [.. modes.OrderBy(mode => Key(mode.Pole))];

    public List<ListedMode> Near(Complex pole, double radius)
    {
        double reach = 2 * radius + Roundoff.LastPlace * pole.Magnitude;
        int first = 0;
        for (int end = sorted.Length; first < end;)
        {
            int middle = (first + end) / 2;
            (first, end) = Key(sorted[middle].Pole) < Key(pole) - reach ? (middle + 1, end) : (first, middle);
        }

        var near = new List<ListedMode>();
        for (int n = first; n < sorted.Length && Key(sorted[n].Pole) <= Key(pole) + reach; n++)
        {
            if ((sorted[n].Pole - pole).Magnitude <= radius)
                near.Add(sorted[n]);
        }

        return near;
    }

    private static double Key(Complex pole) => pole.Real - pole.Imaginary;
}
