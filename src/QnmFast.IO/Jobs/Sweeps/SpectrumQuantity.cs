using System.Runtime.InteropServices;

namespace QnmFast.IO;

/// <summary>What is written for each frequency.</summary>
public enum SpectrumQuantity
{
    /// <summary>The real and imaginary part of each entry.</summary>
    S,

    /// <summary>|S|² of each entry.</summary>
    Power,

    /// <summary>Each entry's level in decibels.</summary>
    DB,

    /// <summary>Each entry's phase in radians.</summary>
    Phase,

    /// <summary>The share of each port's power that is absorbed.</summary>
    Absorption,

    /// <summary>Each entry's group delay.</summary>
    Delay,
}

/// <summary>A quantity's columns, and how they are computed.</summary>
internal sealed record QuantityColumns(string[] Headings, Sweep<double> Compute)
{
    private delegate void FromS(ReadOnlySpan<Complex> s, Span<double> values);

    public static QuantityColumns Of(SpectrumQuantity quantity, SpectrumSource source)
    {
        int ports = source.Ports;
        Complex[] buffer = [];
        Sweep<double> Through(FromS map) => (f, values) =>
        {
            if (buffer.Length != f.Length * ports * ports)
                buffer = new Complex[f.Length * ports * ports];
            source.Sweep(f, buffer);
            map(buffer, values);
        };
        string[] Entries(string prefix) => [.. PortLabels.Pairs(ports).Select(pair => prefix + pair)];

        return quantity switch
        {
            SpectrumQuantity.S => new(
                PortLabels.ComplexColumns(ports),
                (f, values) => source.Sweep(f, MemoryMarshal.Cast<double, Complex>(values))),
            SpectrumQuantity.Power => new(Entries("power"), Through(SpectrumMath.Power)),
            SpectrumQuantity.DB => new(Entries("db"), Through(SpectrumMath.Decibels)),
            SpectrumQuantity.Phase => new(Entries("phase"), Through(SpectrumMath.Phase)),
            SpectrumQuantity.Absorption => new(
                [.. Enumerable.Range(1, ports).Select(port => $"absorption{port}")],
                source.Absorption ?? Through((s, values) => SpectrumMath.Absorption(s, ports, values))),
            SpectrumQuantity.Delay when source.Delays is { } delays => new(Entries("tau"), delays),
            _ => throw new ArgumentException("Group delays come from poles; use sweep, without --renormalize."),
        };
    }
}
