namespace QnmFast.Structures;

/// <summary>A number of a <see cref="Structure"/> that can be set by its name.</summary>
public sealed class StructureParameter
{
    internal StructureParameter(string name, double value, bool mayBeLength)
    {
        Name = name;
        Value = value;
        MayBeLength = mayBeLength;
    }

    /// <summary>A name from the structure's file, or a path such as <c>layers[0].thickness</c>.</summary>
    public string Name { get; }

    /// <summary>Its value in this structure. A length is in the structure's unit.</summary>
    public double Value { get; }

    /// <summary>Whether it is a length, or a named number that may stand for one.</summary>
    public bool MayBeLength { get; }

    /// <summary>How it changes a draft; null if the structure's definition has to be read again with it.</summary>
    internal Action<StructureDraft, double>? Set { get; init; }
}
