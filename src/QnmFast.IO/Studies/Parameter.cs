namespace QnmFast.IO;

/// <summary>Which units a parameter's values may be typed in.</summary>
internal enum Dimension
{
    None,
    Length,
    Frequency,
    Decay,
}

/// <summary>One of a subject's numbers, by its position among them.</summary>
/// <param name="Name">As a study names it.</param>
/// <param name="Slot">Its position.</param>
/// <param name="Nominal">Its value in the subject.</param>
/// <param name="Dimension">What it measures.</param>
/// <param name="Line">The frequency of the mode that it belongs to, near which a width in wavelength is converted.</param>
internal sealed record Parameter(string Name, int Slot, double Nominal, Dimension Dimension, double Line)
{
    /// <summary>A value of this parameter, in the subject's own unit.</summary>
    public double Value(JsonInput typed, double? hertzPerUnit) =>
        Dimension == Dimension.Frequency ? typed.Build(() => typed.Spectral().Frequency(hertzPerUnit)) : Width(typed, hertzPerUnit);

    /// <summary>A difference of two values.</summary>
    public double Width(JsonInput typed, double? hertzPerUnit)
    {
        if (Dimension == Dimension.None)
            return typed.Real();
        SpectralValue value = typed.Spectral();
        if (Dimension != Dimension.Length)
            return typed.Build(() => value.Width(hertzPerUnit, Line));
        if (value.Unit is not null && !value.IsWavelength)
            throw typed.Error("a length is needed here.");

        // In c/length, the frequency 1 has a wavelength of one unit.
        return typed.Build(() => value.Number / (value.Axis(hertzPerUnit)?.Scale ?? 1));
    }
}
