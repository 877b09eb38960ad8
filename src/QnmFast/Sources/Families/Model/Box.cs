namespace QnmFast.Families;

/// <summary>A range of each parameter, and then one of the frequency. A point lists its values in that order.</summary>
internal sealed record Box(FrequencyBand[] Sides)
{
    public int Parameters => Sides.Length - 1;

    public FrequencyBand Band => Sides[^1];

    public static Box Of(IEnumerable<ParameterRange> parameters, FrequencyBand band) =>
        new([.. parameters.Select(range => new FrequencyBand(range.From, range.To)), band]);

    /// <summary>Whether it holds a point, or a point's parameters alone.</summary>
    public bool Contains(ReadOnlySpan<double> point)
    {
        for (int k = 0; k < point.Length; k++)
        {
            if (!Sides[k].Contains(point[k]))
                return false;
        }

        return true;
    }

    /// <summary>A value on the scale from −1 to 1.</summary>
    public double Scaled(int variable, double value) => (value - Sides[variable].Center) / Radius(variable);

    /// <summary>The inverse, which never leaves the box.</summary>
    public double Value(int variable, double scaled) =>
        Math.Clamp(Sides[variable].Center + Radius(variable) * scaled, Sides[variable].From, Sides[variable].To);

    public double Radius(int variable) => Sides[variable].Width / 2;

    public Box[] Halves(int variable)
    {
        Box With(FrequencyBand side) => new([.. Sides[..variable], side, .. Sides[(variable + 1)..]]);
        FrequencyBand whole = Sides[variable];
        return [With(whole with { To = whole.Center }), With(whole with { From = whole.Center })];
    }
}
