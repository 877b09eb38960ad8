using System.Numerics.Tensors;

namespace QnmFast;

/// <summary>A range of real frequencies, both ends included.</summary>
/// <param name="From">The lowest frequency.</param>
/// <param name="To">The highest frequency.</param>
public readonly record struct FrequencyBand(double From, double To)
{
    /// <summary>The kernels take cubes of frequencies, which must not overflow.</summary>
    private const double LargestScale = 1e100;

    internal double Width => To - From;

    internal double Center => (From + To) / 2;

    /// <summary>Whether a frequency lies in the band, allowing for the rounding of a unit's conversion.</summary>
    public bool Contains(double frequency) =>
        DistanceTo(frequency) <= Roundoff.Typed * Width + Roundoff.FewSteps * Math.Abs(frequency);

    /// <summary>Whether every one of some frequencies does.</summary>
    public bool ContainsAll(ReadOnlySpan<double> frequencies) =>
        frequencies.IsEmpty
        || (Contains(TensorPrimitives.Min(frequencies)) && Contains(TensorPrimitives.Max(frequencies)));

    /// <summary>The band's two ends, in words.</summary>
    public override string ToString() => SpectralAxis.Say(axis: null, this);

    internal double DistanceTo(Complex point) => (point - Math.Clamp(point.Real, From, To)).Magnitude;

    internal void Check()
    {
        if (!(From < To && double.IsFinite(Width)))
            throw new ArgumentException(
                Invariant($"The band runs from {From} to {To}; its ends must be finite and rising."));
    }

    /// <summary>A fit needs room for many distinct frequencies, in the range that the kernels hold.</summary>
    internal void CheckResolvable()
    {
        Check();
        double size = Math.Max(Math.Abs(From), Math.Abs(To));
        if (Width < Roundoff.NarrowestBand * size || size is < 1 / LargestScale or > LargestScale)
            throw new ArgumentException(
                Invariant($"The band from {From} to {To} must be over 1e-11 of its frequency wide, within 1e±100."));
    }
}
