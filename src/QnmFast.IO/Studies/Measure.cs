using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>One number that a study records for each design, and the limits within which the design passes.</summary>
internal sealed partial record Measure(string Name, string Label, Objective Objective, double? AtLeast, double? AtMost, bool LowerIsBetter)
{
    public static Measure Read(JsonInput json, double[] grid, double? hertzPerUnit, int ports, Func<JsonInput, ModeTable> readTable)
    {
        json.WithKeys("name", "entry", "mask", "average", "fit", "at_least", "at_most");
        string name = json["name"].Text();
        if (!PlainName().IsMatch(name))
            throw json["name"].Error("a name is a letter followed by up to 40 letters, digits and underscores.");
        if (name is "design" or "pass" or "failure")
            throw json["name"].Error($"the results already have a column \"{name}\"; give the measure another name.");
        int index =
            json.Optional("entry") is { } given ? Array.IndexOf(PortLabels.Pairs(ports), given.Choice(PortLabels.Pairs(ports)))
            : ports > 1 ? ports
            : 0;
        var entry = new PortPair(index / ports, index % ports);
        (double? least, double? most) = (json.Optional("at_least")?.Real(), json.Optional("at_most")?.Real());

        // The part of a band outside the grid would pass without being looked at. Only a unit's rounding is forgiven.
        FrequencyBand Edges(JsonInput json)
        {
            var whole = new FrequencyBand(grid.Min(), grid.Max());
            foreach (JsonInput edge in new[] { json["from"], json["to"] })
            {
                if (!whole.Contains(edge.Build(() => edge.Spectral().Frequency(hertzPerUnit))))
                    throw edge.Error("this edge is outside the study's grid.");
            }

            var range = json.Build(() => new SpectralRange(json["from"].Spectral(), json["to"].Spectral(), hertzPerUnit));
            FrequencyBand band = json.Build(() => range.Band(default));
            double rounding = range.Axis is null ? 0 : 1e-14;
            return new FrequencyBand(band.From * (1 - rounding), band.To * (1 + rounding));
        }

        MaskBand Band(JsonInput limits)
        {
            FrequencyBand band = Edges(limits.WithKeys("from", "to", "min_db", "max_db"));
            return new MaskBand(band.From, band.To, limits.Optional("min_db")?.Real(), limits.Optional("max_db")?.Real());
        }

        Objective Average(JsonInput range)
        {
            FrequencyBand band = Edges(range.WithKeys("from", "to"));
            return Objective.BandAverage(entry, grid, band.From, band.To);
        }

        Objective Fit(JsonInput path)
        {
            var s = new Complex[grid.Length];
            ScatteringModel.Create(readTable(path).ModesIn(hertzPerUnit)).SweepEntries(grid, [entry], s);
            return Objective.PowerLeastSquares(
                [entry],
                [.. s.Select(z => z.Magnitude * z.Magnitude)],
                [.. grid.Select(_ => 1.0 / grid.Length)]);
        }

        return json.Build<Measure>(() =>
            (json.Optional("mask"), json.Optional("average"), json.Optional("fit")) switch
            {
                ({ } mask, null, null) => new(
                    name,
                    "worst margin to the mask (dB)",
                    Objective.MaskMargin(entry, grid, [.. mask.List().Select(Band)]),
                    least ?? 0,
                    most,
                    false),
                (null, { } band, null) => new(
                    name,
                    "mean power fraction",
                    Average(band),
                    least,
                    most,
                    least is null && most is not null),
                (null, null, { } target) => new(name, "mean squared error in power", Fit(target), least, most, true),
                _ => throw json.Error("give one of \"mask\", \"average\" and \"fit\"."),
            });
    }

    public bool Passes(double value) => value >= (AtLeast ?? double.NegativeInfinity) && value <= (AtMost ?? double.PositiveInfinity);

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9_]{0,40}\z")]
    private static partial Regex PlainName();
}
