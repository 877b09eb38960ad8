using QnmFast.Families;

namespace QnmFast;

/// <summary>
/// Takes many designs of a <see cref="Family"/> to their spectra or objectives, on one grid.
/// A design is its parameters, and designs lie end to end. Thread-safe; one thread allocates nothing.
/// </summary>
public sealed class FamilyBatch
{
    /// <summary>The designs that a thread takes at once: about a millisecond of work.</summary>
    private const int BlockLength = 256;

    private readonly Entry[] all;

    /// <summary>Plans for some frequencies of the family's band, which are quickest in order.</summary>
    /// <param name="family">The family.</param>
    /// <param name="frequencies">The frequencies.</param>
    /// <param name="width">The vector width; by default the processor's widest.</param>
    public FamilyBatch(Family family, ReadOnlySpan<double> frequencies, VectorWidth width = VectorWidth.Auto)
    {
        ArgumentNullException.ThrowIfNull(family);
        family.CheckBand(frequencies);
        Family = family;
        Points = frequencies.Length;
        Width = Hardware.Resolve(width);

        // A vector may reach past the last frequency.
        Grid = [.. frequencies, .. Enumerable.Repeat(family.Band.Center, Lanes.MaxCount)];
        int ports = family.Ports;
        PortPair[] pairs = [.. Enumerable.Range(0, ports * ports).Select(e => new PortPair(e / ports, e % ports))];
        all = Objective.EntriesOf(pairs);
    }

    /// <summary>The family.</summary>
    public Family Family { get; }

    /// <summary>The number of frequencies.</summary>
    public int Points { get; }

    internal double[] Grid { get; }

    internal VectorWidth Width { get; }

    /// <summary>Writes one spectrum after another, each laid out as by <see cref="ScatteringModel.Sweep"/>.</summary>
    /// <exception cref="ArgumentException">A design lies outside the family. Nothing is then written.</exception>
    public void Sweep(ReadOnlySpan<double> designs, Span<Complex> s, RunOptions? run = null)
    {
        int count = Count(designs);
        ModeChecks.CheckLength(s.Length, (long)count * Points * all.Length, nameof(s), "designs × points × entries");
        FamilyKernel.Run(this, all, objective: null, designs, s, values: default, BlockLength, run);
    }

    /// <summary>Writes each design's objective, without storing its spectrum.</summary>
    /// <exception cref="ArgumentException">A design lies outside the family. Nothing is then written.</exception>
    public void Evaluate(Objective objective, ReadOnlySpan<double> designs, Span<double> values, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(objective);
        objective.CheckGrid(Grid.AsSpan(0, Points));
        Objective.CheckEntries(objective.Entries, Family.Ports);
        ModeChecks.CheckLength(values.Length, Count(designs), nameof(values), "one for each design");
        FamilyKernel.Run(this, objective.Entries, objective, designs, s: default, values, BlockLength, run);
    }

    private int Count(ReadOnlySpan<double> designs)
    {
        int width = Family.Parameters.Count, count = designs.Length / width;
        ModeChecks.CheckLength(designs.Length, count * width, nameof(designs), "designs × parameters");
        Family.CheckInside(designs);
        return count;
    }
}
