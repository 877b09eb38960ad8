using System.Collections.Immutable;

namespace QnmFast.Structures;

/// <summary>What a structure was made from, and can be made from again with other values. Immutable.</summary>
internal abstract record StructureDefinition
{
    /// <summary>The named numbers, with their values.</summary>
    public IReadOnlyList<StructureParameter> Named { get; init; } = [];

    /// <summary>Every other number that it holds, by its place.</summary>
    public IReadOnlyList<StructureParameter> Placed { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>What has been set so far. It stays set, whatever a formula would make of it.</summary>
    public ImmutableDictionary<string, double> Settings { get; init; } = ImmutableDictionary<string, double>.Empty;

    /// <summary>The structure with some named and placed numbers set, and the definition as it then stands.</summary>
    /// <exception cref="ArgumentException">The values make no structure.</exception>
    public abstract Structure Build(IReadOnlyDictionary<string, double> values);
}
