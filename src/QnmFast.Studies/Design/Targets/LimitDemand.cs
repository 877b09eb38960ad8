namespace QnmFast.Studies.Design;

/// <summary>One number that has to lie within its limits: an average, a reading, or a resonance's figure.</summary>
internal sealed class LimitDemand : Demand
{
    /// <summary>What counts as a large change: of a level in dB, and of a frequency as a share of the band.</summary>
    private const double Decibels = 10, ShareOfBand = 0.1;

    /// <summary>A power with a limit of 0 or 1 is taken on this scale.</summary>
    private const double LeastPower = 1e-3;

    private readonly FrequencyBand band;
    private readonly double least, most, scale;

    public LimitDemand(Measure measure, FrequencyBand band)
        : base(measure)
    {
        double limit = measure.AtLeast ?? measure.AtMost ?? throw new ArgumentException(
            $"{measure.Name} has no limit, so a design has nothing to aim for; give it at_least or at_most.");
        this.band = band;
        least = measure.AtLeast ?? double.NegativeInfinity;
        most = measure.AtMost ?? double.PositiveInfinity;
        if (!(least <= most))
            throw new ArgumentException($"{measure.Name} has a lower limit that is over its upper one.");
        double natural = measure.Probe?.Reading switch
        {
            null or Reading.Power => Math.Max(Math.Min(Math.Abs(limit), Math.Abs(1 - limit)), LeastPower),
            Reading.DB => Math.Clamp(Math.Abs(limit), LeastPower, Decibels),
            Reading.Phase => 1,
            Reading.Frequency => ShareOfBand * band.Width * (measure.Probe.Axis?.Stretch(band.Center) ?? 1),
            _ => limit == 0 ? 1 / band.To : Math.Abs(limit),
        };
        scale = most > least ? Math.Min(natural, most - least) : natural;
    }

    public override Finding Judge(Response response, double within, double slack)
    {
        double value = Measure.Probe?.Of(response.Solver, response.Ports, band)
            ?? Measure.Objective.Evaluate(response.OnGrid, response.Ports);

        // A phase takes the short way round.
        bool wraps = Measure.Probe?.Reading == Reading.Phase && double.IsFinite(most - least);
        double middle = (least + most) / 2;
        double near = wraps ? middle + Math.IEEERemainder(value - middle, Math.Tau) : value;
        double under = (least - near) / scale, over = (near - most) / scale;
        double residual = Math.Max(0, over + slack) - Math.Max(0, under + slack);
        return new([residual], value, Math.Max(0, Math.Max(under, over)), Measure.Passes(value));
    }

    public override Phrase Describe(double value) => Measure.Probe?.Reading == Reading.Frequency
        ? (Phrase)$"{Measure.Name} is {Phrase.At(Measure.Probe.Axis?.Frequency(value) ?? value, 8)}"
        : (Phrase)$"{Measure.Name} is {value:g4}";
}
