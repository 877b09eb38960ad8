using System.Runtime.InteropServices;
using QnmFast.Structures;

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

    /// <summary>A structure's power in each diffraction order that travels.</summary>
    Orders,

    /// <summary>Where a structure's power goes: back, through, and into each layer.</summary>
    Layers,
}

/// <summary>What each quantity takes.</summary>
internal static class Quantities
{
    /// <summary>Whether it comes from a solve's <see cref="PowerFlow"/>, and not from S.</summary>
    public static bool IsFlow(this SpectrumQuantity quantity) =>
        quantity is SpectrumQuantity.Orders or SpectrumQuantity.Layers;

    /// <summary>Refuses a quantity with a phase, for a structure that has only powers.</summary>
    public static void CheckFor(this SpectrumQuantity quantity, Structure structure)
    {
        if (quantity is SpectrumQuantity.S or SpectrumQuantity.Phase or SpectrumQuantity.Delay)
            structure.RequireCoherence(quantity == SpectrumQuantity.S ? "complex S" : $"{quantity}".ToLowerInvariant());
    }

    /// <summary>A solver's warnings, without those of power that leaves by no port if that is written too.</summary>
    public static IEnumerable<Diagnostic> Concerning(this SpectrumQuantity quantity, IEnumerable<Diagnostic> all) =>
        quantity.IsFlow() ? StrayPower.Omitted(all) : all;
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
