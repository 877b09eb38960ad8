namespace QnmFast.Studies;

/// <summary>What a parameter measures, and so which units its values may be given in.</summary>
public enum Dimension
{
    /// <summary>A plain number, or an angle.</summary>
    None,

    /// <summary>A length, in the structure's unit.</summary>
    Length,

    /// <summary>A mode's frequency.</summary>
    Frequency,

    /// <summary>A mode's decay.</summary>
    Decay,
}

/// <summary>One of the numbers of a <see cref="StudySubject"/>.</summary>
public sealed class StudyParameter
{
    internal StudyParameter(string name, int slot, double nominal, Dimension dimension, double modeFrequency)
    {
        Name = name;
        Slot = slot;
        Nominal = nominal;
        Dimension = dimension;
        ModeFrequency = modeFrequency;
    }

    /// <summary>Such as <c>modes[0].decay</c> or <c>layers[1].thickness</c>.</summary>
    public string Name { get; }

    /// <summary>Its value in the subject.</summary>
    public double Nominal { get; }

    /// <summary>What it measures.</summary>
    public Dimension Dimension { get; }

    /// <summary>For a frequency or a decay, where its mode lies; a width in wavelength is converted there.</summary>
    public double ModeFrequency { get; }

    /// <summary>Its position among the subject's numbers.</summary>
    internal int Slot { get; }
}
