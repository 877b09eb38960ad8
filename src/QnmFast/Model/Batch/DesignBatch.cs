using System.Collections.Concurrent;

namespace QnmFast;

/// <summary>
/// A plan for taking many designs of one shape from modes to S on one grid, with no allocation per design.
/// Thread-safe. Designs lie end to end as in <see cref="MMatrixBatch"/>.
/// Each gets the kernel that its conditioning calls for.
/// </summary>
/// <remarks>
/// Designs are not tuned. Mirrors are implied unless turned off, and a mode on the axis counts once; but a listed
/// mirror is not looked for, and makes its design <see cref="SolveStatus.Singular"/>.
/// </remarks>
public sealed class DesignBatch
{
    private readonly double[] frequencies;
    private readonly ConcurrentQueue<DesignWorker> idleWorkers = new();

    /// <summary>Plans a batch.</summary>
    /// <param name="modes">The modes that each design lists.</param>
    /// <param name="ports">The ports of each design.</param>
    /// <param name="frequencies">The grid, which is copied.</param>
    /// <param name="shared">What all designs share: mirrors, port delays and a direct matrix.</param>
    public DesignBatch(int modes, int ports, ReadOnlySpan<double> frequencies, ModeSetOptions? shared = null)
    {
        MMatrixBatch.CheckDesigns([], [], modes, ports, 0);
        FrequencyGrid.CheckFinite(frequencies);
        if (shared is { LossyPoles.IsEmpty: false } or { InputCouplings.IsEmpty: false })
            throw new ArgumentException(
                "A batch's designs have ordinary modes, and each call takes their lossy poles.",
                nameof(shared));
        Shared = new ModeSet([], [], ports, (shared ?? new()) with { Background = default, PoleErrors = default });
        Modes = modes;
        AllEntries = Entry.All(ports, symmetric: false);
        this.frequencies = frequencies.ToArray();
    }

    /// <summary>The modes that each design lists.</summary>
    public int Modes { get; }

    /// <summary>The ports of each design.</summary>
    public int Ports => Shared.Ports;

    /// <summary>The grid.</summary>
    public ReadOnlySpan<double> Frequencies => frequencies;

    /// <summary>A set of no modes, which holds the checked options.</summary>
    internal ModeSet Shared { get; }

    internal Entry[] AllEntries { get; }

    /// <summary>Writes each design's S on the grid, or NaN for a design that is singular or invalid.</summary>
    /// <param name="poles">Design i's mode n at <c>[i * Modes + n]</c>.</param>
    /// <param name="couplings">Its coupling to port p at <c>[(i * Modes + n) * Ports + p]</c>.</param>
    /// <param name="s">
    /// Receives one spectrum after another, each laid out as by <see cref="ScatteringModel.Sweep"/>.
    /// </param>
    /// <param name="status">Receives one status per design.</param>
    /// <param name="run">Threads, cancellation and progress.</param>
    public void Sweep(
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        Span<Complex> s,
        Span<SolveStatus> status,
        RunOptions? run = null) => Write(new Designs(this, poles, couplings, status), s, run);

    /// <summary>
    /// As <see cref="Sweep"/>, with loss by the paper's formula, as in <see cref="ScatteringModel.Create"/>.
    /// </summary>
    /// <param name="poles">The lossless poles, which give the residues.</param>
    /// <param name="lossyPoles">The poles with absorption or gain, laid out likewise.</param>
    /// <param name="couplings">As for <see cref="Sweep"/>.</param>
    /// <param name="s">As for <see cref="Sweep"/>.</param>
    /// <param name="status">
    /// Receives <see cref="SolveStatus.IllConditioned"/> where the modes overlap so that S may be off by 1e-9.
    /// </param>
    /// <param name="run">Threads, cancellation and progress.</param>
    public void SweepLossy(
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> lossyPoles,
        ReadOnlySpan<Complex> couplings,
        Span<Complex> s,
        Span<SolveStatus> status,
        RunOptions? run = null) => Write(new Designs(this, poles, couplings, status).WithLoss(lossyPoles), s, run);

    internal DesignWorker RentWorker() =>
        idleWorkers.TryDequeue(out DesignWorker? worker) ? worker : new DesignWorker(this);

    internal void Return(DesignWorker worker) => idleWorkers.Enqueue(worker);

    private void Write(in Designs designs, Span<Complex> s, RunOptions? run)
    {
        designs.CheckOutput(
            s, (long)designs.Status.Length * frequencies.Length * Ports * Ports, "designs × frequencies × entries");
        DesignLoop.Sweep(designs, s, run);
    }
}
