using QnmFast.Studies.Design;

namespace QnmFast.Studies;

/// <summary>What a design should do: have some modes, follow a spectrum, or pass some measures. Immutable.</summary>
public sealed class DesignTarget
{
    /// <summary>The grid of a table has so many even steps, and so many more on the way to each pole.</summary>
    private const int EvenSteps = 200, StepsToPole = 6;

    /// <summary>A curve's lines decay by under this share of its band. Broader ones are fringes.</summary>
    private const double SharpLine = 0.1;

    private DesignTarget(double[] grid, Measure[] measures)
    {
        FrequencyGrid.CheckFinite(grid);
        if (grid.Length == 0 || measures.Length == 0)
            throw new ArgumentException("A target needs at least one frequency and one measure.");
        foreach (Measure measure in measures.Where(measure => measure.Probe is null))
            measure.Objective.CheckGrid(grid);
        Grid = grid;
        Band = new FrequencyBand(grid.Min(), grid.Max());
        Measures = measures.AsReadOnly();
        Demands = [.. measures.Select(measure => Demand.Of(measure, Band))];
    }

    /// <summary>The frequencies at which it is judged.</summary>
    public IReadOnlyList<double> Frequencies => Grid.AsReadOnly();

    /// <summary>Their range.</summary>
    public FrequencyBand Band { get; }

    /// <summary>What is asked, as measures on those frequencies.</summary>
    public IReadOnlyList<Measure> Measures { get; }

    internal double[] Grid { get; }

    internal Demand[] Demands { get; private init; }

    /// <summary>The modes to match before the spectrum; null if there are none.</summary>
    internal TargetLines? Lines { get; private init; }

    /// <summary>Null if any number of ports that has its entries will do.</summary>
    internal int? Ports { get; private init; }

    /// <summary>A table's modes, and the power that they give: |S₂₁|² of a two-port, or else every entry's.</summary>
    /// <param name="modes">The table. The phases of its ports are left free.</param>
    /// <param name="band">Where the power is judged; by default over eight half-widths around its lines.</param>
    public static DesignTarget OfModes(ModeSet modes, FrequencyBand? band = null)
    {
        ArgumentNullException.ThrowIfNull(modes);
        (double from, double to) = FrequencyGrid.Range(modes);
        FrequencyBand judged = band ?? new(from == 0 ? to / 10 : from, to);
        judged.CheckResolvable();
        double[] grid = FrequencyGrid.Resolving([.. modes.Poles], judged, judged.Width / EvenSteps, StepsToPole);
        int ports = modes.Ports;
        PortPair[] entries = ports == 2
            ? [new(1, 0)]
            : [.. Enumerable.Range(0, ports * ports).Select(e => new PortPair(e / ports, e % ports))];
        var s = new Complex[grid.Length * entries.Length];
        ScatteringModel.Create(modes).SweepEntries(grid, entries, s);
        Measure power = PowerMeasure(entries, Array.ConvertAll(s, value => value.SquaredMagnitude()));
        return new DesignTarget(grid, [power])
        {
            Demands = [new CurveDemand(power, ErrorMeasure.Largest)],
            Lines = TargetLines.Of(modes, judged),
            Ports = ports,
        };
    }

    /// <summary>|S|² of some entries, such as a measured curve. It is judged by the rms of the miss.</summary>
    /// <param name="frequencies">The frequencies, in any order.</param>
    /// <param name="entries">The entries.</param>
    /// <param name="power">|S|² at <c>[f * entries.Length + e]</c>.</param>
    /// <param name="modes">The curve's modes if they are known, which lead to narrow lines from far away.</param>
    public static DesignTarget OfPower(
        ReadOnlySpan<double> frequencies,
        ReadOnlySpan<PortPair> entries,
        ReadOnlySpan<double> power,
        ModeSet? modes = null)
    {
        long values = (long)frequencies.Length * entries.Length;
        ModeChecks.CheckLength(power.Length, values, nameof(power), "frequencies × entries");
        var target = new DesignTarget([.. frequencies], [PowerMeasure(entries, power)]);
        TargetLines? lines = modes is null ? null : TargetLines.Of(modes, target.Band);
        bool areSharp = lines?.Poles.All(pole => -pole.Imaginary < SharpLine * target.Band.Width) == true;
        return areSharp ? new(target.Grid, [.. target.Measures]) { Lines = lines, Ports = modes!.Ports } : target;
    }

    /// <summary>A study's measures. Each needs a limit, unless it is a mask or a least-squares fit.</summary>
    public static DesignTarget OfMeasures(ReadOnlySpan<double> grid, IEnumerable<Measure> measures) =>
        new([.. grid], [.. measures]);

    /// <summary>Refuses a device that lacks what is asked of it.</summary>
    internal void CheckFor(DesignDevice device)
    {
        int ports = device.Ports;
        if (Ports is not null)
            device.Structure?.RequireCoherence("modes to match");
        if ((Ports ?? ports) != ports)
            throw new ArgumentException($"The target has {Ports} port(s), and the device {ports}.");
        foreach (Measure measure in Measures)
        {
            Objective.CheckEntries(measure.Objective.Entries, ports);
            measure.CheckFor(device.Structure);
        }
    }

    /// <summary>Every demand's residuals and verdict for one design.</summary>
    internal Verdict Judge(Response response, double within, double slack = 0) =>
        new([.. Demands.Select(demand => demand.Judge(response, within, slack))]);

    private static Measure PowerMeasure(ReadOnlySpan<PortPair> entries, ReadOnlySpan<double> power) =>
        new("power", Objective.PowerLeastSquares(entries, power));
}
