namespace QnmFast;

/// <summary>A few direct solutions or measurements, laid out as a sweep is, with NaN for what is not known.</summary>
/// <param name="Frequencies">The frequencies, in the unit of the poles.</param>
public sealed record DirectSamples(ReadOnlyMemory<double> Frequencies)
{
    /// <summary>S itself; empty if no entry is known with its phase.</summary>
    public ReadOnlyMemory<Complex> S { get; init; }

    /// <summary>
    /// |S|², as a flux spectrum or a spectrometer gives it; used where <see cref="S"/> is not known. It may be empty.
    /// </summary>
    public ReadOnlyMemory<double> Power { get; init; }

    internal bool HasValue(int index) => !S.IsEmpty && Complex.IsFinite(S.Span[index]);

    internal bool HasOnlyPower(int index) => !HasValue(index) && !Power.IsEmpty && double.IsFinite(Power.Span[index]);

    internal void Check(int ports)
    {
        int length = Frequencies.Length * ports * ports;
        FrequencyGrid.CheckFinite(Frequencies.Span);
        ModeChecks.CheckLength(S.Length, S.IsEmpty ? 0 : length, nameof(S), "frequencies × entries");
        ModeChecks.CheckLength(Power.Length, Power.IsEmpty ? 0 : length, nameof(Power), "frequencies × entries");
        if (!Enumerable.Range(0, length).Any(index => HasValue(index) || HasOnlyPower(index)))
            throw new ArgumentException("The samples hold no value.");
    }

    /// <summary>The same frequencies, with values at only some of them.</summary>
    internal DirectSamples Keeping(Func<int, bool> isKept, int ports)
    {
        T[] Blanked<T>(ReadOnlyMemory<T> values, T unknown) =>
            [.. values.ToArray().Select((value, i) => isKept(i / (ports * ports)) ? value : unknown)];
        return this with { S = Blanked(S, Complex.NaN), Power = Blanked(Power, double.NaN) };
    }

    /// <summary>An even selection of at most so many.</summary>
    internal DirectSamples Thinned(int most, int ports)
    {
        if (Frequencies.Length <= most)
            return this;
        int entries = ports * ports;
        int[] kept = [.. Enumerable.Range(0, most).Select(i => (int)((long)i * (Frequencies.Length - 1) / (most - 1)))];
        T[] Rows<T>(ReadOnlyMemory<T> values, int width) =>
            values.IsEmpty ? [] : [.. kept.SelectMany(i => values.Slice(i * width, width).ToArray())];
        return new DirectSamples(Rows(Frequencies, 1)) { S = Rows(S, entries), Power = Rows(Power, entries) };
    }
}
