namespace QnmFast.Structures;

/// <summary>The ripple that waves make by going to and fro in a thick, clear structure.</summary>
internal static class Fringes
{
    /// <summary>Fewer frequencies are spot checks, which nobody joins into a curve.</summary>
    private const int FewestPoints = 8;

    /// <summary>A layer that leaves less than this of a wave's amplitude after a round trip makes no fringes.</summary>
    private const double Opaque = 1e-3;

    /// <summary>The share of a list's steps that may be long, as are the gaps between its bands.</summary>
    private const double Gaps = 0.1;

    /// <summary>A warning if some frequencies have under two points to a fringe, and so show false beats.</summary>
    public static Diagnostic[] Warnings(Structure structure, IEnumerable<double> frequencies)
    {
        double[] rising = [.. frequencies.Distinct().Order()];
        if (rising.Length < FewestPoints)
            return [];
        double[] steps = [.. rising.Zip(rising[1..], (from, to) => to - from).Order()];
        double step = steps[(int)((1 - Gaps) * (steps.Length - 1))];
        return Warnings(structure, new FrequencyBand(rising[0], rising[^1]), rising.Length, step);
    }

    /// <summary>The same for a grid that is known by its longest step.</summary>
    public static Diagnostic[] Warnings(Structure structure, FrequencyBand band, long points, double step)
    {
        if (points < FewestPoints)
            return [];
        double perFrequency = 2 * ClearThickness(structure, Math.Abs(band.Center));
        double tooLong = 2 * step * perFrequency;
        if (tooLong <= 1)
            return [];
        return
        [
            new(
                Doubt.MissedFringes,
                $"The structure is thick enough for about {perFrequency * band.Width:f0} fringes here. "
                + $"{points} points miss them, so the curve shows false beats. "
                + $"It takes over {Math.Ceiling(tooLong * points)} points, or a narrower band. "
                + $"A thick substrate is better marked \"incoherent\", or given as the far ambient medium."),
        ];
    }

    /// <summary>Σ d·kz/k₀ over the layers that a wave can cross and come back, each at its rarest material.</summary>
    private static double ClearThickness(Structure structure, double frequency)
    {
        Structure there = structure.At(frequency);
        double Path(Layer layer, Complex epsilon)
        {
            Complex path = layer.Thickness * Complex.Sqrt(epsilon - there.Tangential * there.Tangential);
            double roundTrip = Math.Exp(-2 * Math.Tau * frequency * Math.Abs(path.Imaginary));
            return roundTrip < Opaque ? 0 : path.Real;
        }

        return there.Layers.Where(layer => !layer.IsIncoherent)
            .Sum(layer => Structure.Epsilons(layer).Min(epsilon => Path(layer, epsilon)));
    }
}
