using System.Collections.Concurrent;

namespace QnmFast;

/// <summary>
/// A plan for taking many lossless designs of one shape from modes to S on one grid, with no allocation per design.
/// Thread-safe. Designs lie end to end as in <see cref="MMatrixBatch"/>; each gets the kernel that its conditioning calls for.
/// </summary>
/// <remarks>
/// Designs are not tuned. Mirrors are implied unless turned off, and a mode on the axis counts once; but a listed mirror is
/// not looked for, and makes its design <see cref="SolveStatus.Singular"/>.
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
            throw new ArgumentException("A batch holds lossless designs only.", nameof(shared));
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

    /// <summary>Writes each design's S on the grid, or NaN for a design whose status is not <see cref="SolveStatus.Ok"/>.</summary>
    /// <param name="poles">Design i's mode n at <c>[i * Modes + n]</c>.</param>
    /// <param name="couplings">Its coupling to port p at <c>[(i * Modes + n) * Ports + p]</c>.</param>
    /// <param name="s">Receives one spectrum after another, each laid out as by <see cref="ScatteringModel.Sweep"/>.</param>
    /// <param name="status">Receives one status per design.</param>
    /// <param name="run">Threads, cancellation and progress.</param>
    public void Sweep(
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        Span<Complex> s,
        Span<SolveStatus> status,
        RunOptions? run = null)
    {
        MMatrixBatch.CheckDesigns(poles, couplings, Modes, Ports, status.Length);
        long length = (long)status.Length * frequencies.Length * Ports * Ports;
        MMatrixBatch.CheckOutput(poles, couplings, status, s, length, "designs × frequencies × entries");
        DesignLoop.Sweep(this, poles, couplings, s, status, run);
    }

    internal DesignWorker RentWorker() => idleWorkers.TryDequeue(out DesignWorker? worker) ? worker : new DesignWorker(this);

    internal void Return(DesignWorker worker) => idleWorkers.Enqueue(worker);
}
