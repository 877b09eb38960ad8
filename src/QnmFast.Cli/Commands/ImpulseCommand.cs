using System.Runtime.InteropServices;

namespace QnmFast.Cli;

internal sealed class ImpulseCommand : Subcommand
{
    private readonly Option<double?> to;
    private readonly Option<long?> points;
    private readonly Option<string> output;
    private readonly PlotOptions plot;
    private readonly ModelInput input;

    public ImpulseCommand()
        : base(
            "impulse",
            "Compute the impulse response, apart from its instant part C·δ(t).",
            "examples/metasurface.csv --to 60 --plot h.png -o h.csv")
    {
        to = DeclareNumber(
            "--to", "T", "The last time, in 1/unit (default: when the slowest mode is down to a hundredth)");
        points = DeclareCount(
            "--points",
            "The number of times from zero (default: 16 to the shortest period, up to 100000)",
            most: 1_000_000_000);
        output = DeclareOutput("Write here as CSV, not to standard output");
        plot = new PlotOptions(this);
        input = new ModelInput(this, RangeOptions.ForStructure(this, prefix: "--band-"));
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        BuiltModel built = input.Build(parsed, terminal);
        ScatteringModel model = built.Model;
        Complex[] poles = [.. model.Poles];
        if (poles.Length == 0)
            throw new UsageException("S is constant, so its response is all in the instant part.");
        if (model.Modes.Band is { } band)
        {
            terminal.Warn(
                Doubt.OutsideBand,
                $"The model holds from {band} only, so this is the device's response only after filtering to "
                + $"that band. The resonances' ringing is right; the start, which the background poles make, is not.");
        }

        // Only the poles of a band are worth following; those that stand for its background may be any distance away.
        Complex[] followed = model.Modes.Band is { } held
            ? [.. poles.Where(pole => held.Contains(pole.Real)), new(held.To, held.From - held.To)]
            : poles;
        double end = parsed.GetValue(to) ?? Math.Log(100) / (Math.Tau * followed.Min(pole => -pole.Imaginary));
        double periods = end * followed.Max(Complex.Abs);
        if (end <= 0)
            throw new UsageException("--to must be positive.");
        long count = parsed.GetValue(points) ?? (long)Math.Clamp(16 * periods, 1000, 100_000);
        if (count < 2 * periods)
            terminal.Warn(
                Doubt.FewTimes,
                $"{count} points are too few to follow the fastest mode, which has {periods:g3} periods in this time.");

        int entries = model.Ports * model.Ports;
        bool real = model.Modes.Mirror && model.Modes.Direct.ToArray().All(entry => entry.Imaginary == 0);
        string[] pairs = PortLabels.Pairs(model.Ports);
        (int Entry, Envelope Points)[] curves =
            [.. plot.Entries(parsed, model.Ports).Select(entry => (entry, new Envelope(0, end)))];
        terminal.Write(
            parsed.GetValue(output),
            stream =>
            {
                var writer = new CsvSpectrumWriter(
                    stream,
                    "time",
                    [.. pairs.SelectMany(pair => real ? [$"h{pair}"] : new[] { $"h{pair}_re", $"h{pair}_im" })]);
                for (long first = 0; first < count; first += 256)
                {
                    double[] times = new double[Math.Min(256, count - first)];
                    var h = new Complex[times.Length * entries];
                    FrequencyGrid.Uniform(0, end, count, first, times);
                    TimeDomain.ImpulseResponse(model, times, h);
                    writer.Write(
                        times,
                        real
                            ? Array.ConvertAll(h, value => value.Real)
                            : MemoryMarshal.Cast<Complex, double>(h.AsSpan()));
                    foreach (var (curve, i) in
                        from curve in curves from i in Enumerable.Range(0, times.Length) select (curve, i))
                        curve.Points.Add(times[i], h[i * entries + curve.Entry].Real);
                }

                plot.Draw(
                    parsed,
                    () =>
                    {
                        var chart = new Chart(
                            built.Title,
                            $"time ({Chart.TimeUnit(built.Table.Unit)})",
                            $"impulse response ({built.Table.Unit ?? "unit of the input"})");
                        foreach ((int color, var curve) in curves.Index())
                            chart.Line(Chart.Subscripted(real ? "h" : "Re h", pairs[curve.Entry]), curve.Points, color);
                        return chart;
                    });
            });
    }
}
