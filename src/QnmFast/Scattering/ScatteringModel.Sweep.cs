namespace QnmFast;

public sealed partial class ScatteringModel
{
    /// <summary>Writes S at each frequency, on the calling thread and without allocating.</summary>
    /// <param name="frequencies">Any finite frequencies in any order, in the unit of the poles.</param>
    /// <param name="s">Receives S_pq at <c>[(f * Ports + p) * Ports + q]</c>. It must not overlap the frequencies.</param>
    public void Sweep(ReadOnlySpan<double> frequencies, Span<Complex> s)
    {
        FrequencyGrid.CheckSweep(frequencies, s, Ports * Ports, nameof(s));
        Sweeper.Interleaved(Plan, frequencies, entries, s, Ports * Ports);
    }
}
