namespace QnmFast.Fitting;

/// <summary>What a pole under a band looks like on the axis.</summary>
internal readonly record struct SpectralLine(double Center, double HalfWidth)
{
    public bool Holds(double frequency) => Math.Abs(frequency - Center) <= HalfWidth;

    public bool HoldsAny(IEnumerable<Sample> samples) => samples.Select(sample => sample.Frequency).Any(Holds);
}
