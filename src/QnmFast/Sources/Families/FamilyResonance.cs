using QnmFast.Families;

namespace QnmFast;

/// <summary>One resonance of a <see cref="Family"/> at some parameters.</summary>
public sealed class FamilyResonance
{
    /// <summary>A device's pole is found by every good fit: to this share of its decay, or of half the band.</summary>
    private const double LargestMove = 0.01;

    /// <summary>A line of less contrast than this many times the error is a pole that a zero cancels.</summary>
    private const double LeastContrast = 10;

    private FamilyResonance(Complex pole, double error, Complex[] slopes)
    {
        Frequency = pole.Real;
        Decay = Math.Max(-pole.Imaginary, 0);
        Error = error;
        Slopes = slopes.AsReadOnly();
    }

    /// <summary>Along a track, the number that it keeps, from 0; otherwise −1.</summary>
    public int Mode { get; private set; } = -1;

    /// <summary>The centre of the line.</summary>
    public double Frequency { get; }

    /// <summary>Half its width. At a bound state it is zero, to within the error.</summary>
    public double Decay { get; }

    /// <summary>The error of both, apart from the solver's own.</summary>
    public double Error { get; }

    /// <summary>The frequency over the line's width; infinite if the decay is within three errors of zero.</summary>
    public double Q => Decay > 3 * Error ? Math.Abs(Frequency) / (2 * Decay) : double.PositiveInfinity;

    /// <summary>The derivative of the pole, frequency − i·decay, in each parameter.</summary>
    public IReadOnlyList<Complex> Slopes { get; }

    internal Complex Pole => new(Frequency, -Decay);

    internal FamilyResonance Numbered(int mode)
    {
        Mode = mode;
        return this;
    }

    internal static FamilyResonance[] Of(Family family, double[] parameters)
    {
        List<FamilyResonance> found = [];
        foreach (Patch patch in family.Patches.Where(patch => patch.Box.Contains(parameters)))
        {
            // Boxes that touch may both hold a pole.
            bool IsNew(FamilyResonance line) =>
                !found.Exists(other => (other.Pole - line.Pole).Magnitude <= 2 * (other.Error + line.Error));
            found.AddRange([.. Of(patch, parameters, family.Error).Where(IsNew)]);
        }

        return [.. found.OrderBy(line => line.Frequency)];
    }

    private static List<FamilyResonance> Of(Patch patch, double[] parameters, double errorInS)
    {
        Slice slice = patch.At(parameters), rival = (patch.Rival ?? patch).At(parameters);
        double radius = patch.Box.Radius(parameters.Length);
        List<FamilyResonance> lines = [];
        foreach (Complex x in slice.Poles())
        {
            double width = Math.Max(Math.Abs(x.Imaginary), Slice.Resolution);
            double move = (rival.PoleFrom(x) - x)?.Magnitude ?? double.PositiveInfinity;
            bool isBound = Math.Abs(x.Imaginary) < Slice.Resolution;
            bool isSeen = isBound || (x.Imaginary < 0 && slice.Residue(x) > LeastContrast * errorInS * width);
            double error = 2 * move + errorInS * width;
            if (!isSeen || !(error <= LargestMove * Math.Min(width, 1)) || Math.Abs(x.Real) > 1 + error)
                continue;
            Complex[] slopes = [.. parameters.Select((_, k) => radius * patch.PoleSpeed(parameters, k, x))];
            lines.Add(new FamilyResonance(patch.Frequency(x), radius * error, slopes));
        }

        return lines;
    }
}
