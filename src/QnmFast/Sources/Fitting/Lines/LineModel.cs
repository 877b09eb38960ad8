namespace QnmFast.Fitting;

/// <summary>What is not linear in a model of a window.</summary>
/// <param name="Poles">Its lines.</param>
/// <param name="Turns">The phase that each trace's cable gains from the middle of the window to its end.</param>
/// <param name="Degree">That of its baseline.</param>
internal sealed record LineModel(Complex[] Poles, double[] Turns, int Degree = 0)
{
    /// <summary>Each line's α as a <see cref="DistortedLine"/>; empty if they are linear.</summary>
    public Complex[] Distortions { get; init; } = [];

    /// <summary>Whether the turns stay as they are.</summary>
    public bool HoldsCables { get; init; }

    public bool IsDistorted => Distortions.Length > 0;

    /// <summary>The real unknowns of each line.</summary>
    public int PerLine => IsDistorted ? 4 : 2;

    public LineModel Distorted() =>
        this with { Distortions = [.. Poles.Select((_, n) => Distortions.ElementAtOrDefault(n))] };

    /// <summary>Whether two lines lie within a few of their widths, and neither is far the narrower.</summary>
    public static bool Overlap(Complex a, Complex b) => PoleCandidates.Overlap(a, b) > 0.1;

    /// <summary>The other lines that one of its own overlaps.</summary>
    public int Neighbours(Complex line) => Poles.Count(other => Overlap(line, other)) - 1;

    public bool IsCrowded(Complex line) => Neighbours(line) > 0;

    public LineModel Without(int line) => this with
    {
        Poles = [.. Poles.Where((_, n) => n != line)],
        Distortions = [.. Distortions.Where((_, n) => n != line)],
    };
}
