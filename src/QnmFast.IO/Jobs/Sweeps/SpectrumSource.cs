using QnmFast.Structures;

namespace QnmFast.IO;

internal delegate void Sweep<TValue>(ReadOnlySpan<double> frequencies, Span<TValue> values);

/// <summary>Anything that gives S over frequency, and perhaps its delays.</summary>
internal sealed record SpectrumSource(string? Unit, int Ports, Sweep<Complex> Sweep, Sweep<double>? Delays = null)
{
    /// <summary>A grating's solves for each thread between two reports of progress.</summary>
    private const int SolvesPerPiece = 8;

    /// <summary>The most frequencies to ask for at once: few for a slow solver, so that progress moves.</summary>
    public int PieceLength { get; init; } = int.MaxValue;

    /// <summary>What each port's power loses to absorption, where that is not all that S lacks.</summary>
    public Sweep<double>? Absorption { get; init; }

    /// <summary>As <see cref="DirectSolver.Flows"/>; null unless a structure is solved directly.</summary>
    public Func<double[], PowerFlow[]>? Flows { get; init; }

    public IReadOnlyList<double> References { get; init; } = [];

    /// <summary>As <see cref="Spectrum.PortImpedances"/>, for the grid that will be asked for.</summary>
    public ReadOnlyMemory<Complex> PortImpedances { get; init; }

    /// <summary>The same network on other references. It must be swept in order.</summary>
    public SpectrumSource Renormalized(double[] references)
    {
        ReadOnlyMemory<Complex> impedancesLeft = PortImpedances;
        void Moved(ReadOnlySpan<double> frequencies, Span<Complex> s)
        {
            Sweep(frequencies, s);
            int length = PortImpedances.IsEmpty ? 0 : frequencies.Length * Ports;
            var piece = new Spectrum(frequencies.ToArray(), s.ToArray(), Ports)
            {
                References = References,
                PortImpedances = impedancesLeft[..length],
            };
            impedancesLeft = impedancesLeft[length..];
            if (piece.IsPartial)
                throw new ArgumentException("--renormalize needs every entry of S, with its phase.");
            piece.Renormalize(references).S.Span.CopyTo(s);
        }

        return new SpectrumSource(Unit, Ports, Moved) { PieceLength = PieceLength, References = references };
    }

    /// <summary>An incoherent structure gives the magnitudes of S, so it must be asked only for powers.</summary>
    public static SpectrumSource Of(string? unit, DirectSolver solver, RunOptions run) =>
        new(unit, solver.Ports, (f, s) => solver.Sweep(f, s, solver.Ports, run))
        {
            Flows = f => solver.Flows(f, run),
            Absorption = (f, absorbed) => solver.Absorption(f, absorbed, run),
            PieceLength = solver.Harmonics > 1 ? SolvesPerPiece * run.Threads : int.MaxValue,
        };

    public static SpectrumSource Of(string? unit, ModelChain models, RunOptions run, double? pulseWidth)
    {
        void Delays(ScatteringModel model, ReadOnlySpan<double> frequencies, Span<double> delays)
        {
            if (pulseWidth is { } width)
                GroupDelay.OfPulse(model, frequencies, width, delays);
            else
                GroupDelay.Sweep(model, frequencies, delays);
        }

        return new(unit, models.Ports, (f, s) => models.Sweep(f, s, run), (f, tau) => models.Apply(f, tau, Delays));
    }

    /// <summary>Stored data, which must be swept once and in order.</summary>
    public static SpectrumSource Of(Spectrum data)
    {
        int done = 0;
        void Next(ReadOnlySpan<double> frequencies, Span<Complex> s)
        {
            data.S.Span.Slice(done, s.Length).CopyTo(s);
            done += s.Length;
        }

        return new(data.Unit, data.Ports, Next) { References = data.References, PortImpedances = data.PortImpedances };
    }
}
