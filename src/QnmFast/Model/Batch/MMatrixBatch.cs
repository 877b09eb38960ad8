namespace QnmFast;

/// <summary>
/// Solves with M[n,l] = Dₙ†D_l / (i(w_l − conj wₙ)) for many designs of one shape, laid end to end. Poles are taken as
/// given: no mirrors are added. An item's result depends on nothing but that item, to the bit.
/// </summary>
public static class MMatrixBatch
{
    private static readonly BatchOptions Defaults = new();

    /// <summary>Writes Kᵗ = M⁻¹D† for each design.</summary>
    /// <param name="poles">Design i's mode n at <c>[i * modes + n]</c>.</param>
    /// <param name="couplings">Its coupling to port p at <c>[(i * modes + n) * ports + p]</c>.</param>
    /// <param name="modes">The modes of one design: the order of M.</param>
    /// <param name="ports">The ports of one design.</param>
    /// <param name="k">Receives M⁻¹D†, laid out like the couplings. It must not overlap the inputs.</param>
    /// <param name="status">Receives one status per design.</param>
    /// <param name="options">A method, a width or threads.</param>
    public static void Solve(
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        int modes,
        int ports,
        Span<Complex> k,
        Span<SolveStatus> status,
        BatchOptions? options = null)
    {
        CheckDesigns(poles, couplings, modes, ports, status.Length);
        CheckOutput(poles, couplings, status, k, couplings.Length, "designs × modes × ports");
        BatchSolver.Run(poles, couplings, modes, ports, k, inverse: false, status, options ?? Defaults);
    }

    /// <summary>Writes M⁻¹ for each design, in O(N²P): it has the same structure as M, with K in place of D.</summary>
    /// <param name="poles">As for <see cref="Solve"/>.</param>
    /// <param name="couplings">As for <see cref="Solve"/>.</param>
    /// <param name="modes">The order of M.</param>
    /// <param name="ports">The ports of one design.</param>
    /// <param name="inverse">
    /// Receives design i's M⁻¹[n,l] at <c>[(i * modes + n) * modes + l]</c>. It must not overlap the inputs.
    /// </param>
    /// <param name="status">Receives one status per design.</param>
    /// <param name="options">A method, a width or threads.</param>
    public static void Invert(
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        int modes,
        int ports,
        Span<Complex> inverse,
        Span<SolveStatus> status,
        BatchOptions? options = null)
    {
        CheckDesigns(poles, couplings, modes, ports, status.Length);
        CheckOutput(poles, couplings, status, inverse, (long)poles.Length * modes, "designs × modes × modes");
        BatchSolver.Run(poles, couplings, modes, ports, inverse, inverse: true, status, options ?? Defaults);
    }

    internal static void CheckDesigns(
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        int modes,
        int ports,
        int designs)
    {
        ModeChecks.CheckPorts(ports);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(modes);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(modes, 2 * ModeSet.MaxModes);
        ModeChecks.CheckLength(poles.Length, (long)designs * modes, nameof(poles), "statuses × modes");
        ModeChecks.CheckLength(
            couplings.Length, (long)poles.Length * ports, nameof(couplings), "designs × modes × ports");
    }

    /// <summary>An output must have its length, and share no memory with the inputs or the statuses.</summary>
    internal static void CheckOutput<T>(
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        ReadOnlySpan<SolveStatus> status,
        ReadOnlySpan<T> output,
        long length,
        string layout,
        [CallerArgumentExpression(nameof(output))] string name = "")
        where T : unmanaged
    {
        ModeChecks.CheckLength(output.Length, length, name, layout);
        Extent.Of(status).KeepClearOf(Extent.Of(poles), Extent.Of(couplings));
        Extent.Of(output, name).KeepClearOf(Extent.Of(poles), Extent.Of(couplings), Extent.Of(status));
    }
}
