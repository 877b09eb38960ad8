using System.Buffers;

namespace QnmFast;

public sealed partial class ScatteringModel
{
    /// <summary>
    /// Writes S at each frequency. Without <paramref name="run"/> it stays on the calling thread and allocates nothing.
    /// </summary>
    /// <param name="frequencies">Any finite frequencies in any order, in the unit of the poles.</param>
    /// <param name="s">
    /// Receives S_pq at <c>[(f * Ports + p) * Ports + q]</c>. It must not overlap the frequencies.
    /// </param>
    /// <param name="run">Threads, cancellation and progress.</param>
    public void Sweep(ReadOnlySpan<double> frequencies, Span<Complex> s, RunOptions? run = null)
    {
        FrequencyGrid.CheckOutput(frequencies, s, Ports * Ports, nameof(s));
        Sweeper.Interleaved(Plan, SweepGrid.Checked(frequencies), sweptEntries, s, Ports * Ports, run);
    }

    /// <summary>As <see cref="Sweep"/>, with each entry's real and imaginary parts in rows of their own.</summary>
    /// <param name="frequencies">Any finite frequencies.</param>
    /// <param name="real">Receives Re S_pq at <c>[(p * Ports + q) * frequencies.Length + f]</c>.</param>
    /// <param name="imaginary">Receives Im S_pq likewise. No two of the spans may overlap.</param>
    /// <param name="run">Threads, cancellation and progress.</param>
    public void SweepPlanar(
        ReadOnlySpan<double> frequencies,
        Span<double> real,
        Span<double> imaginary,
        RunOptions? run = null)
    {
        FrequencyGrid.CheckOutput(frequencies, real, Ports * Ports, nameof(real));
        FrequencyGrid.CheckOutput(frequencies, imaginary, Ports * Ports, nameof(imaginary));
        if (real.Overlaps(imaginary))
            throw new ArgumentException("The real and the imaginary parts overlap.", nameof(imaginary));
        Sweeper.Planar(Plan, SweepGrid.Checked(frequencies), entries, real, imaginary, run);
    }

    /// <summary>As <see cref="Sweep"/>, for some entries only.</summary>
    /// <param name="frequencies">Any finite frequencies.</param>
    /// <param name="pairs">The entries wanted: at most Ports² of them.</param>
    /// <param name="s">Receives entry e at <c>[f * pairs.Length + e]</c>.</param>
    /// <param name="run">Threads, cancellation and progress.</param>
    public void SweepEntries(
        ReadOnlySpan<double> frequencies,
        ReadOnlySpan<PortPair> pairs,
        Span<Complex> s,
        RunOptions? run = null)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(pairs.Length, Ports * Ports, nameof(pairs));
        FrequencyGrid.CheckOutput(frequencies, s, pairs.Length, nameof(s));
        Entry[]? rented = pairs.Length > Sweeper.MaxEntries ? ArrayPool<Entry>.Shared.Rent(pairs.Length) : null;
        Span<Entry> chosen = rented is null ? stackalloc Entry[pairs.Length] : rented.AsSpan(0, pairs.Length);
        for (int e = 0; e < pairs.Length; e++)
        {
            pairs[e].Check(Ports);
            (int p, int q) =
                IsSymmetric && pairs[e].Output < pairs[e].Input
                    ? (pairs[e].Input, pairs[e].Output)
                    : (pairs[e].Output, pairs[e].Input);

            // Columns stand one after another; a triangle's column q is short by q entries.
            chosen[e] = entries[q * Ports + p - (IsSymmetric ? q * (q + 1) / 2 : 0)] with { Slot = e, TwinSlot = e };
        }

        Sweeper.Interleaved(Plan, SweepGrid.Checked(frequencies), chosen, s, pairs.Length, run);
        if (rented is not null)
            ArrayPool<Entry>.Shared.Return(rented);
    }
}
