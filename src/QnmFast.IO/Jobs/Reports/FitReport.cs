using System.Text.Json.Nodes;

namespace QnmFast.IO;

/// <summary>What a fit to samples found: its errors, and the resonances of least squares with their Qs.</summary>
public sealed class FitReport
{
    private readonly DataFit fit;
    private readonly string? unit;
    private readonly ResonatorSetup? setup;

    /// <summary>Describes a fit.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="unit">The unit of its frequencies.</param>
    /// <param name="setup">How the resonances were measured; null for what the data looks like.</param>
    public FitReport(DataFit fit, string? unit = null, ResonatorSetup? setup = null)
    {
        ArgumentNullException.ThrowIfNull(fit);
        this.fit = fit;
        this.unit = unit;
        this.setup = setup;
        IEnumerable<Diagnostic> ofLines = fit.Measured is { } measured ? Findings(measured) : [];
        Diagnostics = [.. fit.Result.Diagnostics.Concat(ofLines).OrderBy(each => each.Severity)];
    }

    /// <summary>The findings as notes, and then the warnings.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>The same as JSON, with the warnings' frequencies on an axis if one is given.</summary>
    public string ToJson(SpectralAxis? axis = null)
    {
        FitResult result = fit.Result;
        var json = new JsonObject { ["unit"] = unit };
        if (fit.Measured is { } measured)
        {
            json["order"] = measured.Order;
            json["rms_error"] = measured.RmsError;
            json["largest_error"] = measured.LargestError.Value;
            json["noise"] = measured.Noise;
            json["passive"] = measured.IsPassive;
        }
        else
        {
            json["largest_error"] = result.Error;
        }

        Diagnostic[] warnings = [.. Diagnostics.Where(each => each.Severity == Severity.Warning)];
        json["reciprocal"] = result.IsReciprocal;
        json["port_delays"] = Report.List(fit.Modes.PortDelays.ToArray());
        json["resonances"] = new JsonArray([.. fit.Measured?.Resonances.Select(ToJson) ?? Interpolated(fit.Modes)]);
        json["warnings"] = new JsonArray([.. warnings.Select(each => JsonValue.Create(each.In(axis).Message))]);
        json["warning_codes"] = new JsonArray([.. warnings.Select(each => JsonValue.Create(each.Code))]);
        json["method"] = fit.Measured is null ? "interpolation" : "least-squares";
        return Report.TextOf(json);
    }

    private static string Listed(IEnumerable<double> values, string format) => string.Join(
        ", ", values.Select(x => double.IsNaN(x) ? "unknown" : x.ToString(format, CultureInfo.InvariantCulture)));

    /// <summary>With the digits that its error leaves.</summary>
    private static string WithError(double value, double error)
    {
        static double Rounded(double x, int digits) =>
            double.Parse(x.ToString($"g{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        double known = Math.Floor(Math.Log10(Math.Abs(value))) - Math.Floor(Math.Log10(error));
        return Invariant($"{Rounded(value, (int)Math.Clamp(known + 2, 2, 15)):g15} ± {Rounded(error, 2):g6}");
    }

    /// <summary>A line's own mirror counts too.</summary>
    private static bool Overlaps(Resonance line, MeasuredFit measured) =>
        line.Overlaps || (measured.Modes.Mirror && line.IsCloseTo(-line.Pole));

    private static IEnumerable<JsonObject> Interpolated(ModeSet table) =>
        from n in Enumerable.Range(0, table.Count)
        where !table.Background[n] && table.Band!.Value.Contains(table.Poles[n].Real)
        select new JsonObject
        {
            ["frequency"] = table.Poles[n].Real,
            ["frequency_error"] = Report.Finite(table.PoleErrors[n].Real),
            ["loaded_q"] = Report.Finite(Math.Abs(table.Poles[n].Real / (2 * table.Poles[n].Imaginary))),
        };

    private IEnumerable<Diagnostic> Findings(MeasuredFit measured)
    {
        double[] delays = [.. measured.Modes.PortDelays];
        if (delays.Any(delay => delay != 0))
            yield return new(Remark.Found, $"Port delays ({UserText.TimeUnit(unit)}): {Listed(delays, "g5")}.");
        foreach (Resonance line in measured.Resonances)
            yield return new(Remark.Found, Describe(line, measured));
        if (measured.Resonances is [var first, ..])
        {
            string choice = setup is null ? " --resonator states another setup." : "";
            yield return new(Remark.Assumed, $"The loss is shared out {first.Split(setup).Assumption}.{choice}");
        }

        foreach (Diagnostic doubt in measured.Lines.Doubts(setup))
            yield return doubt;
    }

    private Phrase Describe(Resonance line, MeasuredFit measured)
    {
        (double f, double error) = (line.Frequency, line.FrequencyError);
        string Place(SpectralAxis? axis) => axis is null
            ? $"{WithError(f, error)} {unit}".TrimEnd()
            : $"{WithError(axis.Position(f), error * axis.Stretch(f))} {axis.Unit}";
        var q = Phrase.Of(_ => WithError(line.LoadedQ, line.LoadedQError), line.LoadedQ, line.LoadedQError);
        Phrase loaded = $"Resonance at {Phrase.Of(Place, f, error)}: loaded Q {q}";
        QualityFactors split = line.Split(setup);
        loaded = $"{loaded}, internal Q {split.Internal:g5}, coupling Q {split.Coupling:g5}";
        if (measured.Modes.Ports == 1)
            return $"{loaded}.";
        string caveat = Overlaps(line, measured) ? ", but only roughly, since lines overlap here" : "";
        return $"{loaded}; Q to each port {Listed(line.PortQ, "g4")}{caveat}.";
    }

    private JsonObject ToJson(Resonance line)
    {
        QualityFactors split = line.Split(setup);
        return new()
        {
            ["frequency"] = line.Frequency,
            ["frequency_error"] = line.FrequencyError,
            ["loaded_q"] = line.LoadedQ,
            ["loaded_q_error"] = Report.Finite(line.LoadedQError),
            ["port_q"] = Report.List(line.PortQ),
            ["overlaps"] = Overlaps(line, fit.Measured!),
            ["internal_q"] = Report.Finite(split.Internal),
            ["internal_q_error"] = Report.Finite(split.InternalError),
            ["coupling_q"] = Report.Finite(split.Coupling),
            ["coupling_q_error"] = Report.Finite(split.CouplingError),
            ["misfit"] = line.Misfit,
            ["assumption"] = split.Assumption,
        };
    }
}
