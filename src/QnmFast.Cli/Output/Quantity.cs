using System.Runtime.InteropServices;

namespace QnmFast.Cli;

internal delegate void Sweep<TValue>(ReadOnlySpan<double> frequencies, Span<TValue> values);

/// <summary>Anything that gives S over frequency, and perhaps its delays.</summary>
internal sealed record SpectrumSource(
    string Title,
    string? Unit,
    int Ports,
    Sweep<Complex> Sweep,
    Sweep<double>? Delays = null)
{
    /// <summary>A grating's solves for each thread between two reports of progress.</summary>
    private const int SolvesPerPiece = 8;

    /// <summary>The most frequencies to ask for at once: few for a slow solver, so that progress moves.</summary>
    public int PieceLength { get; init; } = int.MaxValue;

    /// <summary>What each port's power loses to absorption, where that is not all that S lacks.</summary>
    public Sweep<double>? Absorption { get; init; }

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
                throw new UsageException("--renormalize needs every entry of S, with its phase.");
            piece.Renormalize(references).S.Span.CopyTo(s);
        }

        return new SpectrumSource(Title, Unit, Ports, Moved) { PieceLength = PieceLength, References = references };
    }

    public static SpectrumSource Of(string title, string? unit, DirectSolver solver, RunOptions run) =>
        new(title, unit, solver.Ports, (f, s) => solver.Sweep(f, s, run))
        {
            Absorption = (f, absorbed) => solver.Absorption(f, absorbed, run),
            PieceLength = solver.Harmonics > 1 ? SolvesPerPiece * run.Threads : int.MaxValue,
        };

    public static SpectrumSource Of(
        string title, string? unit, ModelChain models, RunOptions run, double? pulseWidth = null)
    {
        void Delays(ScatteringModel model, ReadOnlySpan<double> frequencies, Span<double> delays)
        {
            if (pulseWidth is { } width)
                GroupDelay.OfPulse(model, frequencies, width, delays);
            else
                GroupDelay.Sweep(model, frequencies, delays);
        }

        return new(
            title,
            unit,
            models.Ports,
            (f, s) => models.Sweep(f, s, run),
            (f, delays) => models.Apply(f, delays, Delays));
    }
}

/// <summary>
/// What is written for each frequency: its columns, how they are computed, and how a plot names them.
/// </summary>
internal sealed record Quantity(
    string Name,
    string[] Columns,
    Sweep<double> Compute,
    string AxisLabel,
    Func<string, string> CurveLabel)
{
    public static readonly string[] Names = ["s", "power", "db", "phase", "absorption", "delay"];

    private delegate void FromS(ReadOnlySpan<Complex> s, Span<double> values);

    public bool IsComplex => Name == "s";

    public bool IsPerPort => Name == "absorption";

    public static Quantity Of(string name, SpectrumSource source)
    {
        int ports = source.Ports;
        Complex[] buffer = [];
        Sweep<double> Through(FromS map) => (f, values) =>
        {
            if (buffer.Length != f.Length * ports * ports)
                buffer = new Complex[f.Length * ports * ports];
            source.Sweep(f, buffer);
            map(buffer, values);
        };
        string[] Entries(string prefix) => [.. PortLabels.Pairs(ports).Select(pair => prefix + pair)];
        static string S(string pair) => Chart.Subscripted("S", pair);

        return name switch
        {
            "s" => new(
                name,
                PortLabels.ComplexColumns(ports),
                (f, values) => source.Sweep(f, MemoryMarshal.Cast<double, Complex>(values)),
                "power fraction |S|²",
                pair => $"|{S(pair)}|²"),
            "power" =>
                new(name, Entries("power"), Through(SpectrumMath.Power), "power fraction |S|²", pair =>
                    $"|{S(pair)}|²"),
            "db" => new(name, Entries("db"), Through(SpectrumMath.Decibels), "|S| (dB)", pair => $"|{S(pair)}|"),
            "phase" =>
                new(name, Entries("phase"), Through(SpectrumMath.Phase), "phase (rad)", pair => $"arg {S(pair)}"),
            "absorption" => new(
                name,
                [.. Enumerable.Range(1, ports).Select(port => $"absorption{port}")],
                source.Absorption ?? Through((s, values) => SpectrumMath.Absorption(s, ports, values)),
                "absorbed power fraction",
                port => $"into port {port}"),
            _ => new(
                name,
                Entries("tau"),
                source.Delays
                    ?? throw new UsageException(
                        "Group delays come from a model's poles; use sweep, without --renormalize."),
                $"group delay ({Chart.TimeUnit(source.Unit)})",
                pair => Chart.Subscripted("τ", pair)),
        };
    }
}
