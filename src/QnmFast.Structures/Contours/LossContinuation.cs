namespace QnmFast.Structures;

/// <summary>Follows poles as absorption or gain is turned on.</summary>
internal static class LossContinuation
{
    /// <summary>Two paths that end within this share of each other have reached one pole.</summary>
    private const double SamePole = 1e-9;

    /// <summary>A path that needs a smaller share of the loss for a step has been lost.</summary>
    private const double ShortestStride = 1e-12;

    /// <summary>
    /// The path takes few harmonics, and its end all of them. A pole on the axis stays, as in the paper.
    /// </summary>
    public static Complex[] Follow(Structure structure, Root[] roots, int coarse, int fine, double step, RunOptions run)
    {
        WaveSolver final = WaveSolver.For(structure, fine);
        var lossy = new Complex[roots.Length];
        run.ForBlocks(
            roots.Length,
            1,
            (n, _) =>
            {
                Root root = roots[n];
                double room = roots
                    .Where(other => other != root)
                    .Select(other => (other.Pole - root.Pole).Magnitude / 2)
                    .Append(step)
                    .Min();
                Complex? Along(int harmonics) =>
                    Track(structure, harmonics, root, room) is { } shift
                        ? Contour.Polish(z => final.LogCharacteristic(z, root.Branch), root.Pole + shift, room / 2)
                        : null;
                lossy[n] =
                    root.Pole.Real == 0
                        ? root.Pole
                        : Along(coarse)
                            ?? Along(fine)
                            ?? throw new NumericalException(
                                $"The mode at {Phrase.At(root.Pole.Real)} could not be followed as "
                                    + $"the loss is turned on.");
            });
        for (int n = 0; n < lossy.Length; n++)
        {
            if (lossy[n].Imaginary >= 0)
                throw new NumericalException(
                    $"With this gain the mode at {Phrase.At(roots[n].Pole.Real)} lases, "
                        + $"so there is no steady S.");
            if (Array.FindIndex(lossy, other => (other - lossy[n]).Magnitude <= SamePole * other.Magnitude) != n)
                throw new NumericalException(
                    $"Two modes near {Phrase.At(roots[n].Pole.Real)} "
                        + $"could not be told apart as the loss is turned on.");
        }

        return lossy;
    }

    /// <summary>
    /// The pole's whole shift. A step must land nearer to its prediction than to any other pole, by far.
    /// </summary>
    private static Complex? Track(Structure structure, int harmonics, Root root, double room)
    {
        Complex? At(double fraction, Complex guess, double reach)
        {
            var solver = WaveSolver.For(structure.WithLoss(fraction), harmonics);
            return Contour.Polish(z => solver.LogCharacteristic(z, root.Branch), guess, reach);
        }

        if (At(0, root.Pole, room) is not { } start)
            return null;
        Complex pole = start;
        Complex velocity = 0;
        double reached = 0;
        double stride = 1.0 / 64;
        for (int attempt = 0; reached < 1 && stride > ShortestStride && attempt < 2000; attempt++)
        {
            double target = Math.Min(1, reached + stride);
            if (At(target, pole + velocity * (target - reached), room / 4) is { } next)
                (pole, velocity, reached, stride) = (next, (next - pole) / (target - reached), target, 2 * stride);
            else
                stride /= 4;
        }

        return reached == 1 ? pole - start : null;
    }
}
