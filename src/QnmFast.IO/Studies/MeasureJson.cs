using System.Text.RegularExpressions;
using QnmFast.Studies;

namespace QnmFast.IO;

/// <summary>A measure with what its file tells of it: what its number means, and which way is better.</summary>
internal sealed record LabelledMeasure(Measure Measure, string Label, bool LowerIsBetter);

/// <summary>The entries under a study's "measure".</summary>
/// <param name="grid">The study's frequencies.</param>
/// <param name="hertzPerUnit">The size of their unit, if it is known.</param>
/// <param name="ports">The subject's number of ports.</param>
/// <param name="readTable">Reads a table that an entry names.</param>
internal sealed partial class MeasureJson(
    double[] grid,
    double? hertzPerUnit,
    int ports,
    Func<JsonInput, ModeTable> readTable)
{
    public LabelledMeasure Read(JsonInput json)
    {
        json.WithKeys(
            "name", "entry", "mask", "average", "fit", "at", "resonance", "quantity", "order", "at_least", "at_most");
        string name = Name(json["name"]);
        PortPair entry = Entry(json.Optional("entry"));
        double? least = Limit(json, "at_least"), most = Limit(json, "at_most");
        Measure Of(Objective objective) => new(name, objective) { AtLeast = least, AtMost = most };

        bool isCapped = least is null && most is not null;
        string[] kinds = ["mask", "average", "fit", "at", "resonance"];
        if (Array.FindAll(kinds, key => json.Optional(key) is not null) is not [string kind])
            throw json.Error("give one of \"mask\", \"average\" and \"fit\", or \"at\" or \"resonance\".");
        if (kind != "at" && json.Optional("order") is { } order)
            throw order.Error("an order goes with \"at\".");
        if (kind is "at" or "resonance")
        {
            LabelledMeasure read = Reading(json, name, entry);
            return new(read.Measure with { AtLeast = least, AtMost = most }, read.Label, LowerIsBetter: isCapped);
        }

        if (json.Optional("quantity") is { } stray)
            throw stray.Error("a quantity goes with \"at\" or \"resonance\".");
        return json.Build<LabelledMeasure>(() => kind switch
        {
            "mask" => new(
                Of(Mask(entry, json[kind])) with { AtLeast = least ?? 0 },
                "worst margin to the mask (dB)",
                LowerIsBetter: false),
            "average" => new(Of(Average(entry, json[kind])), "mean power fraction", LowerIsBetter: isCapped),
            _ => new(Of(Fit(entry, json[kind])), "mean squared error in power", LowerIsBetter: true),
        });
    }

    /// <summary>A resonance's frequency and decay are in the unit of its "near", which a limit may repeat.</summary>
    private static double? Limit(JsonInput json, string key)
    {
        if (json.Optional(key) is not { } limit)
            return null;
        if (json.Optional("resonance") is not { } resonance || json.Optional("quantity")?.Text() == "q")
            return limit.Real();
        (SpectralValue value, SpectralValue near) = (limit.Spectral(), resonance["near"].Spectral());
        return value.Unit is null || value.Unit == near.Unit
            ? value.Number
            : throw limit.Error($"give this in the unit of \"near\", which is {near}.");
    }

    /// <summary>A reading at a frequency, or of the resonance nearest to one.</summary>
    private LabelledMeasure Reading(JsonInput json, string name, PortPair entry)
    {
        JsonInput? resonance = json.Optional("resonance")?.WithKeys("near");
        JsonInput place = resonance?["near"] ?? json["at"];
        string[] quantities = resonance is null ? ["power", "db", "phase", "delay"] : ["frequency", "q", "decay"];
        string quantity = json.Optional("quantity")?.Choice(quantities) ?? quantities[0];
        double frequency = place.Build(() => place.Spectral().Frequency(hertzPerUnit));
        if (!new FrequencyBand(grid.Min(), grid.Max()).Contains(frequency))
            throw place.Error("this frequency is outside the study's grid.");
        frequency = Math.Clamp(frequency, grid.Min(), grid.Max());
        Reading reading = Enum.Parse<Reading>(quantity, ignoreCase: true);
        if (json.Optional("order") is not { } order)
        {
            SpectralAxis? axis = resonance is null ? null : place.Spectral().Axis(hertzPerUnit);
            string label = reading switch
            {
                Studies.Reading.Frequency => $"the resonance's {axis?.Label ?? quantity}",
                Studies.Reading.Decay when axis is not null => $"the resonance's decay ({axis.Unit})",
                _ => resonance is null ? quantity : $"the resonance's {quantity}",
            };
            return new(Measure.At(name, reading, frequency, entry).CountedOn(axis), label, LowerIsBetter: false);
        }

        // An order is transmitted unless an entry says otherwise.
        entry = json.Optional("entry") is null ? new PortPair(ports / 2, 0) : entry;
        Measure measure = order.Build(() => Measure.InOrder(name, reading, frequency, entry, Order(order)));
        return new(measure, $"{quantity} in the order", LowerIsBetter: false);
    }

    private static (int M, int N) Order(JsonInput json)
    {
        // No solver holds more harmonics to each side.
        const int Highest = 1000;
        static int Index(JsonInput number) => (int)number.Whole(-Highest, Highest);
        return (json.IsList ? json.List() : [json]) switch
        {
            [var m] => (Index(m), 0),
            [var m, var n] => (Index(m), Index(n)),
            _ => throw json.Error("an order is m, or [m, n]."),
        };
    }

    private static string Name(JsonInput json)
    {
        string name = json.Text();
        if (!PlainName().IsMatch(name))
            throw json.Error("a name is a letter followed by up to 40 letters, digits and underscores.");
        if (name is "design" or "pass" or "failure")
            throw json.Error($"the results already have a column \"{name}\"; give the measure another name.");
        return name;
    }

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9_]{0,40}\z")]
    private static partial Regex PlainName();

    /// <summary>S₂₁ by default, or the reflection of a one-port.</summary>
    private PortPair Entry(JsonInput? given)
    {
        if (given is null)
            return new PortPair(Math.Min(1, ports - 1), 0);
        string[] pairs = PortLabels.Pairs(ports);
        (int output, int input) = Math.DivRem(Array.IndexOf(pairs, given.Choice(pairs)), ports);
        return new PortPair(output, input);
    }

    /// <summary>The part of a band outside the grid would pass unseen. Only a unit's rounding is forgiven.</summary>
    private FrequencyBand Edges(JsonInput json)
    {
        var whole = new FrequencyBand(grid.Min(), grid.Max());
        foreach (JsonInput edge in new[] { json["from"], json["to"] })
        {
            if (!whole.Contains(edge.Build(() => edge.Spectral().Frequency(hertzPerUnit))))
                throw edge.Error("this edge is outside the study's grid.");
        }

        var range = json.Build(() => new SpectralRange(json["from"].Spectral(), json["to"].Spectral(), hertzPerUnit));
        FrequencyBand band = json.Build(() => range.Band(default));
        double rounding = range.Axis is null ? 0 : Roundoff.FewSteps;
        return new FrequencyBand(
            Math.Clamp(band.From * (1 - rounding), whole.From, whole.To),
            Math.Clamp(band.To * (1 + rounding), whole.From, whole.To));
    }

    private Objective Mask(PortPair entry, JsonInput list)
    {
        MaskBand Band(JsonInput limits)
        {
            FrequencyBand band = Edges(limits.WithKeys("from", "to", "min_db", "max_db"));
            return new MaskBand(
                band.From, band.To, limits.Optional("min_db")?.Real(), limits.Optional("max_db")?.Real());
        }

        return Objective.MaskMargin(entry, grid, [.. list.List().Select(Band)]);
    }

    private Objective Average(PortPair entry, JsonInput range)
    {
        FrequencyBand band = Edges(range.WithKeys("from", "to"));
        return Objective.BandAverage(entry, grid, band.From, band.To);
    }

    private Objective Fit(PortPair entry, JsonInput path)
    {
        var s = new Complex[grid.Length];
        ScatteringModel.Create(readTable(path).ModesIn(hertzPerUnit)).SweepEntries(grid, [entry], s);
        double[] power = Array.ConvertAll(s, z => z.Magnitude * z.Magnitude);
        double[] weights = Array.ConvertAll(grid, _ => 1.0 / grid.Length);
        return Objective.PowerLeastSquares([entry], power, weights);
    }
}
