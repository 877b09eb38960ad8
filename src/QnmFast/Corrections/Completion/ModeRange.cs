namespace QnmFast;

/// <summary>The frequencies that a table covers, beyond which its modes are missing.</summary>
/// <param name="Bottom">Zero for a table that starts there, as an eigensolver's usually does.</param>
/// <param name="Top">The frequency of the last mode, or of the last sample if that is higher.</param>
/// <param name="StartsAtZero">Whether no mode is missing below.</param>
internal readonly record struct ModeRange(double Bottom, double Top, bool StartsAtZero)
{
    /// <summary>
    /// The share of the range, at an open end, where the missing modes are too near for a few to stand for them.
    /// </summary>
    private const double Edge = 0.1;

    public double Span => Top - Bottom;

    public static ModeRange Of(ModeSet modes, double[] sampled)
    {
        Complex[] poles = [.. modes.Poles];
        double[] frequencies = [.. poles.Select(pole => pole.Real), .. sampled];
        double bottom = frequencies.Min();
        double top = frequencies.Max();
        double margin = Math.Max(0, 4 * poles.Min(pole => -pole.Imaginary) - (top - bottom)) / 2;
        bool startsAtZero = modes.Mirror && bottom - margin < top / 4;
        return new ModeRange(startsAtZero ? 0 : bottom - margin, top + margin, startsAtZero);
    }

    /// <summary>Where S should be symmetric: an even grid and the middle of each line, short of any open end.</summary>
    public double[] AsymmetryGrid(ModeSet modes)
    {
        var trusted = new FrequencyBand(StartsAtZero ? 0 : Bottom + Edge * Span, Top - Edge * Span);
        IEnumerable<double> lines = modes.Poles.ToArray().Select(pole => pole.Real).Where(trusted.Contains);
        return [.. FrequencyGrid.Uniform(trusted.From, trusted.To, 2 * modes.Count + 8), .. lines];
    }
}
