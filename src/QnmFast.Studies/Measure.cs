namespace QnmFast.Studies;

/// <summary>One number that a study records for each design, and the limits within which the design passes.</summary>
/// <param name="Name">What to call it.</param>
/// <param name="Objective">How to get it from a spectrum on the subject's grid.</param>
public sealed record Measure(string Name, Objective Objective)
{
    /// <summary>The lowest value that passes, if there is one.</summary>
    public double? AtLeast { get; init; }

    /// <summary>The highest value that passes, if there is one.</summary>
    public double? AtMost { get; init; }

    /// <summary>Null for an objective.</summary>
    internal Probe? Probe { get; private init; }

    /// <summary>
    /// A reading at one frequency of the grid's band, or of the resonance nearest to it. Its objective is the entry's
    /// power there, and is not used.
    /// </summary>
    public static Measure At(string name, Reading reading, double frequency, PortPair entry) =>
        new(name, Objective.BandAverage(entry, [frequency], frequency, frequency))
        {
            Probe = Enum.IsDefined(reading)
                ? new Probe(reading, frequency, entry)
                : throw new ArgumentException("The reading is not a known one."),
        };

    /// <summary>NaN never does.</summary>
    internal bool Passes(double value) =>
        value >= (AtLeast ?? double.NegativeInfinity) && value <= (AtMost ?? double.PositiveInfinity);
}
