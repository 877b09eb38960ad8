using QnmFast.Structures;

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

    /// <summary>The power in a structure's diffraction order, with both polarizations; 0 unless it travels.</summary>
    /// <param name="name">What to call it.</param>
    /// <param name="reading">The power, or its level.</param>
    /// <param name="frequency">A frequency of the grid's band.</param>
    /// <param name="entry">The port that the wave comes in by, and one on the side that the order leaves by.</param>
    /// <param name="order">The order, as <see cref="OrderPower"/> counts it.</param>
    public static Measure InOrder(string name, Reading reading, double frequency, PortPair entry, (int M, int N) order)
    {
        if (reading is not (Reading.Power or Reading.DB))
            throw new ArgumentException("An order has a power and a level in dB, and no other quantity.");
        Measure specular = At(name, reading, frequency, entry);
        return specular with { Probe = specular.Probe! with { Order = order } };
    }

    /// <summary>The same, with a resonance's frequency or decay, and so its limits, counted on an axis.</summary>
    public Measure CountedOn(SpectralAxis? axis) =>
        this with { Probe = Probe is null ? null : Probe with { Axis = axis } };

    /// <summary>Whether a model of S can give it.</summary>
    internal bool FollowsFromS => Probe?.Order is null;

    /// <summary>Refuses what a device does not have.</summary>
    /// <param name="structure">The structure that is solved directly; null for any other device.</param>
    internal void CheckFor(Structure? structure)
    {
        if (!FollowsFromS && structure is null)
            throw new ArgumentException($"{Name} reads a diffraction order, so it needs a structure's direct solves.");
        if (Probe?.Order is (_, not 0) && structure?.Options is { PeriodY: null, Lattice: null })
            throw new ArgumentException($"{Name}: with one period, an order's n is 0.");
        if (Probe is { Reading: not (Reading.Power or Reading.DB) } || Objective.Kind == ObjectiveKind.Amplitude)
            structure?.RequireCoherence($"value for {Name}");
    }

    /// <summary>NaN never does.</summary>
    internal bool Passes(double value) =>
        value >= (AtLeast ?? double.NegativeInfinity) && value <= (AtMost ?? double.PositiveInfinity);
}
