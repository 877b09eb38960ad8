namespace QnmFast.Structures;

/// <summary>The ripple that waves make by going to and fro in a thick, clear structure.</summary>
internal static class Fringes
{
    /// <summary>Fewer frequencies are spot checks, which nobody joins into a curve.</summary>
    private const int FewestPoints = 8;

    /// <summary>A layer that leaves less than this of a wave's amplitude after a round trip makes no fringes.</summary>
    private const double Opaque = 1e-3;

    /// <summary>A warning if a grid over a band has under two points to a fringe, and so shows false beats.</summary>
    public static string[] Warnings(Structure structure, FrequencyBand band, long points)
    {
        if (points < FewestPoints)
            return [];
        double fringes = 2 * band.Width * ClearThickness(structure, Math.Abs(band.Center));
        if (2 * fringes <= points - 1)
            return [];
        return
        [
            Invariant($"The structure is thick enough for about {fringes:f0} fringes here, and {points} points miss ")
                + Invariant($"them, so the curve shows false beats. It takes over {Math.Ceiling(2 * fringes)} points, ")
                + "or a narrower band. A thick substrate is better given as the far ambient medium.",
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

        return there.Layers.Sum(layer => Structure.Epsilons(layer).Min(epsilon => Path(layer, epsilon)));
    }
}
