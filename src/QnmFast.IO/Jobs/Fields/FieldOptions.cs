namespace QnmFast.IO;

/// <summary>Which field a <see cref="FieldMap"/> holds, and where.</summary>
/// <remarks>An axis is one place, or FROM:TO:POINTS. Its lengths may have units.</remarks>
public sealed record FieldOptions
{
    /// <summary>The places along x; by default 0, or one period if no axis is given.</summary>
    public string? X { get; init; }

    /// <summary>Those along y; by default 0.</summary>
    public string? Y { get; init; }

    /// <summary>Those along z, from the front face; by default across the layers and half a wavelength on.</summary>
    public string? Z { get; init; }

    /// <summary>The port that the wave comes in by, from 0; null for the first.</summary>
    public int? Port { get; init; }

    /// <summary>Whether to give the resonance nearest to the frequency, in place of the driven field.</summary>
    public bool OfResonance { get; init; }
}
