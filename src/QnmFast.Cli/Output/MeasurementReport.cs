using System.Text.Json.Nodes;

namespace QnmFast.Cli;

/// <summary>What the user is told of a fit to measured data: in notes, or as JSON.</summary>
internal sealed class MeasurementReport(MeasuredFit fit, string? unit, ResonatorSetup? setup)
{
    private QualityFactors? Split => fit.Resonances is [var only] ? only.Split(setup) : null;

    public IEnumerable<string> Notes()
    {
        string symmetry = fit switch
        {
            { Modes.Ports: 1 } => "",
            { IsReciprocal: true } => ", symmetric",
            _ => ", not symmetric",
        };
        yield return $"Order {fit.Order}{symmetry}{(fit.IsPassive ? ", passive" : ", not made passive")}, with "
            + $"{fit.Resonances.Count} resonance(s) from {fit.Modes.Band}. "
            + $"The rms error is {fit.RmsError:g3} and the largest "
            + $"{fit.LargestError.Value:g2}; the noise is {fit.Noise:g2}.";
        if (fit.Modes.PortDelays.ContainsAnyExcept(0))
            yield return $"Port delays ({Chart.TimeUnit(unit)}): {Listed(fit.Modes.PortDelays.ToArray(), "g5")}.";
        foreach (string note in fit.Notes.Concat(fit.Resonances.Select(Describe)))
            yield return note;
        if (Split is { } split)
        {
            string choice = setup is null ? " --resonator states another setup." : "";
            yield return $"Internal Q {split.Internal:g5} and coupling Q {split.Coupling:g5}, "
                + $"{split.Assumption}.{choice}";
        }
    }

    public IEnumerable<Diagnostic> Warnings()
    {
        foreach (Diagnostic warning in Diagnostic.Of(fit.Warnings))
            yield return warning;
        if (Split is { } split && !(split.Coupling > 0 && double.IsFinite(split.Internal)))
            yield return new(
                Doubt.NoInternalQ,
                $"The line is too deep for that setup, or has no loss that the data can show, so it gives no "
                + $"internal Q.");
        if (setup is not null && Split is null)
            yield return new(
                Doubt.OptionIgnored,
                $"--resonator is for a single resonance, and there are {fit.Resonances.Count}; pick one with "
                + $"--from and --to.");
    }

    public JsonObject ToJson() => new()
    {
        ["unit"] = unit,
        ["order"] = fit.Order,
        ["rms_error"] = fit.RmsError,
        ["largest_error"] = fit.LargestError.Value,
        ["noise"] = fit.Noise,
        ["passive"] = fit.IsPassive,
        ["reciprocal"] = fit.IsReciprocal,
        ["port_delays"] = List(fit.Modes.PortDelays.ToArray()),
        ["resonances"] = new JsonArray([.. fit.Resonances.Select(ToJson)]),
        ["warnings"] = new JsonArray([.. Warnings().Select(warning => JsonValue.Create(warning.Message))]),
    };

    private static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    private static JsonArray List(IEnumerable<double> values) =>
        new([.. values.Select(value => JsonValue.Create(Finite(value)))]);

    private static string Listed(IEnumerable<double> values, string format) =>
        string.Join(", ", values.Select(value => double.IsNaN(value) ? "unknown" : value.ToString(format, null)));

    /// <summary>With the digits that its error leaves.</summary>
    private static string WithError(double value, double error)
    {
        int digits =
            (int)Math.Clamp(Math.Floor(Math.Log10(Math.Abs(value))) - Math.Floor(Math.Log10(error)) + 2, 2, 15);
        return $"{double.Parse(value.ToString($"g{digits}", null), null):g15} ± {double.Parse($"{error:g2}", null):g6}";
    }

    private string Place(Resonance line) => SpectralAxis.Spoken is { } axis
        ? $"{WithError(axis.Position(line.Frequency), line.FrequencyError * axis.Stretch(line.Frequency))} {axis.Unit}"
        : $"{WithError(line.Frequency, line.FrequencyError)} {unit}".TrimEnd();

    /// <summary>
    /// Two lines with decays Γ, at a distance Δ, are taller by up to √(1 + 4Γ²/Δ²) than each would be alone. That is 5%
    /// at three times the sum of their decays. A line's own mirror counts too.
    /// </summary>
    private bool Overlaps(Resonance line)
    {
        bool IsNear(double frequency, double decay) => Math.Abs(frequency - line.Frequency) < 3 * (decay + line.Decay);
        return (fit.Modes.Mirror && IsNear(-line.Frequency, line.Decay))
            || fit.Resonances.Any(other => other != line && IsNear(other.Frequency, other.Decay));
    }

    private string Describe(Resonance line)
    {
        string loaded = $"Resonance at {Place(line)}: loaded Q {WithError(line.LoadedQ, line.LoadedQError)}";
        if (fit.Modes.Ports == 1 && Split is not null)
            return $"{loaded}.";
        string caveat = Overlaps(line) ? ", but only roughly, since lines overlap here" : "";
        return $"{loaded}; Q to each port {Listed(line.PortQ, "g4")}{caveat}.";
    }

    private JsonObject ToJson(Resonance line) => new()
    {
        ["frequency"] = line.Frequency,
        ["frequency_error"] = line.FrequencyError,
        ["loaded_q"] = line.LoadedQ,
        ["loaded_q_error"] = Finite(line.LoadedQError),
        ["port_q"] = List(line.PortQ),
        ["overlaps"] = Overlaps(line),
        ["internal_q"] = Finite(Split?.Internal),
        ["coupling_q"] = Finite(Split?.Coupling),
        ["assumption"] = Split?.Assumption,
    };
}
