namespace QnmFast;

/// <summary>One parameter of a <see cref="Family"/>, and its values, both ends included.</summary>
public sealed class ParameterRange
{
    /// <summary>A range with finite, rising ends.</summary>
    public ParameterRange(string name, double from, double to)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        if (!(from < to && double.IsFinite(to - from)))
            throw new ArgumentException(Invariant($"{name} runs from {from} to {to}; its ends must be rising."));
        (Name, From, To) = (name, from, to);
    }

    /// <summary>What it is called.</summary>
    public string Name { get; }

    /// <summary>Its least value.</summary>
    public double From { get; }

    /// <summary>Its greatest.</summary>
    public double To { get; }
}
