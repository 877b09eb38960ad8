namespace QnmFast.Structures;

/// <summary>A strip of one material within a grating's period.</summary>
/// <param name="Width">Its width along the period.</param>
/// <param name="Epsilon">Its relative permittivity; a positive imaginary part absorbs.</param>
public readonly record struct Segment(double Width, Complex Epsilon);

/// <summary>One layer of a <see cref="Structure"/>: uniform, or made of segments side by side.</summary>
public sealed class Layer
{
    /// <summary>A uniform layer. A positive imaginary part of the permittivity absorbs.</summary>
    public Layer(double thickness, Complex epsilon)
        : this(thickness, [new Segment(1, epsilon)]) => IsSegmented = false;

    /// <summary>A layer of a grating; the widths must add up to the structure's period.</summary>
    public Layer(double thickness, IEnumerable<Segment> segments)
    {
        (Thickness, Segments, IsSegmented) = (thickness, [.. segments], true);
        if (!(thickness >= 0 && double.IsFinite(thickness)))
            throw new ArgumentException(Invariant($"The thickness is {thickness}; it must be finite and not negative."));
        if (Segments.Count == 0)
            throw new ArgumentException("There are no segments.");
        foreach ((int i, Segment segment) in Segments.Index())
        {
            if (!(segment.Width >= 0 && double.IsFinite(segment.Width)))
                throw new ArgumentException(Invariant($"The width of segment {i} is {segment.Width}; it must be finite and not negative."));
            if (!Complex.IsFinite(segment.Epsilon) || segment.Epsilon.Real == 0)
                throw new ArgumentException(
                    Invariant($"The permittivity {segment.Epsilon} must be finite, with a real part other than zero."));
        }
    }

    /// <summary>The thickness, in the structure's unit of length.</summary>
    public double Thickness { get; }

    /// <summary>The segments in order; a uniform layer has one, whose width means nothing.</summary>
    public IReadOnlyList<Segment> Segments { get; }

    /// <summary>Whether the layer was given as segments.</summary>
    public bool IsSegmented { get; }

    internal bool IsUniform => Segments.All(segment => segment.Epsilon == Segments[0].Epsilon);

    /// <summary>The same materials at another thickness.</summary>
    public Layer WithThickness(double thickness) => IsSegmented ? new(thickness, Segments) : new(thickness, Segments[0].Epsilon);
}
