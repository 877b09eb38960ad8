namespace QnmFast.Structures;

/// <summary>A short piece of a shape's outline.</summary>
internal readonly record struct EdgePiece(Planar Point, Planar Normal, double Length)
{
    private const double Beside = 1e-8;

    /// <summary>
    /// A point just to each side. They are moved along the edge too, off any edge that crosses it here.
    /// </summary>
    public Planar[] Sides =>
        [Point + Beside * (3.7 * Normal.Left + Normal), Point + Beside * (3.7 * Normal.Left - Normal)];
}

/// <summary>One of a figure's lengths, by its key in a structure's file, and the way to set it.</summary>
internal sealed record FigureLength(string Key, double Value, Func<Figure, double, Figure> Set);

/// <summary>A shape's form, before it is turned and placed. All that the solver knows of a shape is here.</summary>
/// <remarks>
/// The Fourier transform of a pattern is integrated from its figures' chords, and so holds for any overlap of them.
/// </remarks>
internal abstract record Figure
{
    /// <summary>The pieces of an outline that is one period long.</summary>
    protected const double PiecesPerPeriod = 200;

    /// <summary>Whether every side runs along x or y.</summary>
    public virtual bool IsRectilinear => false;

    /// <summary>Why it is no figure; null if it is one.</summary>
    public abstract string? Flaw { get; }

    /// <summary>The lengths that can be varied.</summary>
    public abstract IEnumerable<FigureLength> Lengths { get; }

    /// <summary>The corners of a polygon that looks like it.</summary>
    public abstract IEnumerable<Planar> Drawing { get; }

    public abstract bool Holds(Planar point);

    /// <summary>The heights along a direction at which its outline has a corner or turns back.</summary>
    public abstract IEnumerable<double> Levels(Planar direction);

    /// <summary>Where a line along a direction, at a height to the left of the origin, meets its outline.</summary>
    public abstract IEnumerable<double> Crossings(Planar direction, double height);

    /// <summary>Its outline, for lengths in periods.</summary>
    public abstract IEnumerable<EdgePiece> Outline();

    public abstract Figure Scaled(double factor);

    /// <summary>Pieces come in fours, so that a square lattice's quarter turn takes them to each other.</summary>
    protected static int InFours(double pieces) => 4 * (int)Math.Ceiling(pieces / 4 - Roundoff.Typed);

    protected static string? FlawInSize(Planar size) =>
        !double.IsFinite(size.X + size.Y) ? "its size, centre and rotation must be finite"
        : size is { X: > 0, Y: > 0 } ? null
        : "it has no area; its size must be positive";
}
